import fc from 'fast-check';
import {
  PaginatedNotifier,
  asyncProvider,
  createContainer,
  group,
  mutation,
  notifierProvider,
  paginatedProvider,
  type GroupUpdate,
} from 'headwaters';
import { expect, test } from 'vitest';
import type { Book } from '../../examples/books/data/types.js';
import { microtasks } from '../support/deferred.js';
import { startServer, type TestServer } from '../support/server.js';

type Paging = 'cursor' | 'offset' | 'page';
type Cursor = string | number | null;

const HISTORIES = process.env.MODE === 'soak' ? 1000 : 15;
const FIRST = { cursor: null, offset: 0, page: 1 };
const books = group<Book>('books', { version: (book) => book.version });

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

function openApp(network: Network, paging: Paging) {
  const fetchPage = (path: string, cursor: Cursor) =>
    network.call(`GET /api/${path}?limit=3${cursor === null ? '' : `&${paging}=${cursor}`}`);

  class Favourites extends PaginatedNotifier<Book, Cursor> {
    readonly initialCursor = FIRST[paging];
    fetchPage(_: unknown, cursor: Cursor) {
      return fetchPage('favourites', cursor);
    }
    handleGroupUpdate(updates: readonly GroupUpdate<Book>[]) {
      for (const { id, value, previous, source } of updates) {
        if (!value?.isFavorite) this.remove(id);
        else if (!previous?.isFavorite && (previous || source !== 'load')) this.insert(value);
      }
    }
  }
  const lists = {
    favourites: notifierProvider(() => new Favourites(), { group: books, paging }),
    'libraries/1/books': paginatedProvider<Book, Cursor>(
      (_, cursor) => fetchPage('libraries/1/books', cursor),
      {
        initialCursor: FIRST[paging],
        group: books.where((book) => book.libraryId === 1),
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
    const property = fc.asyncProperty(fc.array(step, { maxLength: 50, size: 'max' }), async (steps) => {
      server?.close();
      server = startServer({ size: 16 });
      for (const { id } of server.database.books.all()) {
        server.database.editBook(id, { libraryId: Number(id) % 5 ? 1 : 2 });
        server.database.setFavourite(id, Number(id) % 4 > 0);
      }
      const network = new Network(server);
      const { container, catalogue, lists } = openApp(network, paging);
      const { items: known } = await container.read(catalogue.future);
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
          const ids = container.read(list).value?.items.map(({ id }) => id) ?? [];
          expect(ids).toEqual([...new Set(ids)]);
        }
      }

      for (const [path, list] of lists) {
        for (let turn = 0; turn < 100 && (!network.isIdle || container.read(list).value!.hasNext); turn++) {
          if (network.isIdle) void container.read(list.notifier).loadNext();
          await network.advance(0, true);
        }
        const idsOf = ({ items }: { items: readonly Book[] }) => items.map(({ id }) => id).sort();
        const shown = container.read(list).value!;
        expect(shown).toMatchObject({ hasNext: false, pageError: undefined });
        expect(idsOf(shown), path).toEqual(idsOf(await server.call(`GET /api/${path}?limit=100`)));
      }
      container.dispose();
    });
    await fc.assert(property, { seed: 20261220, numRuns: HISTORIES });
  },
);
