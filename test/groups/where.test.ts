import { group, stateProvider, streamProvider } from 'headwaters';
import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import {
  authors,
  book,
  books,
  heard,
  ids,
  isFavorite,
  liked,
  loaded,
  loading,
  open,
  tick,
  type Book,
} from './support.js';

const favourites = books.where(isFavorite);
const plain = (id: number) => book(id, { isFavorite: false });

describe('where', () => {
  it('adds a new entity to each list that it matches, and takes it out when it stops', async () => {
    const container = open();
    const all = await loaded(
      container,
      books.where(() => true),
      [plain(1)],
    );
    const list = await loaded<Book[]>(container, favourites, []);
    books.put(container, liked(2));
    expect([ids(all.value), ids(list.value)]).toEqual([[2, 1], [2]]);
    books.update(container, 2, { isFavorite: false });
    expect([ids(all.value), ids(list.value)]).toEqual([[2, 1], []]);
    expect(list.listener).toHaveBeenCalledTimes(2);
  });

  it.each([
    ['start', [2, 1]],
    ['end', [1, 2]],
    [false, [1]],
  ] as const)('places a newcomer by insert: %s', async (insert, expected) => {
    const container = open();
    const list = await loaded(container, books.where(isFavorite, { insert }), [liked(1)]);
    books.put(container, [liked(2), liked(2)]);
    books.put(container, liked(2, 5));
    expect(ids(list.value)).toEqual(expected);
    books.update(container, 1, { isFavorite: false });
    expect(ids(list.value)).not.toContain(1);
  });

  it('trusts a row that the server sent though it does not match, through other changes too', async () => {
    const container = open();
    const list = await loaded(container, favourites, [plain(1), book(2)]);
    books.update(container, 1, { title: 'Edited' });
    await loaded(container, books, plain(2));
    expect(ids(list.value)).toEqual([1, 2]);
  });

  it('trusts a snippet that the server sent against an older field that it lacks', async () => {
    const container = open();
    await loaded(container, books, book(1, { isArchived: true }));
    const active = await loaded(
      container,
      books.where((entity) => !entity.isArchived),
      [book(1)],
    );
    expect(ids(active.value)).toEqual([1]);
  });

  it('trusts rows that match by a local field', async () => {
    const cheap = books.local('price').where((entity) => (entity.price as number) < 10);
    const list = await loaded(open(), cheap, [book(1, { price: 5 })]);
    expect(ids(list.value)).toEqual([1]);
  });

  it('moves nothing when a fetch first shows an entity or a field, or an unrelated field changes', async () => {
    const container = open();
    const list = await loaded<Book[]>(container, favourites, []);
    await loaded(container, books, [liked(1), book(2)]);
    await loaded(container, books, liked(2));
    books.update(container, 1, { title: 'Edited' });
    books.put(container, liked(2));
    expect(list.listener).not.toHaveBeenCalled();
  });

  it('moves rows when a fetch shows that a known field changed', async () => {
    const container = open();
    const list = await loaded(container, favourites, [liked(1)]);
    const other = await loaded(container, books, [liked(1), plain(2)]);
    await other.reload([plain(1), liked(2)]);
    expect(ids(list.value)).toEqual([2]);
    expect(list.listener).toHaveBeenCalledTimes(1);
  });

  it("adds what a stream's later events first show, but not its first", async () => {
    const container = open();
    const events = new Subject<Book[]>();
    const list = await loaded<Book[]>(container, favourites, []);
    container.listen(
      streamProvider(() => events, { group: books }),
      () => {},
    );
    events.next([liked(1)]);
    events.next([liked(1), liked(2)]);
    expect(ids(list.value)).toEqual([2]);
  });

  it('follows a change in a related entity', async () => {
    const container = open();
    await loaded(container, books, [book(1, { author: { id: 1, country: 'AU' } })]);
    const list = await loaded<Book[]>(
      container,
      books.where(({ author }) => author?.country === 'NZ'),
      [],
    );
    authors.update(container, 1, { country: 'NZ' });
    expect(ids(list.value)).toEqual([1]);
    authors.update(container, 1, { country: 'AU' });
    expect(list.value).toEqual([]);
  });

  it.each<[string, string, (author: object) => unknown]>([
    ['a single relation', 'by', (author) => author],
    ['an array of relations', 'by', (author) => [author]],
    ['a dotted relation', 'by.author', (author) => ({ author })],
  ])('moves nothing when a fetch first shows a field of %s', async (_, path, wrap) => {
    const container = open();
    const papers = group<any>('papers', { relations: { [path]: authors } });
    await loaded(container, papers, [{ id: 1, by: wrap({ id: 1 }) }]);
    const list = await loaded(
      container,
      papers.where(({ by }) => JSON.stringify(by).includes('NZ')),
      [],
    );
    await loaded(container, authors, { id: 1, country: 'NZ' });
    expect(list.value).toEqual([]);
  });

  it('keeps a newcomer alive and current after its first holder has gone', async () => {
    const container = open({ defaults: { keepAlive: false } });
    const list = await loaded<Book[]>(container, favourites, []);
    books.put(container, liked(1));
    await tick();
    books.update(container, 1, { likes: 3 });
    expect(list.value).toEqual([liked(1, 3)]);
  });

  it.each<[string, any, unknown, unknown]>([
    ['a set', favourites, new Set([liked(1)]), new Set([liked(2)])],
    ['a map', favourites, new Map([[1, liked(1)]]), new Map([[2, liked(2)]])],
    ['a record', favourites.asRecord(), { 1: liked(1) }, { 2: liked(2) }],
    ['nested arrays', favourites, [[liked(1)], []], [[liked(2)], []]],
    [
      'an envelope',
      books.at('items').where(isFavorite),
      { items: [liked(1)], page: 1 },
      { items: [liked(2)], page: 1 },
    ],
    ['hits, which cannot be made up', books.at('book').where(isFavorite), [{ book: liked(1) }], []],
    [
      'two lists of one value',
      [books.at('yes').where(isFavorite), books.at('no').where((entity) => !isFavorite(entity))],
      { yes: [liked(1)], no: [] },
      { yes: [liked(2)], no: [liked(1)].map((row) => ({ ...row, isFavorite: false })) },
    ],
  ])('works in %s', async (_, binding, before, after) => {
    const container = open();
    const view = await loaded(container, binding, before);
    books.update(container, 1, { isFavorite: false });
    books.put(container, liked(2));
    expect(view.value).toEqual(after);
  });

  it("applies to the list's own assignments, with one notification each", () => {
    const container = open();
    const list = stateProvider(() => [liked(1), liked(2)], { group: favourites });
    const values = heard(container, list);
    container.set(list, (rows) => [...rows, liked(3)]);
    container.set(list, ([first, ...rest]) => [{ ...first!, isFavorite: false }, ...rest]);
    expect(values.map(ids)).toEqual([
      [1, 2, 3],
      [2, 3],
    ]);
  });

  it('reports a predicate that throws, and still updates every list', async () => {
    const errors: unknown[] = [];
    const container = open({ onError: (error) => errors.push(error) });
    const broken = books.where(({ title }) => title!.length > 0);
    const views = [
      await loaded(container, broken, [liked(1)]),
      await loaded(container, favourites, [liked(1)]),
    ];
    books.put(container, [liked(1, 5), { id: 2, isFavorite: true }, liked(3)]);
    expect(views.map(({ value }) => value.at(-1))).toEqual([liked(1, 5), liked(1, 5)]);
    expect(ids(views[1]!.value)).toHaveLength(3);
    expect(errors).toEqual([expect.any(TypeError)]);
    expect(ids(views[0]!.value)).toEqual([3, 1]);
  });
});

