import { group, provider, stateProvider, streamProvider, type Container } from 'headwaters';
import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import {
  authors,
  book,
  books,
  changesOf,
  codeOf,
  codeThrownBy,
  loaded,
  loading,
  open,
  type Book,
} from './support.js';

const loose = books as any;
const edited = book(1, { title: 'Edited' });

describe('a value with no id', () => {
  it('fails its load with the provider, the path and the fix, keeps the rows and is not retried', async () => {
    const container = open();
    const home = await loaded<object>(
      container,
      books.at('items'),
      { items: [book(1)] },
      { name: 'home', retry: undefined },
    );
    await home.reload({ items: [edited, book(2), { title: 'No id' }] });
    expect(home.state).toMatchObject({ status: 'error', isLoading: false, value: { items: [book(1)] } });
    expect(codeOf(home.state.error)).toBe('missing-id');
    expect((home.state.error as Error).message).toMatch(/^home: .*items\[2\].*"id".*group\('books'\)/);
    expect(container.read(books.all)).toEqual([book(1)]);
  });

  it('is named by its path and group inside a relation', async () => {
    const view = await loaded(open(), books, [{ id: 1, author: { name: 'Ann' } }]);
    expect((view.state.error as Error).message).toMatch(/\[0\]\.author.*group\('authors'\)/);
  });

  it.each([[{ id: NaN }], [{ id: true }], [{ id: {} }], [7], ['text'], [false], [{ items: [] }]])(
    'is refused as %j',
    async (row) => {
      const view = await loaded(open(), books, [row]);
      expect(codeOf(view.state.error)).toBe('missing-id');
    },
  );

  it('makes no age: an older load still lands', async () => {
    const container = open();
    const slow = await loaded(container, books, [book(1)]);
    slow.refetch();
    await loaded(container, books, [edited, {}]);
    await slow.answer([book(1, { title: 'Newer' })]);
    expect(slow.value[0]!.title).toBe('Newer');
  });

  it('fails a stream, which keeps its last value', () => {
    const container = open();
    const events = new Subject<Book[]>();
    const subscription = container.listen(
      streamProvider(() => events, { group: books }),
      () => {},
    );
    events.next([book(1)]);
    events.next([edited, {} as Book]);
    expect(subscription.read()).toMatchObject({
      status: 'error',
      error: { code: 'missing-id' },
      value: [book(1)],
    });
  });

  it('is thrown to the readers of a synchronous provider', () => {
    expect(codeThrownBy(() => open().read(provider(() => [{} as Book], { group: books })))).toBe(
      'missing-id',
    );
  });
});

