import { mutation, type Target } from 'headwaters';
import { api } from './api.js';
import { authors, books } from './groups.js';
import type { Author, Book, BookChanges, BookDetails, Id, NewBook } from './types.js';

// Each write shows its change through `tx.optimistic`, asks the server, and puts the reply through `tx`.
// None names a list or undoes anything: the group reaches every view, and a failure takes its change back.
// To show a write's progress or error, watch its mutation, as in `liking(book.id)`.

export const liking = mutation<Book>({ name: 'liking' });

export function setLiked(target: Target, id: Id, isLiked: boolean): Promise<Book> {
  return liking(id).run(target, async (tx) => {
    books.update(tx.optimistic, id, (book) => {
      if (book.isFavorite === isLiked) return;
      book.isFavorite = isLiked;
      book.likes += isLiked ? 1 : -1;
    });
    return books.put(tx, await tx.read(api).setLiked(id, isLiked, tx.signal));
  });
}

export const editing = mutation<BookDetails>({ name: 'editing' });

export function editBook(target: Target, id: Id, changes: BookChanges): Promise<BookDetails> {
  return editing(id).run(target, async (tx) => {
    books.update<BookDetails>(tx.optimistic, id, changes);
    return books.put(tx, await tx.read(api).editBook(id, changes, tx.signal));
  });
}

export const adding = mutation<BookDetails>({ name: 'adding' });

export function addBook(target: Target, book: NewBook): Promise<BookDetails> {
  return adding.run(target, async (tx) => {
    const draft = draftOf(book);
    books.put(tx.optimistic, draft);
    // With `replaces`, the row keeps its place and its `keyOf` when the real id arrives.
    return books.put(tx, await tx.read(api).createBook(book, tx.signal), { replaces: draft.id });
  });
}

export const deleting = mutation({ name: 'deleting' });

export function deleteBook(target: Target, id: Id): Promise<void> {
  return deleting(id).run(target, async (tx) => {
    books.remove(tx.optimistic, id);
    // The reply is empty, so there is nothing to put: success confirms the removal.
    await tx.read(api).deleteBook(id, tx.signal);
  });
}

export const renaming = mutation<Author>({ name: 'renaming' });

export function renameAuthor(target: Target, id: Id, name: string): Promise<Author> {
  return renaming(id).run(target, async (tx) => {
    authors.update(tx.optimistic, id, { name });
    return authors.put(tx, await tx.read(api).renameAuthor(id, name, tx.signal));
  });
}

/** Until a book is saved the server does not know its id, so it cannot be liked, edited or deleted. */
export function isSaved(book: Book): boolean {
  return book.version > 0;
}

/** A list's row only. With a summary, `bookDetails` would take it for complete. */
function draftOf({ title, author, libraryId, year = null }: NewBook): Book {
  return { id: temporaryId(), title, author, libraryId, year, likes: 0, isFavorite: false, version: 0 };
}

/** Not `crypto.randomUUID`, which a page served over plain HTTP lacks. */
function temporaryId(): string {
  return `unsaved-${crypto.getRandomValues(new Uint32Array(2)).join('-')}`;
}
