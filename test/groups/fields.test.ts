import { group, provider, stateProvider } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { book, books, changesOf, heard, ids, loaded, open, type Book } from './support.js';

describe('identity', () => {
  it('takes a number, its text and its bigint for one entity, whose id keeps its first type', async () => {
    const container = open();
    const list = await loaded(container, books, [book(7)]);
    const detail = await loaded(container, books, book('7'));
    books.update(container, 7n, { title: 'Edited' });
    expect(detail.value).toEqual({ id: 7, title: 'Edited' });
    expect(list.value[0]).toBe(detail.value);
    expect(books.keyOf(container, book('7'))).toBe(books.keyOf(container, book(7n)));
  });

  it('tells apart ids that only look alike', async () => {
    const container = open();
    const all = [0, '', '00', ' ', 1, '1.0', '01', '1e0', 'NaN', 'null', 2 ** 53, 2n ** 53n + 1n];
    const list = await loaded(
      container,
      books,
      all.map((id) => book(id)),
    );
    all.forEach((id, likes) => books.update(container, id, { likes }));
    expect(list.value).toEqual(all.map((id, likes) => book(id, { likes })));
    expect(books.get(container, '9007199254740993')?.likes).toBe(all.length - 1);
  });

  it('keeps groups apart, even under one name, and containers too', async () => {
    const [container, other] = [open(), open()];
    const namesake = group<Book>('books');
    await loaded(container, books, [book(5)]);
    const views = [await loaded(container, namesake, [book(5)]), await loaded(other, books, [book(5)])];
    books.update(container, 5, { title: 'Edited' });
    expect(views.map(({ value }) => value)).toEqual([[book(5)], [book(5)]]);
  });

  it('reads the id from a named field or a function', async () => {
    const container = open();
    const byIsbn = group<{ isbn: string; likes: number }>('byIsbn', { id: 'isbn' });
    const seats = group<{ row: string; seat: number; isFree: boolean }>('seats', {
      id: ({ row, seat }) => row + seat,
    });
    const shelf = await loaded(container, byIsbn, [{ isbn: 'x', likes: 0 }]);
    const hall = await loaded(container, seats, [{ row: 'A', seat: 1, isFree: true }]);
    byIsbn.update(container, 'x', { likes: 1 });
    seats.update(container, 'A1', { isFree: false });
    expect([shelf.value[0]!.likes, hall.value[0]!.isFree]).toEqual([1, false]);
  });

  it("reads the id through a class's method, or from related entities", () => {
    class Seat {
      constructor(
        readonly row: string,
        readonly isFree: boolean,
      ) {}
      key() {
        return this.row;
      }
    }
    const container = open();
    const loans = group<any>('loans', {
      id: (loan) => `loan of ${loan.book.id}`,
      relations: { book: books },
    });
    loans.put(container, { book: book(1), days: 1 });
    expect(loans.update(container, 'loan of 1', { days: 2 })).toEqual({ book: book(1), days: 2 });
    const seats = group<Seat>('seats', { id: (seat) => seat.key() });
    seats.put(container, new Seat('A', true));
    expect(seats.update(container, 'A', { isFree: false })?.isFree).toBe(false);
  });

  it('tells only the holders of one row in 10,000, and keeps every other row', async () => {
    const container = open();
    const rows = Array.from({ length: 10_000 }, (_, id) => book(id));
    const long = await loaded(container, books, rows);
    const other = await loaded(container, books, rows.slice(0, 50));
    const before = long.value;
    books.update(container, 5000, { title: 'Edited' });
    expect(ids(long.value.filter((row, index) => row !== before[index]))).toEqual([5000]);
    expect(long.listener).toHaveBeenCalledTimes(1);
    expect(other.listener).not.toHaveBeenCalled();
  });

  it('never shows a derived provider one holder changed and another not', async () => {
    const container = open();
    const list = await loaded(container, books, [book(1)]);
    const detail = await loaded(container, books, book(1));
    const titles = heard(
      container,
      provider((ref) =>
        [
          ref.watch(list.provider).value?.[0]?.title,
          ref.watch(detail.provider).value?.title,
          ref.watch(books.entity(1))?.title,
        ].join(),
      ),
    );
    books.update(container, 1, { title: 'A' });
    await detail.reload(book(1, { title: 'B' }));
    expect(titles).toEqual(['A,A,A', 'B,B,B']);
  });
});

