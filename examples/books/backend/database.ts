import type { Author, Book, BookChanges, BookDetails, Id, Library } from '../data/types.js';
import { inventSummary } from './catalog/invent.js';
import type { CatalogBook } from './catalog/parse.js';
import { createRandom } from './random.js';
import { Table } from './table.js';

const LIBRARY_NAMES = ['Harbour Street', 'Old Mill', 'Northgate', 'Riverside', 'Observatory Hill'];

export interface BookRecord extends Omit<BookDetails, 'author'> {
  authorId: Id;
  /** Its places in the catalogue, in its library and among the favourites. Lower comes first. */
  ranks: { catalog: number; library: number; favourites: number };
}

export type BookEdit = BookChanges & { authorId?: Id };
export type BookInput = BookEdit & { title: string; authorId: Id; libraryId: number };

/**
 * The server's data. Every write raises the `version` of what it wrote, and a book that joins a list
 * goes to the top of it. An unknown id throws a 404.
 */
export class Database {
  readonly books = new Table<BookRecord>('book');
  readonly authors = new Table<Author>('author');
  readonly libraries = new Table<Library>('library');
  private topRank = 0;

  /** The books are dealt to the libraries in turn; the 5th, 14th, 23rd and so on are favourites. */
  constructor(catalog: readonly CatalogBook[], seed: number) {
    const random = createRandom(seed);
    LIBRARY_NAMES.forEach((name, index) => this.libraries.save({ id: index + 1, name }));
    for (const [index, { author, ratingsCount, ...book }] of catalog.entries()) {
      this.authors.save({ ...author, version: 1 });
      this.books.save({
        ...book,
        ratingsCount: ratingsCount ?? 0,
        summary: inventSummary(random),
        authorId: author.id,
        libraryId: (index % LIBRARY_NAMES.length) + 1,
        likes: random.integer(1, 250),
        isFavorite: index % 9 === 4,
        version: 1,
        ranks: { catalog: index, library: index, favourites: index },
      });
    }
  }

  /** A book as lists show it. */
  row(id: Id): Book {
    const { summary, language, rating, ratingsCount, ...row } = this.details(id);
    return row;
  }

  details(id: Id): BookDetails {
    const { authorId, ranks, ...details } = this.books.require(id);
    return { ...details, author: this.authors.require(authorId) };
  }

  createBook(input: BookInput): BookDetails {
    const rank = --this.topRank;
    const { id } = this.books.save({
      id: this.books.unusedId(),
      year: null,
      summary: '',
      ...input,
      language: null,
      rating: null,
      ratingsCount: 0,
      likes: 0,
      isFavorite: false,
      version: 1,
      ranks: { catalog: rank, library: rank, favourites: rank },
    });
    return this.details(id);
  }

  editBook(id: Id, edit: BookEdit): BookDetails {
    const { libraryId, ranks } = this.books.require(id);
    const moves = edit.libraryId !== undefined && edit.libraryId !== libraryId;
    this.write(id, { ...edit, ranks: moves ? { ...ranks, library: --this.topRank } : ranks });
    return this.details(id);
  }

  /** The user's own like. Repeating it counts once, so a request is safe to send again. */
  setFavourite(id: Id, isFavorite: boolean): Book {
    const book = this.books.require(id);
    if (book.isFavorite === isFavorite) return this.write(id, {});
    return this.write(id, {
      isFavorite,
      likes: book.likes + (isFavorite ? 1 : -1),
      ranks: { ...book.ranks, favourites: --this.topRank },
    });
  }

  /** Somebody else's like. */
  addLike(id: Id): Book {
    return this.write(id, { likes: this.books.require(id).likes + 1 });
  }

  deleteBook(id: Id): void {
    this.books.delete(id);
  }

  renameAuthor(id: Id, name: string): Author {
    const author = this.authors.require(id);
    return this.authors.save({ ...author, name, version: author.version + 1 });
  }

  private write(id: Id, changes: Partial<BookRecord>): Book {
    const book = this.books.require(id);
    this.books.save({ ...book, ...changes, version: book.version + 1 });
    return this.row(id);
  }
}
