import type { BookRecord, Database } from '../database.js';
import { HttpError } from '../errors.js';
import { paginate } from '../paging.js';
import { fold, searchBooks } from '../search.js';
import { route, type Route } from './route.js';

const MAX_DETAILS = 100;

/** Every list but that of the libraries takes the parameters of `paginate`. */
export function readRoutes(database: Database): Route[] {
  const listBooks = (
    query: URLSearchParams,
    order: keyof BookRecord['ranks'],
    belongs: (book: BookRecord) => boolean = () => true,
  ): Response => {
    const members = database.books.all().filter(belongs);
    const ranked = members.map((book) => ({ rank: book.ranks[order], item: book.id }));
    const page = paginate(ranked, query);
    return Response.json({ ...page, items: page.items.map((id) => database.row(id)) });
  };

  return [
    route('get', '/books', ({ query }) => listBooks(query, 'catalog')),
    route('get', '/books/:id', ({ id }) => Response.json(database.details(id))),
    route('get', '/favourites', ({ query }) => listBooks(query, 'favourites', (book) => book.isFavorite)),

    // Unknown ids are left out, so that one deleted book does not fail the rest of a batch.
    route('get', '/details', ({ query }) => {
      const ids = [...new Set(query.getAll('id'))];
      if (ids.length === 0 || ids.length > MAX_DETAILS) {
        throw new HttpError(400, `Give 1 to ${MAX_DETAILS} ids, as in ?id=1&id=2.`);
      }
      return Response.json(ids.filter((id) => database.books.find(id)).map((id) => database.details(id)));
    }),

    route('get', '/search', ({ query }) => {
      const page = paginate(searchBooks(database, query.get('query') ?? ''), query);
      const items = page.items.map(({ id, score }) => ({ ...database.row(id), score }));
      return Response.json({ ...page, items });
    }),

    route('get', '/libraries', () => Response.json(database.libraries.all())),
    route('get', '/libraries/:id/books', ({ id, query }) => {
      const library = database.libraries.require(id);
      return listBooks(query, 'library', (book) => book.libraryId === library.id);
    }),

    route('get', '/authors', ({ query }) => {
      const name = fold(query.get('query') ?? '');
      const ranked = database.authors.all().map((item, rank) => ({ rank, item }));
      const found = ranked.filter(({ item }) => fold(item.name).includes(name));
      return Response.json(paginate(found, query));
    }),
    route('get', '/authors/:id', ({ id }) => Response.json(database.authors.require(id))),
    route('get', '/authors/:id/books', ({ id, query }) => {
      const author = database.authors.require(id);
      return listBooks(query, 'catalog', (book) => database.authors.find(book.authorId) === author);
    }),
  ];
}
