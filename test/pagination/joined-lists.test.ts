import {
  AsyncValue,
  asyncProvider,
  family,
  group,
  provider,
  stateProvider,
  streamProvider,
} from 'headwaters';
import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import type { Book } from '../../examples/books/data/types.js';
import { begin, record, steps, strictContainer } from '../mutations/harness.js';
import { startServer } from '../support/server.js';
import { rows, rowsWith, type Row } from './local.js';
import { range } from './watch.js';

const count = stateProvider(() => 2);

describe('numbered pages joined into one list', () => {
  const books = group<Book>('books');

  async function open() {
    const server = startServer();
    const container = strictContainer();
    const home = family((page: number) =>
      asyncProvider((ref) => server.api.homePage(page, ref.signal), {
        group: books.at('items'),
        keepAlive: false,
      }),
    );
    const shelf = provider((ref) => {
      const pages = range(1, ref.watch(count)).map((page) => ref.watch(home(page)));
      return AsyncValue.map(AsyncValue.all(pages), (loaded) => loaded.flatMap((page) => page.items));
    });
    const states = record(container, shelf);
    const ids = () => states.at(-1)!.value?.map(({ id }) => id);
    await expect.poll(ids).toEqual(range(1, 40));
    return { server, container, home, states, ids };
  }

  it('refetch none when one more loads', async () => {
    const { server, container, ids } = await open();
    container.set(count, 3);
    await expect.poll(ids).toEqual(range(1, 60));
    expect(server.requests().map((line) => /page=(\d)/.exec(line)![1])).toEqual(['1', '2', '3']);
  });

  it('follow updates and rollbacks with no request', async () => {
    const { server, container, states, ids } = await open();
    const run = begin(container, (tx) => books.remove(tx.optimistic, 30));
    books.update(container, 25, { title: 'Edited' });
    expect(ids()).toHaveLength(39);
    await run.fail();
    expect(ids()).toEqual(range(1, 40));
    expect(states.at(-1)!.value![24]!.title).toBe('Edited');
    expect(server.requests()).toHaveLength(2);
  });

  it('show the error of one page, and retry that page alone', async () => {
    const { server, container, home, states, ids } = await open();
    server.failNext('GET /api/books?page=3', 503);
    container.set(count, 3);
    await expect.poll(() => states.at(-1)).toMatchObject({ status: 'error', error: { status: 503 } });
    container.invalidate(home(3));
    await expect.poll(ids).toEqual(range(1, 60));
    expect(server.requests()).toHaveLength(4);
  });
});

describe('streams of rows joined into one list', () => {
  it('subscribe once each, and all stay live', () => {
    const container = strictContainer();
    const sources: Subject<Row[]>[] = [];
    const chunk = family((_index: number) =>
      streamProvider(() => sources[sources.push(new Subject()) - 1]!, { group: rows }),
    );
    const joined = provider((ref) => {
      const chunks = range(1, ref.watch(count)).map((index) => ref.watch(chunk(index)));
      return AsyncValue.map(AsyncValue.all(chunks), (loaded) => loaded.flat());
    });
    const states = record(container, joined);
    sources[0]!.next(rowsWith(1));
    sources[1]!.next(rowsWith(2));
    container.set(count, 3);
    sources[2]!.next(rowsWith(3));
    sources[0]!.next(rowsWith(0, 1));
    rows.remove(container, 2);
    const shown = states.flatMap(({ value }) => value?.map(({ id }) => id).join('') ?? []);
    expect(steps(shown)).toEqual(['12', '123', '0123', '013']);
    expect(sources).toHaveLength(3);
  });
});
