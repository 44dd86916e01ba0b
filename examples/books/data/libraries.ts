import { asyncProvider, family, paginatedProvider } from 'headwaters';
import { api } from './api.js';
import { books } from './groups.js';

/** Nothing in the app changes a library, so these need no group. */
export const libraries = asyncProvider((ref) => ref.watch(api).libraries(ref.signal), {
  name: 'libraries',
  keepAlive: true,
  restorable: true,
});

/** One library's books, for infinite scroll. By `where`, a book that is added or moved changes lists. */
export const libraryBooks = family(
  (libraryId: number) =>
    paginatedProvider((ref, offset) => ref.watch(api).libraryBooks(libraryId, offset, ref.signal), {
      initialCursor: 0,
      paging: 'offset',
      group: books.where({ libraryId }),
      restorable: true,
    }),
  { name: 'libraryBooks' },
);
