import { group, provider, stateProvider } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { authors, book, books, ids, loaded, open, type Book } from './support.js';

const edited = book(1, { title: 'Edited' });

const shapes: [string, any, (first: Book, second: Book) => unknown][] = [
  ['one entity', books, (first) => first],
  ['an array', books, (first, second) => [first, second]],
  ['an array with gaps', books, (first, second) => [null, first, undefined, second]],
  ['an array that repeats an entity', books, (first, second) => [first, second, { ...first }]],
  ['nested arrays', books, (first, second) => [[second], [], [[first]]]],
  ['a set', books, (first, second) => new Set([first, second])],
  [
    'a map',
    books,
    (first, second) =>
      new Map([
        ['a', first],
        ['b', second],
      ]),
  ],
  [
    'a map of arrays',
    books,
    (first, second) =>
      new Map([
        [1, [first]],
        [2, [second]],
      ]),
  ],
  [
    'the keys of a map',
    books.asKeys(),
    (first, second) =>
      new Map([
        [first, { count: 2 }],
        [second, { count: 1 }],
      ]),
  ],
  ['a record', books.asRecord(), (first, second) => ({ id: first, other: second, none: null })],
  ['a record of arrays', books.asRecord(), (first, second) => ({ read: [first], unread: [second] })],
  [
    'an envelope',
    books.at('items'),
    (first, second) => ({ items: [first, second], meta: { total: 2 }, at: new Date(5) }),
  ],
  [
    'a deep path',
    books.at('data.shelf.top'),
    (first) => ({ data: { shelf: { top: first, size: 1 }, more: [1] } }),
  ],
  [
    'a path across arrays',
    books.at('hits.book'),
    (first, second) => ({ hits: [{ book: first, rank: 1 }, { book: second }, { book: null }, {}] }),
  ],
  ['an array of envelopes', books.at('items'), (first, second) => [{ items: [second] }, { items: [first] }]],
  ['a record under a path', books.at('byName').asRecord(), (first) => ({ byName: { first }, total: 1 })],
  ['keys under a path', books.at('cart').asKeys(), (first) => ({ cart: new Map([[first, 3]]) })],
  [
    'rows with local fields',
    books.local('score'),
    (first, second) => [
      { ...first, score: 1 },
      { ...second, score: 2 },
    ],
  ],
  [
    'two paths',
    [books.at('top'), books.at('rest')],
    (first, second) => ({ top: first, rest: [second, first] }),
  ],
];

describe.each(shapes)('a binding to %s', (_, binding, make) => {
  it('exposes what was loaded, then an update with one notification and no request', async () => {
    const container = open();
    const view = await loaded(container, binding, make(book(1), book(2)));
    expect(view.value).toStrictEqual(make(book(1), book(2)));
    books.update(container, 1, { title: 'Edited' });
    expect(view.value).toStrictEqual(make(edited, book(2)));
    expect(view.listener).toHaveBeenCalledTimes(1);
    expect(view.requests).toHaveLength(1);
  });

  it('keeps its value through an equal refetch, before and after an update', async () => {
    const container = open();
    const view = await loaded(container, binding, make(book(1), book(2)));
    const first = view.value;
    await view.reload(make(book(1), book(2)));
    expect(view.value).toBe(first);
    books.update(container, 1, { title: 'Edited' });
    const second = view.value;
    await view.reload(make(edited, book(2)));
    expect(view.value).toBe(second);
  });

  it("leaves the caller's value and its own earlier value as they were", async () => {
    const container = open();
    const response = make(book(1), book(2));
    const view = await loaded(container, binding, response);
    const earlier = view.value;
    books.update(container, 1, { title: 'Edited' });
    books.remove(container, 2);
    expect(response).toStrictEqual(make(book(1), book(2)));
    expect(earlier).toStrictEqual(response);
    expect(Object.isFrozen(response)).toBe(false);
  });
});

