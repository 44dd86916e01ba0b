import { useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { editing, isSaved, renaming, type Book } from '../../data/index.js';

/** Marks a book whose text the server has yet to confirm, wherever the change was made. */
export function Saving({ book }: { book: Book }): ReactNode {
  const writes = [useWatch(editing(book.id)), useWatch(renaming(book.author.id))];
  const isSaving = !isSaved(book) || writes.some(({ status }) => status === 'pending');
  return isSaving && <span className="saving">Saving…</span>;
}
