import { getResponse } from 'msw';
import { describe, expect, it } from 'vitest';
import { createBackend, generateCatalog } from '../../examples/books/backend/index.js';
import { startServer } from '../support/server.js';

const { signal } = new AbortController();
const catalogOf = (...rows: object[]) =>
  generateCatalog({ size: rows.length }).map((book, index) => ({ ...book, ...rows[index] }));

describe('reading', () => {
  it('gives a book more fields in its details than in a list', async () => {
    const { api } = startServer();
    const [row] = (await api.homePage(1, signal)).items;
    expect(row).not.toHaveProperty('summary');
    expect(await api.book(1, signal)).toMatchObject({ ...row, summary: expect.stringMatching(/^When /) });
  });

  it('gives several details at once, without the unknown ones', async () => {
    const { call, database } = startServer();
    expect(await call('GET /api/details?id=3&id=999&id=1&id=3')).toEqual([
      database.details(3),
      database.details(1),
    ]);
    await expect(call('GET /api/details')).rejects.toMatchObject({ status: 400 });
  });

  it('searches titles and authors whatever the case and accents, best first', async () => {
    const author = { id: 9, name: 'Ivo Café' };
    const catalog = catalogOf(
      { title: 'Tea', author },
      { title: 'The Cafe Door' },
      { title: 'CAFÉ' },
      { title: 'No' },
    );
    const { api } = startServer({ catalog });
    const { items } = await api.search(' café ', signal);
    expect(items.map(({ id, score }) => [id, score])).toEqual([
      [3, 1],
      [2, 0.72],
      [1, 0.2],
    ]);
    expect((await api.search(' ', signal)).total).toBe(0);
    expect((await api.searchAuthors('ivo cafe', signal)).items).toMatchObject([author]);
  });

  it.each([0, 'isbn-1', 'a/b?c#d', '50% é', '%41', '__proto__'])(
    'finds and likes the book with id %j',
    async (id) => {
      const { api } = startServer({ catalog: catalogOf({ id }) });
      expect((await api.book(id, signal)).id).toBe(id);
      expect(await api.setLiked(id, true, signal)).toMatchObject({ id, isFavorite: true });
    },
  );

  it.each([
    'GET /api/books/999',
    'DELETE /api/books/999',
    'PUT /api/books/999/like',
    'GET /api/authors/999',
    'GET /api/libraries/9/books',
  ])('answers %s with 404', async (line) => {
    await expect(startServer().call(line)).rejects.toMatchObject({
      status: 404,
      message: expect.stringMatching(/^There is no/),
    });
  });
});

describe('writing', () => {
  it('counts a like once, and puts the book at the top of the favourites', async () => {
    const { api, database } = startServer();
    const { likes } = database.row(30);
    expect(await api.setLiked(30, true, signal)).toMatchObject({ likes: likes + 1, version: 2 });
    expect(await api.setLiked(30, true, signal)).toMatchObject({ likes: likes + 1, version: 3 });
    expect((await api.favourites(null, signal)).items[0]?.id).toBe(30);
    expect(await api.setLiked(30, false, signal)).toMatchObject({ likes, isFavorite: false, version: 4 });
    expect((await api.favourites(null, signal)).items.map(({ id }) => id)).not.toContain(30);
  });

  it('adds a book at the top of its lists, and never reuses an id', async () => {
    const { api, database } = startServer();
    await api.deleteBook(100, signal);
    const { author } = database.row(1);
    const book = await api.createBook({ title: ' New ', author, libraryId: 2 }, signal);
    expect(book).toMatchObject({ id: 101, title: 'New', author, version: 1, likes: 0 });
    expect((await api.homePage(1, signal)).items[0]?.id).toBe(101);
    expect((await api.libraryBooks(2, 0, signal)).items[0]?.id).toBe(101);
    await expect(api.book(100, signal)).rejects.toMatchObject({ status: 404 });
  });

  it('edits only the given fields, and moves a book to the top of another library', async () => {
    const { api, database } = startServer();
    const before = database.details(51);
    expect(await api.editBook(51, { libraryId: 3, year: null }, signal)).toEqual({
      ...before,
      libraryId: 3,
      year: null,
      version: 2,
    });
    expect((await api.libraryBooks(3, 0, signal)).items[0]?.id).toBe(51);
    expect((await api.libraryBooks(1, 0, signal)).total).toBe(19);
  });

  it("renames an author in all their books, and raises only the author's version", async () => {
    const { api, call, database } = startServer();
    const { id } = database.row(1).author;
    const author = await api.renameAuthor(id, 'Renamed', signal);
    expect(author).toEqual({ id, name: 'Renamed', version: 2 });
    const { items } = await call(`GET /api/authors/${id}/books`);
    expect(items.length).toBeGreaterThan(1);
    for (const book of items) expect(book).toMatchObject({ author, version: 1 });
  });

  it.each([
    [{ title: ' ' }, { title: 'title must be text of 1 to 500 characters.' }],
    [{ year: 1.5 }, { year: 'year must be a whole number, from -9999 to 9999.' }],
    [{ title: 'Fine', libraryId: 99 }, { libraryId: 'libraryId must be the id of a library.' }],
    [{ authorId: 999 }, { authorId: 'authorId must be the id of an author.' }],
    [{ likes: 5 }, { likes: 'likes cannot be set.' }],
    [[], { body: 'body must be a JSON object.' }],
  ])('refuses the edit %j and changes nothing', async (body, fields) => {
    const { call, database } = startServer();
    const before = database.details(1);
    await expect(call('PATCH /api/books/1', { body })).rejects.toMatchObject({ status: 422, fields });
    expect(database.details(1)).toEqual(before);
  });

  it('names every field that a new book lacks, and refuses a body that is not JSON', async () => {
    const { call } = startServer();
    const error = await call('POST /api/books', { body: {} }).catch((caught) => caught);
    expect(Object.keys(error.fields)).toEqual(['title', 'authorId', 'libraryId']);
    await expect(call('POST /api/books')).rejects.toMatchObject({ status: 400 });
  });
});

it('answers on any origin, and shares nothing between backends', async () => {
  const catalog = generateCatalog({ size: 3 });
  const [first, second] = [createBackend({ catalog }), createBackend({ catalog })];
  const request = new Request('https://elsewhere.test:8443/api/books/1/like', { method: 'PUT' });
  expect((await getResponse(first.handlers, request))?.status).toBe(200);
  expect(first.database.row(1).isFavorite).toBe(true);
  expect(second.database.row(1).isFavorite).toBe(false);
  expect(second.controls.log).toEqual([]);
});
