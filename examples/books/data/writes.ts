import type { Optimistic, Target, Transaction } from 'headwaters';
import type { ApiClient } from './api-client.js';
import { api } from './api.js';
import { authors, books } from './groups.js';
import type { Author, Book, BookChanges, BookDetails, Id, NewBook } from './types.js';

// What each write does, whether it is sent at once (mutations.ts) or through the outbox (outbox.ts).
// None names a list or undoes anything: the group reaches every view, and a refusal takes its change back.

/** The outbox gives each write a key, since it may send it more than once. */
type Sending = Transaction & { readonly idempotencyKey?: string };

export interface Write<Args, Result> {
  /** Shows the change at once. */
  optimistic(tx: Target & { readonly optimistic: Optimistic }, args: Args): void;
  /** Asks the server, and puts its reply. By now, a book that was new a moment ago has the server's id. */
  send(tx: Sending, args: Args): Promise<Result>;
}

const clientFor = (tx: Sending): ApiClient => tx.read(api).withKey(tx.idempotencyKey);

/** `currentId` turns a temporary id into the one that replaced it. A path spells every kind of id as text. */
const savedId = (tx: Sending, id: Id): Id => String(books.currentId(tx, id));

export const like: Write<{ id: Id; isLiked: boolean }, Book> = {
  optimistic(tx, { id, isLiked }) {
    books.update(tx.optimistic, id, (book) => {
      if (book.isFavorite === isLiked) return;
      book.isFavorite = isLiked;
      book.likes += isLiked ? 1 : -1;
    });
  },
  send: async (tx, { id, isLiked }) =>
    books.put(tx, await clientFor(tx).setLiked(savedId(tx, id), isLiked, tx.signal)),
};

export const edit: Write<{ id: Id; changes: BookChanges }, BookDetails> = {
  optimistic: (tx, { id, changes }) => void books.update<BookDetails>(tx.optimistic, id, changes),
  send: async (tx, { id, changes }) =>
    books.put(tx, await clientFor(tx).editBook(savedId(tx, id), changes, tx.signal)),
};

/** `id` is a temporary one. */
export const add: Write<{ id: Id; book: NewBook }, BookDetails> = {
  optimistic(tx, { id, book }) {
    // Stored arguments are a copy, and putting that would be an unconfirmed write to the author too.
    const author = authors.get(tx, book.author.id) ?? book.author;
    books.put(tx.optimistic, draftOf(id, { ...book, author }));
  },
  // With `replaces`, the row keeps its place and its `keyOf` when the real id arrives.
  send: async (tx, { id, book }) =>
    books.put(tx, await clientFor(tx).createBook(book, tx.signal), { replaces: id }),
};

export const remove: Write<{ id: Id }, void> = {
  optimistic: (tx, { id }) => books.remove(tx.optimistic, id),
  // The reply is empty, so there is nothing to put: success confirms the removal.
  send: (tx, { id }) => clientFor(tx).deleteBook(savedId(tx, id), tx.signal),
};

export const rename: Write<{ id: Id; name: string }, Author> = {
  optimistic: (tx, { id, name }) => void authors.update(tx.optimistic, id, { name }),
  send: async (tx, { id, name }) => authors.put(tx, await clientFor(tx).renameAuthor(id, name, tx.signal)),
};

/** Until a book is saved the server does not know its id, so there is nothing to fetch about it. */
export function isSaved(book: Book): boolean {
  return book.version > 0;
}

/** A list's row only. With a summary, `bookDetails` would take it for complete. */
function draftOf(id: Id, { title, author, libraryId, year = null }: NewBook): Book {
  return { id, title, author, libraryId, year, likes: 0, isFavorite: false, version: 0 };
}