describe('bindings', () => {
  it.each([null, undefined, {}, { items: null }, { items: undefined }, { items: [] }])(
    'accept %j',
    async (value) => {
      const view = await loaded(open(), books.at('items'), value);
      expect(view.state.status).toBe('data');
      expect(view.value).toStrictEqual(value);
    },
  );

  it('follow several groups in one value', async () => {
    const container = open();
    const bindings = [books.at('hits.book'), authors.at('hits.editor'), authors.at('top')];
    const view = await loaded(container, bindings, {
      hits: [{ book: book(1), editor: { id: 1, name: 'Ed' } }],
      top: { id: 1 },
    });
    authors.update(container, 1, { name: 'Eddie' });
    const eddie = { id: 1, name: 'Eddie' };
    expect(view.value).toEqual({ hits: [{ book: book(1), editor: eddie }], top: eddie });
    expect(view.listener).toHaveBeenCalledTimes(1);
  });

  it('tell apart equal ids of two groups that a refetch puts in the same place', async () => {
    const container = open();
    const bindings = [books.at('books'), authors.at('authors')];
    const page = await loaded<object>(container, bindings, { books: [book(1)], authors: [] });
    await page.reload({ books: [], authors: [{ id: 1, name: 'Woolf' }] });
    expect(page.value).toEqual({ books: [], authors: [{ id: 1, name: 'Woolf' }] });
  });

  it('take a row that is refetched under a replaced id for a new entity', async () => {
    const container = open();
    const list = await loaded(container, books, [book('draft')]);
    books.put(container, book(7), { replaces: 'draft' });
    await list.reload([book('draft', { likes: 3 })]);
    expect(list.value).toEqual([{ id: 'draft', title: 'Book draft', likes: 3 }]);
  });

  it("follow one group in a map's keys and another in its values", () => {
    const container = open();
    const byAuthor = provider(() => new Map([[{ id: 1, name: 'Ann' }, book(1)]]), {
      group: [authors.asKeys(), books],
    });
    container.listen(byAuthor, () => {});
    authors.update(container, 1, { name: 'Anne' });
    books.update(container, 1, { title: 'Edited' });
    expect([...container.read(byAuthor)]).toEqual([[{ id: 1, name: 'Anne' }, edited]]);
  });

  it('keep the identity of the parts that an update does not reach', async () => {
    const container = open();
    const view = await loaded(container, books.at('rows.items'), {
      rows: [{ items: [book(1)] }, { items: [book(2)] }],
      meta: {},
    });
    const before = view.value;
    books.update(container, 1, { title: 'Edited' });
    expect(view.value.rows[1]).toBe(before.rows[1]);
    expect(view.value.meta).toBe(before.meta);
  });

  it('update each place of an entity, wherever another list has it and after its rows have moved', async () => {
    const container = open();
    const orders = [[1, 2, 3], [3, 1], [2, 1, 2, 3, 1], [2]];
    const lists: { value: Book[]; reload(rows: Book[]): Promise<void> }[] = [];
    for (const order of orders)
      lists.push(
        await loaded(
          container,
          books,
          order.map((id) => book(id)),
        ),
      );
    const likesShown = () => lists.map(({ value }) => value.map(({ likes }) => likes));

    for (const id of [1, 2, 3]) books.update(container, id, { likes: id });
    expect(likesShown()).toEqual(orders);
    await lists[0]!.reload([book(2), book(3), book(1)]);
    books.remove(container, 2);
    for (const id of [1, 3]) books.update(container, id, { likes: id * 10 });
    expect(likesShown()).toEqual([[30, 10], [30, 10], [10, 30, 10], []]);
  });

  it('show a refetch that changes only the order, or only the rest of the value', async () => {
    const view = await loaded<object>(open(), books.at('items'), { items: [book(1), book(2)], total: 2 });
    for (const next of [
      { items: [book(2), book(1)], total: 2 },
      { items: [book(2), book(1)], total: 3 },
      { items: [book(2), book(1)] },
      { items: null },
      { total: 0 },
      { items: [book(1)] },
    ]) {
      await view.reload(next);
      expect(view.value).toStrictEqual(next);
    }
  });

  it("show a refetch that changes only a map's keys or values", async () => {
    const container = open();
    const counts = await loaded(container, books.asKeys(), new Map([[book(1), 1]]));
    const named = await loaded(container, books, new Map([['a', book(1)]]));
    await counts.reload(new Map([[book(1), 2]]));
    await named.reload(new Map([['b', book(1)]]));
    expect([...counts.value.values(), ...named.value.keys()]).toEqual([2, 'b']);
  });

  it('keep the prototype of an envelope', async () => {
    class Shelf {
      constructor(readonly items: Book[]) {}
      get first() {
        return this.items[0];
      }
    }
    const container = open();
    const view = await loaded(container, books.at('items'), new Shelf([book(1)]));
    books.update(container, 1, { title: 'Edited' });
    expect(view.value.first).toEqual(edited);
  });

  it('are not changed by deriving another from them', async () => {
    const container = open();
    const base = books.at('items');
    base.local('title').where(() => true);
    const view = await loaded(container, base, { items: [book(1)] });
    books.update(container, 1, { title: 'Edited' });
    books.put(container, book(2));
    expect(view.value.items).toEqual([edited]);
  });
});

