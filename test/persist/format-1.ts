// The app that wrote fixtures/format-1.json. Neither may change: users have such snapshots stored.
import { asyncProvider, family, group, paginatedProvider, stateProvider, type Page } from 'headwaters';

export const SAVED_AT = new Date('2026-01-01T00:00:00Z');
export const VERSION = 'v7';

export const authors = group<any>('authors');
export const books = group<any>('books', { relations: { author: authors, 'credits.editors': authors } });
export const comments = group<any>('comments', { relations: { replies: () => comments } });

const ann = { id: 'ann', name: 'Ann </script> é 📚' };
/** Removed before the save. */
export const bo = { id: 'bo', name: 'Bo' };
export const dune = { id: 1, title: 'Dune', author: ann, credits: { editors: [ann] }, at: new Date(5) };
export const emma = { id: 2, title: 'Emma', author: bo };
export const rows = Array.from({ length: 8 }, (_, index) => ({ id: 10 + index }));

export const values = {
  settings: {
    numbers: [1.5, -0, NaN, Infinity, -Infinity, 2n ** 70n],
    empty: [undefined, null, '', false],
    collections: [
      new Map([[1, new Set(['a'])]]),
      new Uint8Array([1, 2]),
      /a/g,
      new URL('https://example.com/'),
    ],
    text: '<!--\u2028\ud800"\\',
    parsed: JSON.parse('{"__proto__":{"a":1}}'),
  },
  search: { hits: [{ book: { ...dune, score: 0.5 }, rank: 1 }], top: ann },
  detail: emma,
  set: new Set([dune, emma]),
  map: new Map([['first', dune]]),
  record: { first: dune },
  keys: new Map([[dune, 3]]),
  thread: { id: 1, replies: [{ id: 2, replies: [{ id: 3, replies: [] }] }] },
};

export function defineApp(
  load: (name: keyof typeof values) => any,
  fetchPage: (offset: number) => Promise<Page<any, number>>,
) {
  const query = stateProvider(() => '', { name: 'query' });
  const fetched = (name: keyof typeof values, binding: any) =>
    asyncProvider<any>(() => load(name), { name, restorable: true, group: binding });
  const search = family(
    (_text: string, _options: object) =>
      asyncProvider<any>(
        (ref) => (ref.watch(query), ref.watch(authors.all.select(() => 0)), load('search')),
        {
          restorable: true,
          group: [books.at('hits.book').local('score'), authors.at('top')],
        },
      ),
    { name: 'search' },
  );
  return {
    query,
    settings: stateProvider<any>(() => undefined, { name: 'settings', restorable: true }),
    fetched: {
      search: search('dune', { page: 1, since: new Date(0), tags: [1n] }),
      detail: fetched('detail', books),
      set: fetched('set', books),
      map: fetched('map', books),
      record: fetched('record', books.asRecord()),
      keys: fetched('keys', books.asKeys()),
      thread: fetched('thread', comments),
    },
    /** Three pages of two were loaded and the first dropped; then row 13 left, and Dune joined. */
    library: paginatedProvider((_, offset: number) => fetchPage(offset), {
      name: 'library',
      restorable: true,
      group: books,
      initialCursor: 0,
      paging: 'offset',
      maxPages: 2,
    }),
  };
}
