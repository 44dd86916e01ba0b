import { readFileSync } from 'node:fs';
import { AsyncValue } from 'headwaters';
import { hydrate } from 'headwaters/persist';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { SAVED_AT, VERSION, authors, bo, defineApp, dune, rows, values } from './format-1.js';
import { app, idsOf, memoryStorage, never, useFakeTime, visit } from './support.js';

useFakeTime();
beforeEach(() => void vi.setSystemTime(SAVED_AT));

const read = (name: string) => readFileSync(new URL(`./fixtures/${name}.json`, import.meta.url), 'utf8');
const restored = (text = read('format-1')) => visit(memoryStorage(text), { version: VERSION });
function hydrated() {
  const client = app();
  hydrate(client.container, read('format-1-dehydrated'));
  return client;
}

describe.each([
  ['restored', restored],
  ['hydrated', hydrated],
])('a snapshot of format 1, %s', (_, start) => {
  const { settings, fetched, library } = defineApp(never, never);

  it('has every value', () => {
    const { open, errors } = start();
    const shown = Object.entries(fetched).map(([name, each]) => [name, open(each).value]);
    expect({ ...Object.fromEntries(shown), settings: open(settings) }).toEqual(values);
    expect(open(library).value).toMatchObject({
      items: [dune, { id: 12 }, { id: 14 }, { id: 15 }],
      total: 8,
      hasNext: true,
      hasPrevious: true,
    });
    expect(errors).toEqual([]);
  });

  it('has its relations linked, and its removed entity removed', () => {
    const { container, open } = start();
    const renamed = authors.update(container, 'ann', { name: 'Anne' });
    expect(open(fetched.record).value.first).toMatchObject({
      author: renamed,
      credits: { editors: [renamed] },
    });
    expect([open(fetched.detail).value.author, authors.get(container, 'bo')]).toEqual([bo, undefined]);
  });
});

it('has the cursors of its pages, and how the rows have shifted', async () => {
  const server = [dune, ...rows.filter(({ id }) => id !== 13)];
  const fetchPage = vi.fn(async (offset: number) => ({
    items: server.slice(offset, offset + 2),
    next: offset + 2,
  }));
  const { library } = defineApp(never, fetchPage);
  const [forward, back] = [hydrated(), hydrated()];
  await forward.open(library.notifier).loadNext();
  expect(fetchPage.mock.calls).toEqual([[5]]);
  expect(idsOf(forward.open(library).value!.items)).toEqual([14, 15, 16]);
  await back.open(library.notifier).loadPrevious();
  expect(idsOf(back.open(library).value!.items)).toEqual(expect.arrayContaining([10, 11, 12]));
});

it('has what its providers were built from', () => {
  const { query, fetched } = defineApp(never, never);
  const [first, second] = [hydrated(), hydrated()];
  for (const { open } of [first, second])
    expect(open(fetched.search)).toEqual(AsyncValue.data(values.search));
  first.container.set(query, 'emma');
  authors.update(second.container, 'ann', { name: 'Anne' });
  for (const { open } of [first, second]) expect(open(fetched.search).isLoading).toBe(true);
});

it.each<[string, (text: string) => string]>([
  ['with a byte-order mark and a line ending', (text) => `\uFEFF${text}\r\n`],
  ['parsed and printed again', (text) => JSON.stringify(JSON.parse(text), null, 2)],
])('opens a snapshot %s', (_, change) => {
  expect(restored(change(read('format-1'))).open(defineApp(never, never).settings)).toEqual(values.settings);
});
