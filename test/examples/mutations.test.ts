import { createContainer } from 'headwaters';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  addBook,
  apiBaseUrl,
  deleteBook,
  editBook,
  libraryBooks,
  setLiked,
} from '../../examples/books/data/index.js';
import { startServer } from '../support/server.js';

async function open() {
  const server = startServer({ size: 10 });
  const container = createContainer({ overrides: [apiBaseUrl.overrideWithValue(server.baseUrl)] });
  onTestFinished(() => container.dispose());
  const library = container.listen(libraryBooks(1), () => {});
  await container.read(libraryBooks(1).future);
  return {
    server,
    container,
    first: () => library.read().value!.items[0]!,
    writes: () => server.requests(/^(?!GET)/),
    add: () => addBook(container, { title: 'Draft', libraryId: 1, author: server.database.row(1).author }),
  };
}

describe('the data layer’s mutations', () => {
  it('do not let an unlike overtake the like before it', async () => {
    const { server, container, first } = await open();
    const slow = server.holdRequest('PUT /api/books/1/like');
    const both = [setLiked(container, 1, true), setLiked(container, 1, false)];
    await setLiked(container, 6, true);
    slow.release();
    await Promise.all(both);
    expect(server.database.row(1).isFavorite).toBe(false);
    expect(first()).toEqual(server.database.row(1));
  });

  it('edit, like and delete a new book under the id that the server gives it', async () => {
    const { container, first, add, writes } = await open();
    const added = add();
    const { id } = first();
    const changes = [editBook(container, id, { title: 'Final' }), setLiked(container, id, true)];
    expect(first()).toMatchObject({ title: 'Final', likes: 1 });

    await Promise.all([added, ...changes]);
    expect(first()).toMatchObject({ id: 11, title: 'Final', likes: 1 });
    await deleteBook(container, id);
    expect(writes()).toEqual([
      'POST /api/books',
      'PATCH /api/books/11',
      'PUT /api/books/11/like',
      'DELETE /api/books/11',
    ]);
  });

  it('send no edit of a new book that was refused', async () => {
    const { server, container, first, add, writes } = await open();
    server.failNext('POST /api/books', 403);
    const outcomes = await Promise.allSettled([add(), editBook(container, first().id, { title: 'Final' })]);
    expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
    expect(writes()).toEqual(['POST /api/books']);
    expect(first().id).toBe(1);
  });
});
