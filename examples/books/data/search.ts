import { asyncProvider, family } from 'headwaters';
import { api } from './api.js';
import { authors, books } from './groups.js';

const TYPING_PAUSE = 250;

/**
 * Search as you type. Each keystroke watches another member of the family and lets go of the last,
 * which aborts that one's signal: during the pause no request is made, and after it the request stops.
 */
export const bookSearch = family(
  (query: string) =>
    asyncProvider(
      async (ref) => {
        await pauseInTyping(ref.signal);
        return ref.watch(api).search(query, ref.signal);
      },
      // A score is about one query, so it stays with these rows while the rest of each book is shared.
      { group: books.at('items').local('score') },
    ),
  { name: 'bookSearch' },
);

/** For choosing the author of a new book. */
export const authorSearch = family(
  (query: string) =>
    asyncProvider(
      async (ref) => {
        await pauseInTyping(ref.signal);
        return ref.watch(api).searchAuthors(query, ref.signal);
      },
      { group: authors.at('items') },
    ),
  { name: 'authorSearch' },
);

async function pauseInTyping(signal: AbortSignal): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE));
  signal.throwIfAborted();
}
