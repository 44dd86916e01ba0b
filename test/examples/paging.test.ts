import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { startServer, type TestServer } from '../support/server.js';

const idsOf = (page: any) => page.items.map((book: any) => book.id);

async function walk(server: TestServer, list: string, mode: string, start: unknown, direction: string) {
  const pages = [];
  for (let cursor = start; cursor !== null; cursor = pages.at(-1)[direction]) {
    pages.push(await server.call(`GET /api/${list}limit=7&${mode}=${cursor}`));
  }
  return pages;
}

describe.each([
  ['cursor', ''],
  ['offset', 0],
  ['page', 1],
])('paging by %s', (mode, start) => {
  it.each(['books?', 'libraries/2/books?', 'favourites?', 'search?query=the&', 'authors?'])(
    'walks %s to its end and back',
    async (list) => {
      const server = startServer();
      const all = idsOf(await server.call(`GET /api/${list}limit=1000`));
      const forward = await walk(server, list, mode, start, 'next');
      expect(forward.length).toBeGreaterThan(1);
      expect(forward.flatMap(idsOf)).toEqual(all);
      expect(forward.map((page) => page.total)).toEqual(forward.map(() => all.length));

      const backward = await walk(server, list, mode, forward.at(-1).previous, 'previous');
      expect(backward.reverse().map(idsOf)).toEqual(forward.slice(0, -1).map(idsOf));
    },
  );
});

describe('a cursor', () => {
  it('skips and repeats nothing while rows come and go', async () => {
    const deletions = fc.array(fc.array(fc.integer({ min: 1, max: 30 }), { maxLength: 6 }));
    const scrolls = fc.asyncProperty(deletions, async (rounds) => {
      const { database, call, close } = startServer({ size: 30 });
      try {
        const seen: number[] = [];
        for (let cursor = '', round = 0; cursor !== null; round++) {
          const page = await call(`GET /api/books?limit=4&cursor=${cursor}`);
          seen.push(...idsOf(page));
          cursor = page.next;
          for (const id of rounds[round] ?? []) if (database.books.find(id)) database.deleteBook(id);
          database.createBook({ title: 'On top', authorId: 1, libraryId: 1 });
        }
        const survivors = database.books.all().filter(({ title }) => title !== 'On top');
        expect(seen.filter((id) => database.books.find(id))).toEqual(survivors.map(({ id }) => id));
      } finally {
        close();
      }
    });
    await fc.assert(scrolls, { seed: 1, numRuns: 20 });
  });

  it('leads back from a page whose rows were all deleted', async () => {
    const { call, database } = startServer({ size: 3 });
    const { next } = await call('GET /api/books?limit=2');
    database.deleteBook(3);
    const empty = await call(`GET /api/books?limit=2&cursor=${next}`);
    expect(empty).toMatchObject({ items: [], next: null, total: 2 });
    expect(idsOf(await call(`GET /api/books?limit=2&cursor=${empty.previous}`))).toEqual([1, 2]);
  });
});

it('gives an empty page beyond the end', async () => {
  expect(await startServer().call('GET /api/books?page=9')).toMatchObject({
    items: [],
    next: null,
    total: 100,
  });
});

it.each([
  ['page=0', 'page must be a whole number, 1 or more.'],
  ['page=two', 'page must be a whole number, 1 or more.'],
  ['offset=', 'offset must be a whole number, 0 or more.'],
  ['limit=1001', 'limit must be a whole number, from 1 to 1000.'],
  ['cursor=*', 'cursor must be the next or previous of an earlier page.'],
  ['page=1&offset=0', 'Give only one of page, offset and cursor.'],
])('refuses ?%s', async (query, message) => {
  await expect(startServer().call(`GET /api/books?${query}`)).rejects.toMatchObject({ status: 400, message });
});
