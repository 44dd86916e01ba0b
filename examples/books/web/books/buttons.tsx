import { syncState } from 'headwaters';
import { useContainer, useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { books, type Book } from '../../data/index.js';
import { Icon } from '../parts/icon.js';
import { toggleLike } from '../state/actions.js';
import { openDialog } from '../state/dialog.js';
import { count } from '../text.js';

export function LikeButton({ book }: { book: Book }): ReactNode {
  const container = useContainer();
  const state = useWatch(syncState(books, book.id));
  return (
    <button
      type="button"
      className="button like"
      aria-label={`Like ${book.title}, ${count(book.likes, 'like')}`}
      aria-pressed={book.isFavorite}
      aria-busy={state === 'pending'}
      onClick={() => toggleLike(container, book)}
    >
      <Icon name="heart" />
      {book.likes}
    </button>
  );
}

const LABELS = { edit: 'Edit', delete: 'Delete' };

export function DialogButton({ kind, book }: { kind: keyof typeof LABELS; book: Book }): ReactNode {
  const container = useContainer();
  return (
    <button
      type="button"
      className={`button ${kind}`}
      aria-label={`${LABELS[kind]} ${book.title}`}
      onClick={() => container.set(openDialog, { kind, book })}
    >
      <Icon name={kind} />
      <span>{LABELS[kind]}</span>
    </button>
  );
}
