import { provider } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { FIVE_MINUTES, authors, book, books, changesOf, heard, ids, loaded, open, tick } from './support.js';

describe('entity', () => {
  it('follows one entity from before it is known until it returns', async () => {
    const container = open();
    const values = heard(container, books.entity('1'));
    await tick();
    await loaded(container, books, [book(1, { author: { id: 1 } }), book(2)]);
    books.update(container, 2, { likes: 1 });
    authors.update(container, 1, { name: 'Ann' });
    books.remove(container, 1);
    await tick(2 * FIVE_MINUTES);
    books.put(container, book(1));
    expect(values).toEqual([
      book(1, { author: { id: 1 } }),
      book(1, { author: { id: 1, name: 'Ann' } }),
      undefined,
      book(1),
    ]);
  });

  it('is current when it is only read, inside a batch too', () => {
    const container = open();
    expect(container.read(books.entity(1))).toBeUndefined();
    container.batch(() => {
      const stored = books.put(container, book(1));
      expect(container.read(books.entity(1))).toBe(stored);
    });
  });

  it('gives a paused listener the latest value once', () => {
    const container = open();
    const listener = vi.fn();
    const subscription = container.listen(books.entity(1), listener);
    subscription.pause();
    for (const likes of [1, 2]) books.put(container, book(1, { likes }));
    subscription.resume();
    expect(listener.mock.calls).toEqual([[book(1, { likes: 2 }), undefined]]);
  });
});

describe('all', () => {
  it('lists what is held, once for each batch', async () => {
    const container = open();
    const values = heard(container, books.all);
    container.listen(books.entity(9), () => {});
    await loaded(container, books, [book(1), book(2)]);
    container.batch(() => {
      books.remove(container, 1);
      books.put(container, book(3));
    });
    books.put(container, book(3));
    expect(values.map(ids)).toEqual([
      [1, 2],
      [2, 3],
    ]);
  });

  it('keeps its array when nothing that it shows has changed', () => {
    const container = open();
    books.put(container, book(1));
    const values = heard(container, books.all);
    books.remove(container, 404);
    expect(values).toEqual([]);
  });

  it('can be derived from', () => {
    const container = open();
    const totals = heard(
      container,
      provider((ref) => ref.watch(books.all).reduce((sum, { likes = 0 }) => sum + likes, 0)),
    );
    books.put(container, [book(1, { likes: 1 }), book(2, { likes: 2 })]);
    books.update(container, 1, { title: 'Edited' });
    books.update(container, 1, { likes: 5 });
    expect(totals).toEqual([3, 7]);
  });
});

describe('changes', () => {
  it("gives each batch's changes, from the first value to the last", async () => {
    const container = open();
    const batches = changesOf(container, books);
    await loaded(container, books, [book(1), book(2)]);
    container.batch(() => {
      for (const likes of [1, 2]) books.update(container, '1', { likes });
      books.remove(container, 2);
    });
    expect(batches).toMatchObject([
      [1, 2].map((id) => ({ id, type: 'added', source: 'load', value: book(id), previous: undefined })),
      [
        { id: 1, type: 'updated', source: 'write', value: { likes: 2 }, previous: book(1) },
        { id: 2, type: 'removed', source: 'write', value: undefined, previous: book(2) },
      ],
    ]);
  });

  it('tells of the removal of an unknown id once, under the id that was given', () => {
    const container = open();
    const batches = changesOf(container, books);
    books.remove(container, '404');
    books.remove(container, '404');
    expect(batches).toMatchObject([[{ id: '404', type: 'removed', previous: undefined }]]);
  });

  it('emits when the providers already show the change', async () => {
    const container = open();
    const list = await loaded(container, books, [book(1)]);
    const seen: unknown[] = [];
    books.changes(container).subscribe(() => seen.push(list.value[0]!.likes));
    books.update(container, 1, { likes: 1 });
    expect(seen).toEqual([1]);
  });

  it('stops on unsubscribing, outlasts a reset, and completes on disposal', () => {
    const container = open();
    const [left, next, complete] = [vi.fn(), vi.fn(), vi.fn()];
    books.changes(container).subscribe(left).unsubscribe();
    books.changes(container).subscribe({ next, complete });
    container.reset();
    books.put(container, book(1));
    container.dispose();
    expect([left, next, complete].map(({ mock }) => mock.calls.length)).toEqual([0, 1, 1]);
  });
});
