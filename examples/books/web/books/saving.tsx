import { syncState } from 'headwaters';
import { queuedWrites } from 'headwaters/offline';
import { useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { books, type Book, type Id } from '../../data/index.js';
import { queued } from '../../data/outbox.js';
import { isStuck } from '../outbox/wording.js';

/** Marks a book that shows a change which the server has yet to confirm. The style sheet greys its row. */
export function Saving({ book }: { book: Book }): ReactNode {
  const isPending = useWatch(syncState(books, book.id)) === 'pending';
  // Not the author's `syncState`: an unsaved book may bring a copy of its author, which is pending too.
  const isRenaming = useWatch(
    queuedWrites.select((writes) =>
      writes.some(
        (write) =>
          write.name === queued.rename.name &&
          !isStuck(write) &&
          (write.args as { id: Id }).id === book.author.id,
      ),
    ),
  );
  return (isPending || isRenaming) && <span className="saving">Saving…</span>;
}