describe('merging fields', () => {
  it("takes a snippet's new title and keeps the detail's summary", async () => {
    const container = open();
    const detail = await loaded(container, books, book(1, { summary: 'Long' }));
    await loaded(container, books, [{ id: 1, title: 'New' }]);
    expect(detail.value).toEqual({ id: 1, title: 'New', summary: 'Long' });
    expect(detail.listener).toHaveBeenCalledTimes(1);
  });

  it('takes undefined for silence and null for a value', async () => {
    const container = open();
    const detail = await loaded(container, books, book(1, { summary: 'Long' }));
    await detail.reload({ id: 1, title: undefined, summary: null });
    books.put(container, { id: 1, title: undefined });
    expect(detail.value).toStrictEqual(book(1, { summary: null }));
  });

  it.each<[string, any]>([
    ['an undefined field', { summary: undefined }],
    ['a recipe that assigns undefined', (draft: Book) => void (draft.summary = undefined)],
    ['a recipe that deletes', (draft: Book) => void delete draft.summary],
    ['a recipe that returns less', ({ summary, ...rest }: Book) => rest],
  ])('clears a field in an update by %s', async (_, change) => {
    const container = open();
    const detail = await loaded(container, books, book(1, { summary: 'Long' }));
    expect(books.update(container, 1, change)).toEqual(book(1));
    expect(detail.value).toEqual(book(1));
  });

  it('replaces an object or an array whole', async () => {
    const detail = await loaded(open(), books, book(1, { size: { width: 1, height: 2 }, tags: ['a', 'b'] }));
    await detail.reload(book(1, { size: { width: 3 }, tags: ['c'] }));
    expect(detail.value).toEqual(book(1, { size: { width: 3 }, tags: ['c'] }));
  });

  it('joins two mentions of an entity in one answer', async () => {
    const list = await loaded<Book[]>(open(), books, [
      { id: 1, title: 'T' },
      { id: 1, likes: 2 },
    ]);
    expect(list.value[0]).toEqual({ id: 1, title: 'T', likes: 2 });
    expect(list.value[1]).toBe(list.value[0]);
  });

  it('tells nobody of equal content', async () => {
    const container = open();
    const make = () =>
      book(1, { at: new Date(5), deep: { list: [{ ratio: NaN }] }, author: { id: 1, name: 'Ann' } });
    const list = await loaded(container, books, [make()]);
    const batches = changesOf(container, books);
    books.put(container, make());
    books.update(container, 1, make());
    books.update(container, 1, () => {});
    await loaded(container, books, make());
    expect(list.listener).not.toHaveBeenCalled();
    expect(batches).toEqual([]);
  });

  it('takes NaN for equal to itself when only a relation is reloaded', async () => {
    const container = open();
    const list = await loaded(container, books, [book(1, { likes: NaN, author: { id: 1 } })]);
    const before = list.value;
    await list.reload([book(1, { likes: NaN, author: { id: 1 } })]);
    expect(list.value).toBe(before);
  });

  it('returns from put the entities as they now show', async () => {
    const container = open();
    const detail = await loaded(container, books, book(1, { summary: 'Long' }));
    expect(books.put(container, { id: 1, title: 'New' })).toBe(detail.value);
    expect(books.put(container, [{ id: 1 }, book(2)])).toEqual([detail.value, book(2)]);
    expect(books.put(container, [])).toEqual([]);
  });

  it('takes the same from an update of plain values as from one that also has an object', () => {
    const container = open();
    books.put(
      container,
      [1, 2].map((id) => book(id, { summary: 'Long', likes: 1, tags: ['a'] })),
    );
    const change = JSON.parse('{ "__proto__": 1, "likes": null, "pages": 9 }');
    change.summary = undefined;
    const plain = books.update(container, 1, change);
    const mixed = books.update(container, 2, { ...change, tags: ['a'] });
    change.pages = 0;
    const expected = [
      ['likes', null],
      ['tags', ['a']],
      ['__proto__', 1],
      ['pages', 9],
    ];
    expect([plain, mixed].map((each) => Object.entries(each!).slice(2))).toEqual([expected, expected]);
  });

  it('does nothing for an update of an unknown id', () => {
    const container = open();
    const recipe = vi.fn();
    expect(books.update(container, 1, { title: 'Edited' })).toBeUndefined();
    expect(books.update(container, 1, recipe)).toBeUndefined();
    expect(recipe).not.toHaveBeenCalled();
    expect(container.read(books.all)).toEqual([]);
  });
});

describe('merge', () => {
  interface Post {
    id: number;
    counts?: Record<string, number> | null;
  }
  const posts = group<Post>('posts', { merge: { counts: (held, incoming) => ({ ...held, ...incoming }) } });

  it('combines what loads and puts bring', async () => {
    const container = open();
    const view = await loaded<Post>(container, posts, { id: 1, counts: { likes: 1 } });
    await loaded(container, posts, [
      { id: 1, counts: { views: 2 } },
      { id: 1, counts: { likes: 3 } },
      { id: 1 },
    ]);
    posts.put(container, { id: 1, counts: { shares: 4 } });
    expect(view.value.counts).toEqual({ likes: 3, views: 2, shares: 4 });
  });

  it('changes nothing when the result is equal', async () => {
    const container = open();
    const view = await loaded<Post>(container, posts, { id: 1, counts: { likes: 1, views: 2 } });
    posts.put(container, { id: 1, counts: { views: 2 } });
    expect(view.listener).not.toHaveBeenCalled();
  });

  it('is not used by an update or an assignment', () => {
    const container = open();
    const post = stateProvider((): Post => ({ id: 1, counts: { likes: 1 } }), { group: posts });
    container.read(post);
    expect(posts.update(container, 1, { counts: { views: 2 } })?.counts).toEqual({ views: 2 });
    container.set(post, { id: 1, counts: { shares: 3 } });
    expect(container.read(post).counts).toEqual({ shares: 3 });
  });

  it('is given a held null, also between two mentions in one answer', () => {
    const container = open();
    posts.put(container, { id: 1, counts: null });
    expect(posts.put(container, { id: 1, counts: { likes: 1 } }).counts).toEqual({ likes: 1 });
    const nullable = group<Post>('nullable', {
      merge: { counts: (held, incoming) => incoming && { ...held, ...incoming } },
    });
    nullable.put(container, { id: 1, counts: { likes: 1 } });
    nullable.put(container, [
      { id: 1, counts: null },
      { id: 1, counts: { views: 2 } },
    ]);
    expect(nullable.get(container, 1)?.counts).toEqual({ views: 2 });
  });

  it('can append to a relation, whose rows stay linked', async () => {
    const container = open();
    const shelves = group<{ id: number; rows: Book[] }>('shelves', {
      relations: { rows: books },
      merge: { rows: (held, incoming) => [...held, ...incoming] },
    });
    const shelf = await loaded(container, shelves, { id: 1, rows: [book(1)] });
    shelves.put(container, { id: 1, rows: [book(2)] });
    books.update(container, 1, { likes: 1 });
    expect(shelf.value.rows).toEqual([book(1, { likes: 1 }), book(2)]);
  });
});
