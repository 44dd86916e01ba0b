/** The server's ids are numbers or text. A book that is not saved yet has a temporary one. */
export type Id = number | string;

export interface Author {
  id: Id;
  name: string;
  /** Rises with each write on the server. */
  version: number;
}

/** What every list says about a book. */
export interface Book {
  id: Id;
  title: string;
  year: number | null;
  author: Author;
  libraryId: number;
  likes: number;
  /** Whether this user likes it. */
  isFavorite: boolean;
  /** Rises with each write on the server. */
  version: number;
}

/** What a book's own page adds. */
export interface BookDetails extends Book {
  summary: string;
  language: string | null;
  rating: number | null;
  ratingsCount: number;
}

export interface SearchHit extends Book {
  /** How well the book matches one query, from 0 to 1. */
  score: number;
}

export interface Library {
  id: number;
  name: string;
}

/** One page of a list. `next` and `previous` are null at its ends. */
export interface ListPage<Item, Cursor> {
  items: Item[];
  total: number;
  next: Cursor | null;
  previous: Cursor | null;
}

export type BookChanges = Partial<Pick<BookDetails, 'title' | 'year' | 'libraryId' | 'summary'>>;

export interface NewBook extends BookChanges {
  title: string;
  libraryId: number;
  author: Author;
}

/** What the server says on the live feed. `connected` comes first; the rest is other people's doing. */
export type LiveEvent =
  | { type: 'connected' }
  | { type: 'book-added'; book: Book }
  | { type: 'book-changed'; book: Book }
  | { type: 'book-removed'; id: Id }
  | { type: 'author-changed'; author: Author };

/** The body of every 4xx and 5xx reply. */
export interface ErrorBody {
  message: string;
  /** What is wrong with each field that failed validation. */
  fields?: Record<string, string>;
}
