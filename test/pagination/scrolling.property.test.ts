import fc from 'fast-check';
import {
  PaginatedNotifier,
  asyncProvider,
  createContainer,
  group,
  mutation,
  notifierProvider,
  oneOf,
  paginatedProvider,
  type GroupUpdate,
} from 'headwaters';
import { expect, test } from 'vitest';
import type { Book } from '../../examples/books/data/types.js';
import { microtasks } from '../support/deferred.js';
import { startServer, type TestServer } from '../support/server.js';

type Paging = 'cursor' | 'offset' | 'page';
type Cursor = string | number | null;

const HISTORIES = process.env.MODE === 'soak' ? 1000 : 30;
const FIRST = { cursor: null, offset: 0, page: 1 };
const books = group<Book>('books', {
  version: (book) => book.version,
  relations: { author: group('authors') },
});
const mixed = oneOf({ book: books, author: group<any>('others') }, (row) =>
  'title' in row ? 'book' : undefined,
);

/** The server keeps these books' places in its lists, but sends something else there. */
const isWithheld = ({ id }: Book) => id === 3 || id === 6 || id === 7;

/** How an API sends the rows of its lists. */
interface Dialect {
  binding: any;
  wrap?(book: Book): object;
  inPlaceOf?(book: Book): unknown;
  rowKey?(row: any): Book['id'];
}

const DIALECTS: Record<string, Dialect> = {
  tidy: { binding: books },
  'null rows': { binding: books, inPlaceOf: () => null },
  'null ids': { binding: books.whole(), inPlaceOf: ({ author }) => ({ id: null, author }) },
  'a mix': { binding: mixed, inPlaceOf: () => ({ id: 1, banner: true }) },
  wrappers: { binding: books, wrap: (book) => ({ book, via: 'list' }), inPlaceOf: () => ({ book: null }) },
  'wrappers with an id': { binding: books, wrap: (book) => ({ id: `row ${book.id}`, book }) },
  'wrappers with a rowKey': { binding: books, wrap: (book) => ({ book }), rowKey: (row) => row.book.id },
};

function idsOf({ items }: { items: readonly any[] }) {
  const rows = items.map((row) => (row && 'book' in row ? row.book : row));
  return rows.filter((row) => row?.title).map(({ id }) => id);
}

/** Requests to the backend that reach it, and come back, when the history says so. */
class Network {
  #requests: { serve(): Promise<unknown>; deliver(): void }[] = [];

  constructor(readonly server: TestServer) {}

  get isIdle() {
    return !this.#requests.length;
  }

  call(line: string, { body, isRefused }: { body?: unknown; isRefused?: boolean } = {}) {
    return new Promise<any>((resolve) => {
      let answer: Promise<unknown> | undefined;
      const send = () =>
        isRefused ? Promise.reject(new Error('refused')) : this.server.call(line, { body });
      this.#requests.push({
        serve: () => (answer ??= send()).catch(() => {}),
        deliver: () => resolve(answer),
      });
    });
  }

  async advance(pick: number, delivers: boolean) {
    const index = pick % this.#requests.length;
    await this.#requests[index]?.serve();
    if (delivers) this.#requests.splice(index, 1)[0]?.deliver();
    await microtasks();
  }
}

function openApp(network: Network, paging: Paging, { binding, wrap, inPlaceOf, rowKey }: Dialect) {
  async function fetchPage(path: string, cursor: Cursor) {
    const page = await network.call(
      `GET /api/${path}?limit=3${cursor === null ? '' : `&${paging}=${cursor}`}`,
    );
    // A rule cannot make a wrapper, so only the list with a hook has them.
    const wraps = wrap && path === 'favourites';
    const items = page.items.map((book: Book) => {
      if (inPlaceOf && isWithheld(book)) return wraps || !wrap ? inPlaceOf(book) : null;
      const sent = binding === books && !wrap && !inPlaceOf ? book : { ...book, author: book.author.id };
      return wraps ? wrap(sent as Book) : sent;
    });
    return { ...page, items };
  }

  class Favourites extends PaginatedNotifier<any, Cursor> {
    readonly initialCursor = FIRST[paging];
    fetchPage(_: unknown, cursor: Cursor) {
      return fetchPage('favourites', cursor);
    }
    handleGroupUpdate(updates: readonly GroupUpdate<Book>[]) {
      for (const { id, value, previous, source } of updates) {
        if (!value?.isFavorite) this.remove(id);
        else if (!previous?.isFavorite && (previous || source !== 'load'))
          this.insert(wrap?.(value) ?? value);
      }
    }
  }
  const lists = {
    favourites: notifierProvider(() => new Favourites(), {
      group: wrap ? binding.at('book') : binding,
      paging,
      rowKey,
    }),
    'libraries/1/books': paginatedProvider<Book, Cursor>(
      (_, cursor) => fetchPage('libraries/1/books', cursor),
      {
        initialCursor: FIRST[paging],
        group: binding.where(inPlaceOf ? { libraryId: 1 } : (book: Book) => book.libraryId === 1),
        paging,
      },
    ),
  };
  // Lets the user act on books that the lists have not loaded yet.
  const catalogue = asyncProvider<{ items: Book[] }>(() => network.server.call('GET /api/books?limit=100'), {
    group: books.at('items'),
  });
  const container = createContainer();
  for (const each of [catalogue, ...Object.values(lists)]) container.listen<unknown>(each, () => {});
  return { container, catalogue, lists: Object.entries(lists) };
}

