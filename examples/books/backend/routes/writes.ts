import { z } from 'zod';
import type { Database } from '../database.js';
import { readBody } from '../errors.js';
import { id, shortText, year } from '../fields.js';
import { route, type Route } from './route.js';

const MAX_SUMMARY_LENGTH = 5000;

export function writeRoutes(database: Database): Route[] {
  const newBook = z.strictObject(
    {
      title: shortText,
      authorId: id.refine((authorId) => database.authors.find(authorId), 'the id of an author'),
      libraryId: z.number('the id of a library').refine((libraryId) => database.libraries.find(libraryId)),
      year: year.optional(),
      summary: z
        .string(`text of at most ${MAX_SUMMARY_LENGTH} characters`)
        .max(MAX_SUMMARY_LENGTH)
        .optional(),
    },
    'a JSON object',
  );
  const bookEdit = newBook.partial();
  const authorEdit = z.strictObject({ name: shortText }, 'a JSON object');

  return [
    route('post', '/books', async ({ request }) =>
      Response.json(database.createBook(await readBody(request, newBook)), { status: 201 }),
    ),
    route('patch', '/books/:id', async ({ id, request }) =>
      Response.json(database.editBook(id, await readBody(request, bookEdit))),
    ),
    route('delete', '/books/:id', ({ id }) => {
      database.deleteBook(id);
      return new Response(null, { status: 204 });
    }),
    route('put', '/books/:id/like', ({ id }) => Response.json(database.setFavourite(id, true))),
    route('delete', '/books/:id/like', ({ id }) => Response.json(database.setFavourite(id, false))),
    route('patch', '/authors/:id', async ({ id, request }) => {
      const { name } = await readBody(request, authorEdit);
      return Response.json(database.renameAuthor(id, name));
    }),
  ];
}