describe('local fields', () => {
  interface Item {
    id: number;
    name: string;
    price?: number;
  }
  const items = group<Item>('items');
  const priced = items.local('price');
  const pen = (price: number, name = 'Pen'): Item => ({ id: 1, name, price });

  it('stay with each list while the rest is shared', async () => {
    const container = open();
    const dollars = await loaded(container, priced, [pen(10)]);
    const euros = await loaded(container, priced, [pen(9)]);
    items.update(container, 1, { name: 'Quill' });
    expect([dollars.value, euros.value]).toEqual([[pen(10, 'Quill')], [pen(9, 'Quill')]]);
    expect(items.get(container, 1)).toStrictEqual({ id: 1, name: 'Quill' });
  });

  it('change with a refetch of their own list, which tells no other', async () => {
    const container = open();
    const dollars = await loaded(container, priced, [pen(10)]);
    const euros = await loaded(container, priced, [pen(9)]);
    await dollars.reload([pen(11)]);
    expect(dollars.value).toEqual([pen(11)]);
    expect(euros.listener).not.toHaveBeenCalled();
  });

  it('are not overwritten by a provider that shares a field of that name', async () => {
    const container = open();
    const dollars = await loaded(container, priced, [pen(10)]);
    const detail = await loaded(container, items, pen(99));
    expect([dollars.value[0], detail.value]).toEqual([pen(10), pen(99)]);
  });

  it('differ between two rows of one entity', async () => {
    const container = open();
    const offers = await loaded(container, priced, [pen(1), pen(2)]);
    items.update(container, 1, { name: 'Quill' });
    expect(offers.value).toEqual([pen(1, 'Quill'), pen(2, 'Quill')]);
  });

  it('do not spread when a row is put back or shown by another provider', async () => {
    const container = open();
    const dollars = await loaded(container, priced, [pen(10)]);
    items.put(container, dollars.value[0]!);
    await loaded(container, items, [...dollars.value]);
    expect(items.get(container, 1)).not.toHaveProperty('price');
  });

  it('do not spread when a row is given to update', async () => {
    const container = open();
    const dollars = await loaded(container, priced, [pen(10)]);
    items.update(container, 1, dollars.value[0]!);
    expect(items.get(container, 1)).not.toHaveProperty('price');
  });

  it('can be edited by assignment, and travel with their rows when these are reordered', () => {
    const container = open();
    const cart = stateProvider((): Item[] => [pen(1), { id: 2, name: 'Ink', price: 2 }], { group: priced });
    container.set(cart, ([first, second]) => [second!, { ...first!, price: 5 }]);
    expect(container.read(cart).map(({ price }) => price)).toEqual([2, 5]);
    expect(ids(container.read(cart))).toEqual([2, 1]);
    expect(items.get(container, 1)).not.toHaveProperty('price');
  });
});
