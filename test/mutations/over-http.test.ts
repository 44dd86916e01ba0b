import { asyncProvider, group, mutation } from 'headwaters';
import { describe, expect, it } from 'vitest';
import type { Author, Book, BookChanges, Id } from '../../examples/books/data/types.js';
import { startServer } from '../support/server.js';
import { record, steps, strictContainer } from './harness.js';

const LIST = 'GET /api/books';
const LIKE = 'PUT /api/books/1/like';
const EDIT = 'PATCH /api/books/1';
const both = (...values: unknown[]) => ({ list: values, detail: values });

describe.each(['with', 'without'])('over HTTP, %s versions', (mode) => {
  const authors = group<Author>('authors');
  const books = group<Book>('books', {
    relations: { author: authors },
    version: ({ version }) => (mode === 'with' ? version : undefined),
  });
  const write = mutation<unknown>();

  async function open() {
    const server = startServer({ size: 6 });
    const { api } = server;
    const container = strictContainer();
    const list = asyncProvider((ref) => api.homePage(1, ref.signal), { group: books.at('items') });
    const detail = asyncProvider((ref) => api.book(1, ref.signal), { group: books });
    const [, original] = await Promise.all([container.read(list.future), container.read(detail.future)]);
    const [lists, details] = [record(container, list), record(container, detail)];

    return {
      server,
      container,
      original,
      like: (id: Id = 1) =>
        write.run(container, async (tx) => {
          books.update(tx.optimistic, id, (book) => {
            book.isFavorite = true;
            book.likes += 1;
          });
          books.put(tx, await api.setLiked(id, true, tx.signal));
        }),
      edit: (changes: BookChanges) =>
        write.run(container, async (tx) => {
          books.update(tx.optimistic, 1, changes);
          books.put(tx, await api.editBook(1, changes, tx.signal));
        }),
      remove: (id: Id) =>
        write.run(container, async (tx) => {
          books.remove(tx.optimistic, id);
          await api.deleteBook(id, tx.signal);
        }),
      /** Lets the server read the list now, and gives the function that delivers that answer. */
      async refetchSlowly() {
        const hold = server.holdReply(LIST);
        const answered = container.refresh(list.future);
        await hold.arrived;
        return () => (hold.release(), answered);
      },
      seen: (field: keyof Book) => ({
        list: steps(lists.map(({ value }) => value?.items.find(({ id }) => id === 1)?.[field])),
        detail: steps(details.map(({ value }) => value?.[field])),
      }),
      seenIds: () => steps(lists.map(({ value }) => value?.items.map(({ id }) => id).join(''))),
    };
  }

  it('a late list answer does not undo a like', async () => {
    const { refetchSlowly, like, seen } = await open();
    const deliver = await refetchSlowly();
    await like();
    await deliver();
    expect(seen('isFavorite')).toEqual(both(false, true));
  });

  it('nor does one that the server read while the like was on its way', async () => {
    const { server, refetchSlowly, like, seen } = await open();
    const hold = server.holdRequest(LIKE);
    const liking = like();
    const deliver = await refetchSlowly();
    hold.release();
    await liking;
    await deliver();
    expect(seen('isFavorite')).toEqual(both(false, true));
  });

  it('a refetch that already has the like does not count it twice', async () => {
    const { server, refetchSlowly, like, seen, original } = await open();
    const hold = server.holdReply(LIKE);
    const liking = like();
    await hold.arrived;
    const deliver = await refetchSlowly();
    await deliver();
    hold.release();
    await liking;
    expect(seen('likes')).toEqual(both(original.likes, original.likes + 1));
  });

  it('the first of two likes is refused, and the second counts', async () => {
    const { server, like, seen, original } = await open();
    const holds = [server.holdRequest(LIKE), server.holdRequest(LIKE)] as const;
    const first = like();
    await holds[0].arrived;
    const second = like();
    holds[0].fail(503);
    await expect(first).rejects.toMatchObject({ status: 503 });
    holds[1].release();
    await second;
    expect(seen('likes')).toEqual(both(...[0, 1, 2, 1].map((more) => original.likes + more)));
  });

  it.each(['fail', 'disconnect', 'release'] as const)('a like outlives a slower edit (%s)', async (end) => {
    const { server, like, edit, seen, original } = await open();
    const hold = server.holdRequest(EDIT);
    const editing = edit({ title: 'New' });
    await like();
    hold[end]();
    await Promise.allSettled([editing]);
    expect(seen('title')).toEqual(
      both(original.title, 'New', ...(end === 'release' ? [] : [original.title])),
    );
    expect(seen('isFavorite')).toEqual(both(false, true));
  });

  it('the first of two edits does not come back with its late reply', async () => {
    const { server, edit, seen, original } = await open();
    const hold = server.holdReply(EDIT);
    const first = edit({ title: 'A' });
    await hold.arrived;
    await edit({ title: 'B' });
    hold.release();
    await first;
    expect(seen('title')).toEqual(both(original.title, 'A', 'B'));
  });

  it('a refused deletion returns, and an accepted one survives a late list answer', async () => {
    const { server, refetchSlowly, remove, seenIds } = await open();
    const deliver = await refetchSlowly();
    server.failNext('DELETE /api/books/3', 403);
    await expect(remove(3)).rejects.toMatchObject({ status: 403 });
    await remove(1);
    await deliver();
    expect(seenIds()).toEqual(['123456', '12456', '123456', '23456']);
    expect(server.requests(LIST)).toHaveLength(2);
  });

  it('a book that is liked while the favourites first load is among them', async () => {
    const { server, container, like } = await open();
    const favourites = asyncProvider((ref) => server.api.favourites(null, ref.signal), {
      group: books.at('items').where((book) => book.isFavorite),
    });
    const hold = server.holdReply('GET /api/favourites');
    const loading = container.read(favourites.future);
    await hold.arrived;
    await like(2);
    hold.release();
    expect((await loading).items.map(({ id }) => id)).toEqual([2, 5]);
  });

  it("a reset aborts a run's request", async () => {
    const { server, container, like, seen } = await open();
    const hold = server.holdRequest(LIKE);
    const liking = like();
    await hold.arrived;
    container.reset();
    await expect(liking).rejects.toMatchObject({ name: 'AbortError' });
    await expect.poll(() => seen('isFavorite')).toEqual(both(false, true, undefined, false));
  });
});
