// Lists of the MSW backend's books.
import { group, paginatedProvider, type Page, type PaginatedOptions } from 'headwaters';
import type { Book, Id } from '../../examples/books/data/types.js';
import { startServer } from '../support/server.js';
import { begin, strictContainer } from '../mutations/harness.js';
import { watchList } from './watch.js';

export const MODES = ['cursor', 'offset', 'page'] as const;
export const LIST = 'GET /api/books';

const books = group<Book>('books');

interface Setup extends Omit<PaginatedOptions<Book>, 'paging'> {
  size?: number;
  /** The page to open on, from 1. */
  from?: number;
  /** Without the server's count, only what happened here can tell that rows have shifted. */
  hasTotal?: boolean;
}

/** A list of books 1 to 23 in pages of 5, which new books join at the top, with its first page loaded. */
export async function openRemote(
  paging: (typeof MODES)[number],
  { size = 23, from = 1, hasTotal = true, ...options }: Setup = {},
) {
  const server = startServer({ size });
  const container = strictContainer();
  async function fetchPage(cursor: unknown, signal?: AbortSignal): Promise<Page<Book, unknown>> {
    const page = await server.call(`${LIST}?limit=5${cursor === null ? '' : `&${paging}=${cursor}`}`, {
      signal,
    });
    return hasTotal ? page : { ...page, total: undefined };
  }
  let initialCursor: unknown = { cursor: null, offset: 0, page: 1 }[paging];
  for (let page = 1; page < from; page++) initialCursor = (await fetchPage(initialCursor)).next;
  server.controls.clearLog();
  const list = paginatedProvider<Book, unknown>((ref, cursor) => fetchPage(cursor, ref.signal), {
    initialCursor,
    paging,
    group: books.where(() => true),
    ...options,
  });

  const createOnServer = () =>
    server.database.createBook({ title: 'New', authorId: server.database.row(size).author.id, libraryId: 1 });
  return {
    ...(await watchList(container, list)),
    server,
    books,
    createOnServer,
    /** Creates a book on the server and here. */
    create: () => books.put(container, createOnServer()).id,
    /** Deletes books on the server and here. */
    remove(...ids: Id[]) {
      for (const id of ids) {
        server.database.deleteBook(id);
        books.remove(container, id);
      }
    },
    startRemoving: (id: Id) => begin(container, (tx) => books.remove(tx.optimistic, id)),
    serverIds: () =>
      server.database.books
        .all()
        .toSorted((a, b) => a.ranks.catalog - b.ranks.catalog)
        .map(({ id }) => id),
  };
}