describe('a refused write', () => {
  const basket = stateProvider(() => [book(1, { author: { id: 1 } })], { group: books });
  const boom = () => {
    throw 'Boom';
  };

  it.each<[string, unknown, (container: Container) => unknown]>([
    ['a put with a row that has no id', 'missing-id', (container) => loose.put(container, [edited, {}])],
    ['a put of null', 'missing-id', (container) => loose.put(container, null)],
    [
      'a relation with no id',
      'missing-id',
      (container) => loose.update(container, 1, { title: 'Edited', author: {} }),
    ],
    ['an assignment with no id', 'missing-id', (container) => container.set(basket, [edited, {} as Book])],
    ['a key for no entity', 'missing-id', (container) => loose.keyOf(container, {})],
    [
      'a changed id',
      'invalid-argument',
      (container) => books.update(container, 1, { id: 2, title: 'Edited' }),
    ],
    ['a cleared id', 'invalid-argument', (container) => loose.update(container, 1, { id: undefined })],
    [
      'a recipe that returns another entity',
      'invalid-argument',
      (container) => books.update(container, 1, () => book(2)),
    ],
    [
      'an async recipe',
      'invalid-argument',
      (container) => loose.update(container, 1, async (draft: Book) => void (draft.likes = 1)),
    ],
    ['a change that is null', 'invalid-argument', (container) => loose.update(container, 1, null)],
    ['an update of no id', 'invalid-argument', (container) => loose.update(container, undefined, {})],
    [
      'a removal of an entity in place of its id',
      'invalid-argument',
      (container) => loose.remove(container, book(1)),
    ],
    ['a forgotten target', 'invalid-argument', () => loose.put(edited)],
    ['a target that is undefined', 'invalid-argument', () => loose.remove(undefined, 1)],
    [
      'a write in a synchronous build',
      'write-in-build',
      (container) => container.read(provider((ref) => books.put(ref, edited))),
    ],
    [
      'a recipe that throws',
      'Boom',
      (container) => books.update(container, 1, (draft) => ((draft.author!.name = 'Ann'), boom())),
    ],
    [
      'a getter that throws',
      'Boom',
      (container) =>
        books.put(container, [
          edited,
          {
            id: 2,
            get title() {
              return boom();
            },
          },
        ]),
    ],
  ])('changes nothing: %s', (_, code, write) => {
    const container = open();
    const before = container.read(basket);
    const batches = [changesOf(container, books), changesOf(container, authors)];
    expect(codeThrownBy(() => write(container))).toBe(code);
    expect(container.read(basket)).toBe(before);
    expect(batches).toEqual([[], []]);
    books.update(container, 1, { likes: 2 });
    expect(container.read(basket)).toEqual([{ ...before[0], likes: 2 }]);
  });

  it('changes nothing when a merge or an id function throws', async () => {
    const container = open();
    const strict = group<Book>('strict', { id: ({ id }) => id || boom(), merge: { likes: boom } });
    strict.put(container, book(1, { likes: 1 }));
    expect(codeThrownBy(() => strict.put(container, [book(2), book(1, { likes: 2 })]))).toBe('Boom');
    expect((await loaded(container, strict, [book(2), book(0)])).state.error).toBe('Boom');
    expect(container.read(strict.all)).toEqual([book(1, { likes: 1 })]);
  });
});

describe('a definition that makes no sense', () => {
  const define = group as any;

  it.each<[string, () => unknown]>([
    ['a group with no name', () => define({ id: 'isbn' })],
    ['an id that is a number', () => define('books', { id: 1 })],
    ["a version that is a field's name", () => define('books', { version: 'updatedAt' })],
    ['a merge that is no function', () => define('books', { merge: { tags: 'append' } })],
    [
      'a relation that is no group',
      () => define('books', { relations: { author: 'authors' } }).get(open(), 1),
    ],
    [
      'a relation function that returns nothing',
      () => define('books', { relations: { author: () => {} } }).get(open(), 1),
    ],
    [
      'a relation that is not defined yet',
      () => define('books', { relations: { author: undefined } }).get(open(), 1),
    ],
    ['a path with an empty step', () => books.at('hits..book')],
    ['a where with no predicate', () => loose.where('isFavorite')],
    ['an unknown place to insert', () => loose.where(() => true, { insert: 'top' })],
    ['a local id', () => books.local('id')],
    ['local fields in an array', () => loose.local(['score'])],
    ['a byId with no fetch', () => loose.byId()],
    ["a complete that is a field's name", () => loose.byId(async () => null, { complete: 'summary' })],
    ['a batch size of 0', () => loose.byIdBatched(async () => [], { maxBatchSize: 0 })],
    ['a detail of no id', () => books.byId(async () => book(1))(undefined as never)],
    ['an entity of no id', () => loose.entity(null)],
    ['a binding that is a name', () => open().read(provider(() => [], { group: 'books' as never }))],
    [
      'a path inside an entity',
      () => open().read(provider((): Book[] => [], { group: [books, authors.at('author')] })),
    ],
  ])('is refused: %s', (_, act) => {
    expect(codeThrownBy(act)).toBe('invalid-argument');
  });

  it('fails a provider that fetches in its state', async () => {
    const view = loading(open(), [books, books]);
    expect(codeOf(view.state.error)).toBe('invalid-argument');
  });
});
