import { mutation, type Target, type Transaction } from 'headwaters';
import { tempId } from 'headwaters/offline';
import type { Author, Book, BookChanges, BookDetails, Id, NewBook } from './types.js';
import * as writes from './writes.js';

// The writes for an app that is online: each is sent once, and its promise has the server's answer.
// To show a write's progress or error, watch its mutation, as in `liking(book.id)`.

/** The change shows at once, and its request waits for the earlier ones about the same book or author. */
function inTurn<Args, Result>(
  write: writes.Write<Args, Result>,
  args: Args,
): (tx: Transaction) => Promise<Result> {
  return async (tx) => {
    write.optimistic(tx, args);
    await tx.turn();
    return write.send(tx, args);
  };
}

export const liking = mutation<Book>({ name: 'liking' });

export function setLiked(target: Target, id: Id, isLiked: boolean): Promise<Book> {
  return liking(id).run(target, inTurn(writes.like, { id, isLiked }));
}

export const editing = mutation<BookDetails>({ name: 'editing' });

export function editBook(target: Target, id: Id, changes: BookChanges): Promise<BookDetails> {
  return editing(id).run(target, inTurn(writes.edit, { id, changes }));
}

export const adding = mutation<BookDetails>({ name: 'adding' });

export function addBook(target: Target, book: NewBook): Promise<BookDetails> {
  return adding.run(target, inTurn(writes.add, { id: tempId(), book }));
}

export const deleting = mutation({ name: 'deleting' });

export function deleteBook(target: Target, id: Id): Promise<void> {
  return deleting(id).run(target, inTurn(writes.remove, { id }));
}

export const renaming = mutation<Author>({ name: 'renaming' });

export function renameAuthor(target: Target, id: Id, name: string): Promise<Author> {
  return renaming(id).run(target, inTurn(writes.rename, { id, name }));
}
