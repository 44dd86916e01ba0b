import { paginatedProvider, type Page, type PaginatedOptions } from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { describe, expect, it } from 'vitest';
import {
  app,
  book,
  books,
  idsOf,
  pass,
  savedBy,
  startRun,
  useFakeTime,
  visit,
  type App,
  type Book,
} from './support.js';

useFakeTime();

type Paging = 'cursor' | 'offset' | 'page';

/** Ten books, two to a page. */
function catalogue(paging: Paging, options?: PaginatedOptions<Book>) {
  const server = { rows: Array.from({ length: 10 }, (_, id) => book(id, { likes: id * 10 })), isDown: false };
  const asked: number[] = [];
  async function fetchPage(_: unknown, cursor: number): Promise<Page<Book, number>> {
    const { rows, isDown } = server;
    asked.push(cursor);
    if (isDown) throw new Error('offline');
    const start = {
      offset: cursor,
      page: (cursor - 1) * 2,
      cursor: rows.findIndex(({ id }) => Number(id) >= cursor),
    }[paging];
    const next = { offset: start + 2, page: cursor + 1, cursor: Number(rows[start + 2]?.id) }[paging];
    return { items: rows.slice(start, start + 2), next: rows[start + 2] ? next : null, total: rows.length };
  }
  const initialCursor = paging === 'page' ? 1 : 0;
  const list = paginatedProvider(fetchPage, {
    name: 'list',
    restorable: true,
    group: books,
    initialCursor,
    paging,
    ...options,
  });
  async function scroll({ open }: App, pages: number) {
    open(list);
    await pass();
    for (let page = 0; page < pages; page++) await open(list.notifier).loadNext();
  }
  /** A client that has been given this many further pages. */
  async function hydrated(pages: number, prepare?: (source: App) => unknown) {
    const [source, client] = [app(), app()];
    await scroll(source, pages);
    prepare?.(source);
    const snapshot = dehydrate(source.container);
    hydrate(client.container, snapshot);
    asked.length = 0;
    return { ...client, snapshot };
  }
  return { server, asked, list, scroll, hydrated, ids: ({ open }: App) => idsOf(open(list).value?.items) };
}

describe.each<Paging>(['cursor', 'offset', 'page'])('a list paged by %s', (paging) => {
  describe.each([
    ['a group', books],
    ['no group', undefined],
  ])('with %s', (_, group) => {
    it('is restored with its pages, and reloads as many', async () => {
      const { server, asked, list, scroll, ids } = catalogue(paging, { group });
      const second = visit(await savedBy((first) => scroll(first, 2)));
      const firstCursors = asked.splice(0);
      server.rows[5] = book(5, { title: 'New' });
      expect(second.open(list)).toMatchObject({
        isFromCache: true,
        value: { total: 10, hasNext: true, hasPrevious: false },
      });
      expect(ids(second)).toEqual([0, 1, 2, 3, 4, 5]);
      await pass();
      expect(asked).toEqual(firstCursors);
      expect(second.open(list).value!.items[5]!.title).toBe('New');
    });

    it('goes on from its saved cursor after a visit that began offline', async () => {
      const { server, asked, list, scroll, ids } = catalogue(paging, { group });
      const second = visit(await savedBy((first) => scroll(first, 1)));
      server.isDown = true;
      await scroll(second, 0);
      server.isDown = false;
      asked.length = 0;
      await second.open(list.notifier).loadNext();
      expect(ids(second)).toEqual([0, 1, 2, 3, 4, 5]);
      expect(asked).toHaveLength(1);
    });

    it('skips no row after one that left before the snapshot', async () => {
      const { server, list, scroll, hydrated, ids } = catalogue(paging, { group });
      const client = await hydrated(1, ({ open }) => open(list.notifier).remove(1));
      server.rows.splice(1, 1);
      expect(client.open(list).value!.total).toBe(9);
      await scroll(client, 9);
      expect(ids(client)).toEqual(idsOf(server.rows));
    });

    it('can go back to the pages that maxPages dropped', async () => {
      const { list, hydrated, ids } = catalogue(paging, { group, maxPages: 2 });
      const client = await hydrated(2);
      expect(ids(client)).toEqual([2, 3, 4, 5]);
      await client.open(list.notifier).loadPrevious();
      expect(ids(client)).toEqual([0, 1, 2, 3]);
    });
  });

  it('is hydrated with no request, and then asks for the next page alone', async () => {
    const { asked, scroll, hydrated, ids } = catalogue(paging);
    const client = await hydrated(1);
    await scroll(client, 0);
    expect(asked).toEqual([]);
    await scroll(client, 1);
    expect(asked).toEqual([paging === 'page' ? 3 : 4]);
    expect(ids(client)).toEqual([0, 1, 2, 3, 4, 5]);
  });

  it('skips no row after one that was removed before it was opened', async () => {
    const { server, scroll, hydrated, ids } = catalogue(paging);
    const client = await hydrated(1);
    books.remove(client.container, 1);
    server.rows.splice(1, 1);
    await scroll(client, 9);
    expect(ids(client)).toEqual(idsOf(server.rows));
  });

  it('is saved without its pending removal', async () => {
    const { list, hydrated, ids } = catalogue(paging);
    const client = await hydrated(1, ({ container }) =>
      startRun(container, (tx) => books.remove(tx.optimistic, 1)),
    );
    expect(ids(client)).toEqual([0, 1, 2, 3]);
    expect(client.open(list).value!.total).toBe(10);
  });
});

it('sorts a newcomer among hydrated rows, and lets a later one wait for its page', async () => {
  const group = books.where(() => true, { insert: (a, b) => a.likes! - b.likes! });
  const { list, hydrated, ids } = catalogue('cursor', { group });
  const client = await hydrated(1);
  client.open(list);
  books.put(client.container, [book('near', { likes: 15 }), book('far', { likes: 75 })]);
  expect(ids(client)).toEqual([0, 1, 'near', 2, 3]);
});

it('keeps the pages that were fetched here when a snapshot comes again', async () => {
  const { scroll, hydrated, ids } = catalogue('cursor');
  const client = await hydrated(0);
  await scroll(client, 1);
  hydrate(client.container, client.snapshot);
  expect(ids(client)).toEqual([0, 1, 2, 3]);
});

it('saves neither a page in flight nor its error', async () => {
  const { server, list, hydrated } = catalogue('cursor');
  const client = await hydrated(0, ({ open }) => ((server.isDown = true), open(list.notifier).loadNext()));
  expect(client.open(list).value).toMatchObject({
    isLoadingNext: false,
    pageError: undefined,
    hasNext: true,
  });
});
