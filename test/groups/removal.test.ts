import { group, provider, stateProvider } from 'headwaters';
import { describe, expect, it } from 'vitest';
import {
  FIVE_MINUTES,
  authors,
  book,
  books,
  codeOf,
  ids,
  loaded,
  loading,
  open,
  tick,
  type Book,
} from './support.js';

const [one, two] = [book(1), book(2)];
const ann = { id: 1, name: 'Ann' };
const shelves = group<{ id: number; rows: Book[] }>('shelves', { relations: { rows: books } });

describe('remove', () => {
  describe.each<[string, any, unknown, unknown]>([
    ['an array', books, [one, two, one], [two]],
    ['nested arrays', books, [[one], [two, null]], [[], [two, null]]],
    ['a set', books, new Set([one, two]), new Set([two])],
    [
      'a map',
      books,
      new Map([
        ['a', one],
        ['b', two],
      ]),
      new Map([['b', two]]),
    ],
    ['a map of arrays', books, new Map([['a', [one]]]), new Map([['a', []]])],
    [
      "a map's keys",
      books.asKeys(),
      new Map([
        [one, 1],
        [two, 2],
      ]),
      new Map([[two, 2]]),
    ],
    ['a record', books.asRecord(), { a: one, b: two }, { b: two }],
    ['rows with local fields', books.local('title'), [one, two], [two]],
    [
      'a path across an array',
      books.at('hits.book'),
      { hits: [{ book: one }, { book: two }] },
      { hits: [{ book: two }] },
    ],
    [
      'a long path across an array',
      books.at('a.b'),
      [{ a: { b: one } }, { a: { b: two } }],
      [{ a: { b: two } }],
    ],
    [
      'an array within an element',
      books.at('rows.items'),
      { rows: [{ items: [one] }] },
      { rows: [{ items: [] }] },
    ],
    ['a single position', books.at('top'), { top: one, total: 1 }, { top: null, total: 1 }],
    ["a parent's array", shelves, { id: 1, rows: [one, two] }, { id: 1, rows: [two] }],
  ])('from %s', (_, binding, before, after) => {
    it('leaves no hole, with one notification', async () => {
      const container = open();
      const view = await loaded(container, binding, before);
      books.remove(container, '1');
      books.remove(container, 1);
      expect(view.value).toStrictEqual(after);
      expect(view.listener).toHaveBeenCalledTimes(1);
    });

    it('holds against an older load, for an unknown id too', async () => {
      const container = open({ defaults: { keepAlive: false } });
      const view = loading<unknown>(container, binding);
      books.remove(container, 1);
      await tick(2 * FIVE_MINUTES);
      await view.answer(before);
      expect(view.value).toStrictEqual(after);
      expect(books.get(container, 1)).toBeUndefined();
    });

    it('yields to a newer load', async () => {
      const container = open();
      const view = await loaded(container, binding, before);
      books.remove(container, 1);
      await view.reload(before);
      expect(view.value).toStrictEqual(before);
    });
  });

  it("makes a synchronous provider's whole value null, until it returns", () => {
    const container = open();
    const picked = provider((): Book | null => one, { group: books, keepAlive: true });
    container.read(picked);
    books.remove(container, 1);
    expect(container.read(picked)).toBeNull();
    books.put(container, one);
    expect(container.read(picked)).toEqual(one);
  });

  it('gives a detail the error entity-removed and no value, until it returns without its old fields', async () => {
    const container = open();
    const detail = await loaded(container, books, book(1, { summary: 'Long' }));
    books.remove(container, 1);
    expect(detail.state).toMatchObject({ status: 'error', hasValue: false, value: undefined });
    expect(codeOf(detail.state.error)).toBe('entity-removed');
    expect(await container.read(detail.provider.future).catch(codeOf)).toBe('entity-removed');
    await tick(2 * FIVE_MINUTES);
    books.put(container, one);
    expect(detail.state).toMatchObject({ status: 'data', error: undefined });
    expect(await container.read(detail.provider.future)).toEqual(one);
    expect(detail.requests).toHaveLength(1);
  });

  it('fails a detail, and its pending future, whose entity is removed while it loads', async () => {
    const container = open();
    const detail = loading<Book>(container, books, { retry: 3 });
    const outcome = container.read(detail.provider.future).catch(codeOf);
    books.remove(container, 1);
    await detail.answer(one);
    expect(await outcome).toBe('entity-removed');
    expect(detail.state).toMatchObject({ status: 'error', hasValue: false, isLoading: false });
  });

  it('shows no removed value while the detail refreshes, or after that fails', async () => {
    const container = open();
    const detail = await loaded(container, books, one);
    detail.refetch();
    books.remove(container, 1);
    expect(detail.state).toMatchObject({ hasValue: false, isLoading: true });
    await detail.fail('Not found');
    expect(detail.state).toMatchObject({ status: 'error', hasValue: false });
  });

  it('leaves a single relation its last value until a load replaces it', async () => {
    const container = open();
    const detail = await loaded(container, books, book(1, { author: ann }));
    authors.remove(container, 1);
    await tick(2 * FIVE_MINUTES);
    expect(detail.listener).not.toHaveBeenCalled();
    books.update(container, 1, (draft) => void (draft.likes = 1));
    expect(detail.value.author).toEqual(ann);
    expect(authors.get(container, 1)).toBeUndefined();
    await detail.reload(book(1, { author: null }));
    expect(detail.value.author).toBeNull();
  });

  it('does not leave a book without its author when an older load brings both', async () => {
    const container = open();
    await loaded(container, authors, [ann]);
    const list = loading(container, books);
    authors.remove(container, 1);
    await list.answer([book(1, { author: ann })]);
    expect(list.value[0]!.author).toEqual(ann);
    expect(authors.get(container, 1)).toBeUndefined();
  });

  it("does not return a row to a list or a parent's array when the entity comes back", async () => {
    const container = open();
    const late = loading<{ id: number; rows: Book[] }>(container, shelves);
    const list = await loaded(container, books, [one, two]);
    const shelf = await loaded(container, shelves, { id: 1, rows: [one, two] });
    books.remove(container, 1);
    await late.answer({ id: 2, rows: [one, two] });
    books.put(container, one);
    expect([list.value, shelf.value.rows, late.value.rows].map(ids)).toEqual([[2], [2], [2]]);
  });

  it('is not undone by an update, an old reference or a first synchronous build', async () => {
    const container = open();
    const basket = stateProvider(() => [one, two], { group: books });
    const before = container.read(basket);
    books.remove(container, 1);
    expect(books.update(container, 1, { likes: 1 })).toBeUndefined();
    expect(container.read(provider(() => [one], { group: books }))).toEqual([]);
    for (const wait of [0, 2 * FIVE_MINUTES]) {
      await tick(wait);
      container.set(basket, [...before]);
      expect(ids(container.read(basket))).toEqual([2]);
    }
  });

  it('keeps updating the rows that are left', async () => {
    const container = open();
    const list = await loaded(container, books, [one, two, book(3)]);
    container.batch(() => {
      books.remove(container, 1);
      books.update(container, 3, { likes: 1 });
    });
    expect(list.value).toEqual([two, book(3, { likes: 1 })]);
    expect(list.listener).toHaveBeenCalledTimes(1);
  });
});
