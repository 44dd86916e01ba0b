import { streamProvider, type Target } from 'headwaters';
import { from, tap } from 'rxjs';
import { api } from './api.js';
import { authors, books } from './groups.js';
import type { LiveEvent } from './types.js';

const LONGEST_RECONNECT_DELAY = 30_000;

/** While this is listened to, other people's changes reach every view. Its value is the latest event. */
export const liveFeed = streamProvider(
  (ref) => from(ref.watch(api).liveEvents(ref.signal)).pipe(tap((event) => applyEvent(ref, event))),
  {
    name: 'liveFeed',
    // The default gives up after three failures, and a feed should outlast a restart of the server.
    retry: (failures) => Math.min(500 * 2 ** failures, LONGEST_RECONNECT_DELAY),
  },
);

function applyEvent(target: Target, event: LiveEvent): void {
  switch (event.type) {
    case 'book-added':
      books.put(target, event.book);
      break;
    case 'book-changed':
      // `update` skips a book that is not held. `put` would make it join its library's list as if new.
      books.update(target, event.book.id, event.book);
      break;
    case 'book-removed':
      books.remove(target, event.id);
      break;
    case 'author-changed':
      authors.update(target, event.author.id, event.author);
      break;
  }
}