describe('where, while its list loads', () => {
  it.each([[[]], [[liked(2)]]])(
    'has a book favourited meanwhile once, when the answer is %j',
    async (rows) => {
      const container = open();
      await loaded(container, books, [plain(2)]);
      const list = loading(container, favourites);
      books.update(container, 2, { isFavorite: true });
      await tick();
      await list.answer([...rows, liked(1)]);
      expect(list.listener.mock.calls.map(([state]) => ids(state.value))).toEqual([[2, 1]]);
    },
  );

  it('lacks a book that was unfavourited meanwhile, or favourited and taken back', async () => {
    const container = open();
    await loaded(container, books, [liked(1), plain(2), plain(3)]);
    const list = loading(container, favourites);
    books.update(container, 1, { isFavorite: false });
    for (const id of [2, 3]) books.update(container, id, { isFavorite: true });
    books.update(container, 2, { isFavorite: false });
    books.remove(container, 3);
    await list.answer([liked(1)]);
    expect(list.value).toEqual([]);
  });

  it('lacks a row that a newer fetch has shown not to match', async () => {
    const container = open();
    const list = loading(container, favourites);
    await loaded(container, books, plain(1));
    await list.answer([liked(1)]);
    expect(list.value).toEqual([]);
  });

  it('believes an answer that started after the change', async () => {
    const container = open();
    const list = await loaded<Book[]>(container, favourites, []);
    books.put(container, liked(1));
    await list.reload([]);
    expect(list.value).toEqual([]);
  });

  it('shows no row that the group has freed meanwhile', async () => {
    const container = open({ defaults: { keepAlive: false } });
    const other = await loaded(container, books, [plain(1)]);
    other.refetch();
    const list = loading(container, favourites);
    await other.answer([liked(1)]);
    other.subscription.unsubscribe();
    await tick();
    await list.answer([]);
    books.put(container, liked(1, 5));
    expect(list.value).toEqual([liked(1, 5)]);
  });
});
