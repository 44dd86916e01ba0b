import { describe, expect, it } from 'vitest';
import { authors, books, ids, isFavorite, liked, loaded, loading, open } from './support.js';

describe('where with a comparator', () => {
  const byLikes = books.where(isFavorite, { insert: (a, b) => a.likes! - b.likes! });

  it('sorts newcomers in, and moves rows when they change', async () => {
    const container = open();
    const list = await loaded(container, byLikes, [liked(1, 10), liked(2, 20)]);
    books.put(container, [liked(3, 15), liked(4, 30), liked(5, 0)]);
    expect(ids(list.value)).toEqual([5, 1, 3, 2, 4]);
    books.update(container, 1, { likes: 25 });
    expect(ids(list.value)).toEqual([5, 3, 2, 1, 4]);
    books.put(container, [liked(5, 40), liked(4, 1), liked(2, 50)]);
    expect(ids(list.value)).toEqual([4, 3, 1, 5, 2]);
  });

  it('leaves a row among its equals when another field changes', async () => {
    const container = open();
    const list = await loaded(container, byLikes, [liked(1), liked(2), liked(3)]);
    books.update(container, 1, { title: 'Edited' });
    expect(ids(list.value)).toEqual([1, 2, 3]);
  });

  it('sorts rows that also hold an entity of another group', async () => {
    const container = open();
    const sorted = books.at('book').where(isFavorite, { insert: (a, b) => a.likes! - b.likes! });
    const rows = [liked(1, 10), liked(2, 20), liked(3, 30)].map((each) => ({
      reader: { id: 1 },
      book: each,
    }));
    const list = await loaded(container, [authors.at('reader'), sorted], rows);
    books.update(container, 3, { likes: 15 });
    expect(list.value.map((row) => row.book.id)).toEqual([1, 3, 2]);
  });

  it('sorts an older answer by what changed while it loaded', async () => {
    const container = open();
    const list = await loaded(container, byLikes, [liked(1, 10), liked(2, 20)]);
    list.refetch();
    books.update(container, 1, { likes: 30 });
    await list.answer([liked(1, 10), liked(2, 20)]);
    expect(ids(list.value)).toEqual([2, 1]);
  });

  it('sorts an older answer by a newer value that a fetch showed first', async () => {
    const container = open();
    const list = loading(container, byLikes);
    await loaded(container, books, liked(1, 30));
    await list.answer([liked(1, 10), liked(2, 20)]);
    expect(list.value.map(({ likes }) => likes)).toEqual([20, 30]);
  });
});
