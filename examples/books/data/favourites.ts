import {
  PaginatedNotifier,
  notifierProvider,
  type GroupListener,
  type GroupUpdate,
  type Page,
  type Ref,
} from 'headwaters';
import { api } from './api.js';
import { books } from './groups.js';
import type { Book } from './types.js';

/** The books that the user likes, latest first. It decides membership by hand, where `libraryBooks` has a rule. */
export class Favourites extends PaginatedNotifier<Book, string | null> implements GroupListener<Book> {
  readonly initialCursor = null;

  fetchPage(ref: Ref, cursor: string | null): Promise<Page<Book, string | null>> {
    return ref.watch(api).favourites(cursor, ref.signal);
  }

  handleGroupUpdate(updates: readonly GroupUpdate<Book>[]): void {
    for (const { id, value, previous, source } of updates) {
      // An old favourite that another list happens to load belongs on its own page here, not at the top.
      const merelyCameIntoView = !previous && (source === 'load' || source === 'cache');
      if (!value?.isFavorite) this.remove(id);
      else if (!previous?.isFavorite && !merelyCameIntoView) this.insert(value, 'start');
    }
  }
}

export const favourites = notifierProvider(() => new Favourites(), {
  name: 'favourites',
  group: books,
  restorable: true,
});
