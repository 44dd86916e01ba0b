// What the app's buttons do. Nothing is awaited: the change shows at once, and the outbox sees to the rest.
import type { Target } from 'headwaters';
import { tempId } from 'headwaters/offline';
import type { Author, Book, BookChanges, NewBook } from '../../data/index.js';
import { queued } from '../../data/outbox.js';

export function toggleLike(target: Target, { id, title, isFavorite }: Book): void {
  queued.like.enqueue(target, { id, isLiked: !isFavorite, subject: title });
}

export function edit(target: Target, { id, title }: Book, changes: BookChanges): void {
  queued.edit.enqueue(target, { id, changes, subject: title });
}

export function rename(target: Target, author: Author, name: string): void {
  queued.rename.enqueue(target, { id: author.id, name, subject: author.name });
}

export function add(target: Target, book: NewBook): void {
  queued.add.enqueue(target, { id: tempId(), book, subject: book.title });
}

export function remove(target: Target, { id, title }: Book): void {
  queued.remove.enqueue(target, { id, subject: title });
}
