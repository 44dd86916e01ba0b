import { describe, expect, it } from 'vitest';
import { startServer } from '../support/server.js';

const { signal } = new AbortController();

function start() {
  const server = startServer({ size: 10 });
  const book = { title: 'Once', libraryId: 1, author: server.database.row(1).author };
  return {
    ...server,
    create: (key: string | undefined, changes = {}) =>
      server.api.withKey(key).createBook({ ...book, ...changes }, signal),
    bookCount: () => server.database.books.all().length,
  };
}

describe('Idempotency-Key', () => {
  it('creates one book when the first answer is lost', async () => {
    const { create, holdReply, bookCount } = start();
    holdReply('POST /api/books').disconnect();
    await expect(create('a')).rejects.toThrow(TypeError);
    expect(await create('a')).toMatchObject({ id: 11, title: 'Once' });
    expect(bookCount()).toBe(11);
  });

  it('gives requests that come together the same answer', async () => {
    const { create, bookCount } = start();
    const made = await Promise.all([create('a'), create('a'), create('a')]);
    expect(made.map(({ id }) => id)).toEqual([11, 11, 11]);
    expect(bookCount()).toBe(11);
  });

  it('acts on each new key, and on each request without one', async () => {
    const { create, bookCount } = start();
    for (const key of ['a', 'b', undefined, undefined]) await create(key);
    expect(bookCount()).toBe(14);
  });

  it('does not undo a later edit with the repeat of an earlier one', async () => {
    const { api, database } = start();
    const first = await api.withKey('a').editBook(1, { title: 'First' }, signal);
    await api.withKey('b').editBook(1, { title: 'Second' }, signal);
    expect(await api.withKey('a').editBook(1, { title: 'First' }, signal)).toEqual(first);
    expect(database.row(1).title).toBe('Second');
  });

  it('answers a repeated deletion as it did the first, not with a 404', async () => {
    const { api } = start();
    await api.withKey('a').deleteBook(1, signal);
    await expect(api.withKey('a').deleteBook(1, signal)).resolves.toBeUndefined();
    await expect(api.withKey('b').deleteBook(1, signal)).rejects.toMatchObject({ status: 404 });
  });

  it('repeats a refusal, even once its cause has gone', async () => {
    const { api, create } = start();
    const like = (key: string) => api.withKey(key).setLiked(11, true, signal);
    await expect(like('a')).rejects.toMatchObject({ status: 404 });
    await create(undefined);
    await expect(like('a')).rejects.toMatchObject({ status: 404 });
    expect(await like('b')).toMatchObject({ isFavorite: true });
  });

  it('keeps a key free after a failure that changed nothing', async () => {
    const { create, controls } = start();
    controls.set({ failureRate: 1 });
    await expect(create('a')).rejects.toMatchObject({ status: 503 });
    controls.set({ failureRate: 0 });
    expect(await create('a')).toMatchObject({ id: 11 });
  });

  it('refuses an empty key, and one that was used for another request', async () => {
    const { api, create, bookCount } = start();
    await create('a');
    await expect(create('a', { title: 'Twice' })).rejects.toMatchObject({ status: 422 });
    await expect(api.withKey('a').deleteBook(1, signal)).rejects.toMatchObject({ status: 422 });
    await expect(create('')).rejects.toMatchObject({ status: 400 });
    expect(bookCount()).toBe(11);
  });
});