const step = fc.record({
  type: fc.constantFrom(
    'next',
    'next',
    'serve',
    'deliver',
    'deliver',
    'deliver',
    'create',
    'delete',
    'favourite',
  ),
  pick: fc.nat(40),
  isRefused: fc.boolean(),
});

test.each<Paging>(['cursor', 'offset', 'page'])(
  'scrolling by %s to the end, while rows come and go, gives every row once',
  { timeout: HISTORIES * 4000 },
  async (paging) => {
    let server: TestServer;
    const dialects = fc.constantFrom(...Object.keys(DIALECTS));
    const property = fc.asyncProperty(
      dialects,
      fc.array(step, { maxLength: 50, size: 'max' }),
      async (name, steps) => {
        const dialect = DIALECTS[name]!;
        const isSent = (book: Book) => !dialect.inPlaceOf || !isWithheld(book);
        server?.close();
        server = startServer({ size: 16 });
        for (const { id } of server.database.books.all()) {
          server.database.editBook(id, { libraryId: Number(id) % 5 ? 1 : 2 });
          server.database.setFavourite(id, Number(id) % 4 > 0);
        }
        const network = new Network(server);
        const { container, catalogue, lists } = openApp(network, paging, dialect);
        const known = (await container.read(catalogue.future)).items.filter(isSent);
        const busy = new Set<Book['id']>();
        const write = mutation();

        for (const [index, { type, pick, isRefused }] of steps.entries()) {
          const book = books.get(container, known[pick % known.length]!.id);
          if (type === 'next') void container.read(lists[pick % 2]![1].notifier).loadNext();
          else if (type === 'serve' || type === 'deliver') await network.advance(pick, type === 'deliver');
          else if (book && !busy.has(book.id)) {
            busy.add(book.id);
            const run = write.run(container, async (tx) => {
              if (type === 'create') {
                const draft = books.put(tx.optimistic, {
                  ...book,
                  id: `new ${index}`,
                  libraryId: 1,
                  isFavorite: false,
                });
                const body = { title: 'New', authorId: book.author.id, libraryId: 1 };
                books.put(tx, await network.call('POST /api/books', { body, isRefused }), {
                  replaces: draft.id,
                });
              } else if (type === 'delete') {
                books.remove(tx.optimistic, book.id);
                await network.call(`DELETE /api/books/${book.id}`, { isRefused });
              } else {
                books.update(tx.optimistic, book.id, { isFavorite: !book.isFavorite });
                const line = `${book.isFavorite ? 'DELETE' : 'PUT'} /api/books/${book.id}/like`;
                books.put(tx, await network.call(line, { isRefused }));
              }
            });
            run.catch(() => {}).finally(() => busy.delete(book.id));
          }
          for (const [, list] of lists) {
            const ids = idsOf(container.read(list).value ?? { items: [] });
            expect(ids).toEqual([...new Set(ids)]);
          }
        }

        for (const [path, list] of lists) {
          for (let turn = 0; turn < 100 && (!network.isIdle || container.read(list).value!.hasNext); turn++) {
            if (network.isIdle) void container.read(list.notifier).loadNext();
            await network.advance(0, true);
          }
          const shown = container.read(list).value!;
          expect(shown).toMatchObject({ hasNext: false, pageError: undefined });
          const { items } = await server.call(`GET /api/${path}?limit=100`);
          expect(idsOf(shown).sort(), path).toEqual(idsOf({ items: items.filter(isSent) }).sort());
        }
        container.dispose();
      },
    );
    await fc.assert(property, { seed: 20261220, numRuns: HISTORIES });
  },
);
