// What the app's buttons do: the data layer's writes, each with the words for its refusal.
import type { Target } from 'headwaters';
import {
  addBook,
  deleteBook,
  editBook,
  homePage,
  renameAuthor,
  setLiked,
  type Author,
  type Book,
  type BookChanges,
  type NewBook,
} from '../../data/index.js';
import { attempt } from './notices.js';

export function toggleLike(target: Target, { id, title, isFavorite }: Book): void {
  const failure = `Could not ${isFavorite ? 'unlike' : 'like'} “${title}”.`;
  void attempt(target, { failure }, () => setLiked(target, id, !isFavorite));
}

export function edit(target: Target, { id, title }: Book, changes: BookChanges): void {
  void attempt(target, { failure: `Could not save “${title}”.` }, () => editBook(target, id, changes));
}

export function rename(target: Target, author: Author, name: string): void {
  const failure = `Could not rename ${author.name}.`;
  void attempt(target, { failure }, () => renameAuthor(target, author.id, name));
}

export function add(target: Target, book: NewBook): void {
  const failure = `Could not add “${book.title}”.`;
  void attempt(target, { failure }, () => shiftingPages(target, addBook(target, book)));
}

export function remove(target: Target, { id, title }: Book): void {
  const wording = { pending: `Deleting “${title}”…`, failure: `Could not delete “${title}”.` };
  void attempt(target, wording, () => shiftingPages(target, deleteBook(target, id)));
}

/** One book more or fewer moves the edge of every numbered page, and only the server knows where to. */
async function shiftingPages(target: Target, write: Promise<unknown>): Promise<void> {
  await write;
  target.invalidate(homePage);
}
