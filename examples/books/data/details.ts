import { api } from './api.js';
import { books } from './groups.js';
import type { Id } from './types.js';

/**
 * A book's own page. It fetches only if the group lacks the book or has just a list's row of it, and
 * meanwhile `books.entity(id)` has that row to show. The id may come from a URL: '7' and 7 are one book.
 */
export const bookDetails = books.byId((ref, id: Id) => ref.watch(api).book(id, ref.signal), {
  name: 'bookDetails',
  complete: (book) => 'summary' in book,
  restorable: true,
});
