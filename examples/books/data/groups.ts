import { group } from 'headwaters';
import type { Author, Book } from './types.js';

// With `version`, the server's own order decides between two answers, even if other people write too.

export const authors = group<Author>('authors', { version: (author) => author.version });

/** The relation makes `book.author` an entity of `authors`: one rename reaches all of their books. */
export const books = group<Book>('books', {
  relations: { author: authors },
  version: (book) => book.version,
});
