import { AsyncValue, group, stateProvider } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import {
  KEY,
  MINUTE,
  authors,
  book,
  books,
  idsOf,
  memoryStorage,
  never,
  pass,
  remote,
  savedBy,
  slowStorage,
  useFakeTime,
  visit,
  type Author,
  type Book,
} from './support.js';

useFakeTime();

const ann = { id: 1, name: 'Ann' };
const shelf = [book(1, { author: ann }), book(2, { author: ann })];

describe('each binding', () => {
  const cases: [string, any, (one: Book) => unknown][] = [
    ['an entity', books, (one) => one],
    ['nested arrays', books, (one) => [[one, null], [book(2)]]],
    ['a set', books, (one) => new Set([one, book(2)])],
    ['a map', books, (one) => new Map([['first', one]])],
    ['a record', books.asRecord(), (one) => ({ first: one })],
    ['the keys of a map', books.asKeys(), (one) => new Map([[one, 3]])],
    ['a path', books.at('page.items'), (one) => ({ page: { items: [one], at: new Date(1) }, total: 1 })],
    ['a path across an array', books.at('hits.book'), (one) => ({ hits: [{ book: one, rank: 1 }] })],
    ['local fields', books.local('score'), (one) => [{ ...one, score: 0.5 }]],
    ['where', books.where(() => true), (one) => [one]],
    ['several', [books.at('top'), authors.at('by')], (one) => ({ top: one, by: ann })],
  ];
  it.each(cases)('%s comes back, and follows its group', async (_, binding, around) => {
    const source = remote<unknown>('source', { group: binding });
    const { container, open, errors } = visit(await savedBy((first) => source.load(first, around(book(1)))));
    expect(open(source.provider).value).toEqual(around(book(1)));
    books.update(container, 1, { title: 'New' });
    expect(open(source.provider).value).toEqual(around(book(1, { title: 'New' })));
    expect(books.get(container, 1)).toEqual(book(1, { title: 'New' }));
    expect(errors).toEqual([]);
  });

  it('ignores a value that was saved under another binding', async () => {
    const storage = await savedBy((first) => remote('list', { group: books }).load(first, shelf));
    const changed = remote<{ items: Book[] }>('list', { group: books.at('items') });
    expect(visit(storage).open(changed.provider).hasValue).toBe(false);
  });
});

describe('relations', () => {
  it('are saved once, and come back linked', async () => {
    const [list, detail] = [remote('list', { group: books }), remote<Book>('detail', { group: books })];
    const storage = await savedBy(async (first) => {
      await list.load(first, shelf);
      await detail.load(first, shelf[0]!);
    });
    expect(storage.items.get(KEY)!.match(/"title"|"Ann"/g)).toHaveLength(3);
    const { container, open } = visit(storage);
    expect(open(list.provider).value![0]).toBe(open(detail.provider).value);
    authors.update(container, 1, { name: 'Anne' });
    expect(open(list.provider).value!.map(({ author }) => author!.name)).toEqual(['Anne', 'Anne']);
  });

  it('come back as deep as each provider had them, where they are cyclic', async () => {
    const users = group<any>('users', { relations: { projects: () => projects } });
    const projects = group<any>('projects', { relations: { creator: () => users } });
    const [user, project] = [
      remote<any>('user', { group: users }),
      remote<any>('project', { group: projects }),
    ];
    let before: unknown;
    const storage = await savedBy(async (first) => {
      await user.load(first, { id: 1, projects: [{ id: 5, title: 'Dam', creator: { id: 1, name: 'Ann' } }] });
      await project.load(first, { id: 5, creator: { id: 1 } });
      before = [first.open(user.provider).value, first.open(project.provider).value];
    });
    const { container, open } = visit(storage);
    expect([open(user.provider).value, open(project.provider).value]).toEqual(before);
    projects.update(container, 5, { title: 'Weir' });
    expect(JSON.stringify(open(user.provider).value)).toContain('Weir');
  });

  it('survive a thread 200 replies deep', async () => {
    const comments = group<any>('comments', { relations: { replies: () => comments } });
    let root: any = { id: 0, replies: [] };
    for (let id = 1; id <= 200; id++) root = { id, replies: [root] };
    const thread = remote<any>('thread', { group: comments });
    expect(visit(await savedBy((first) => thread.load(first, root))).open(thread.provider).value).toEqual(
      root,
    );
  });

  it('keep the last value of a removed entity, which stays removed', async () => {
    const list = remote('list', { group: books });
    const storage = await savedBy(async (first) => {
      await list.load(first, shelf);
      authors.remove(first.container, 1);
    });
    const { container, open } = visit(storage);
    expect(open(list.provider).value).toEqual(shelf);
    expect(authors.get(container, 1)).toBeUndefined();
  });

  it('that have changed since the save leave out the entities that lead to them', async () => {
    const storage = await savedBy((first) => remote('list', { group: books }).load(first, shelf));
    const newAuthors = group<Author & { agent?: Author }>('authors', {
      relations: { agent: group('agents') },
    });
    const newBooks = group<Book>('books', { relations: { author: newAuthors } });
    const { container, open } = visit(storage);
    expect(newBooks.get(container, 1)).toBeUndefined();
    expect(open(remote('list', { group: newBooks }).provider).hasValue).toBe(false);
  });
});

describe('byId', () => {
  it('answers from a restored entity, and then refreshes', async () => {
    const storage = await savedBy((first) => remote('list', { group: books }).load(first, shelf));
    const fetch = vi.fn(never<Book>);
    const detail = books.byId(fetch)(1);
    expect(visit(storage).open(detail)).toMatchObject({
      value: shelf[0],
      isFromCache: true,
      isRefreshing: true,
    });
    expect(fetch).toHaveBeenCalledTimes(1);
  });

  it('does not answer from a restored snippet', async () => {
    const storage = await savedBy((first) => remote('list', { group: books }).load(first, shelf));
    const detail = books.byId(never<Book>, { complete: (each) => 'summary' in each })(1);
    expect(visit(storage).open(detail).hasValue).toBe(false);
  });

  it('is restored itself, and makes no request once its entity has been fetched', async () => {
    const fetch = vi.fn(async (_: unknown, id: number) => book(id));
    const detail = books.byId(fetch, { name: 'detail', restorable: true });
    const storage = await savedBy(({ container }) => container.read(detail(1).future));
    const second = visit(storage);
    await remote('list', { group: books }).load(second, [book(1, { title: 'New' })]);
    expect(second.open(detail(1))).toEqual(AsyncValue.data(book(1, { title: 'New' })));
    expect(fetch).toHaveBeenCalledTimes(1);
    expect(visit(storage).open(detail(1))).toMatchObject({ value: book(1), isFromCache: true });
  });
});

describe('a saved provider that this visit has not opened', () => {
  const list = remote('list', { group: books });
  const saved = () => savedBy((first) => list.load(first, shelf));

  it('gets writes and removals, in this visit and the next', async () => {
    const storage = await saved();
    const second = visit(storage);
    books.update(second.container, 1, { title: 'New' });
    books.remove(second.container, 2);
    await pass(10 * MINUTE);
    expect(storage.items.get(KEY)).not.toContain('Book 2');
    for (const { open } of [visit(storage), second])
      expect(open(list.provider).value).toEqual([book(1, { title: 'New', author: ann })]);
  });

  it('gets what another provider loads', async () => {
    const storage = await saved();
    await remote<Author>('author', { group: authors, restorable: false }).load(visit(storage), {
      id: 1,
      name: 'Anne',
    });
    await pass(1000);
    expect(visit(storage).open(list.provider).value![0]!.author!.name).toBe('Anne');
  });

  it('gets the writes that were made before the storage answered', async () => {
    const storage = slowStorage(await saved());
    const { container, open } = visit(storage);
    books.put(container, book(1, { title: 'New' }));
    books.remove(container, 2);
    authors.remove(container, 1);
    await pass();
    await storage.answer();
    expect(open(list.provider).value).toEqual([book(1, { title: 'New', author: ann })]);
  });

  it('keeps the last value of a relation that is removed before its group is used', async () => {
    const storage = await saved();
    const second = visit(storage);
    authors.remove(second.container, 1);
    await pass(1000);
    for (const { container, open } of [visit(storage), second]) {
      expect(open(list.provider).value).toEqual(shelf);
      expect(authors.get(container, 1)).toBeUndefined();
    }
  });

  it('follows a temporary id to the real one', async () => {
    const storage = await savedBy((first) => list.load(first, [book('draft')]));
    books.put(visit(storage).container, book(42), { replaces: 'draft' });
    await pass(1000);
    const { container, open } = visit(storage);
    books.update(container, 42, { likes: 1 });
    expect(open(list.provider).value).toEqual([book(42, { likes: 1 })]);
  });

  it('has no value if that was an entity which is removed', async () => {
    const detail = remote<Book>('detail', { group: books });
    const storage = await savedBy((first) => detail.load(first, book(1)));
    books.remove(visit(storage).container, 1);
    await pass(1000);
    expect(visit(storage).open(detail.provider)).toEqual(AsyncValue.loading());
  });
});

it('drops from the list, the store and the storage a row that the server has deleted', async () => {
  const list = remote('list', { group: books });
  const storage = await savedBy((first) => list.load(first, shelf));
  const second = visit(storage);
  await list.load(second, []);
  await pass(1000);
  expect(second.open(list.provider).value).toEqual([]);
  expect(books.get(second.container, 1)).toBeUndefined();
  expect(storage.items.get(KEY)).not.toMatch(/Book|Ann/);
});

it('moves no row of a where list for entities that the cache shows', async () => {
  const saved = await savedBy((first) => remote('list', { group: books }).load(first, shelf));
  const storage = slowStorage(saved);
  const picked = stateProvider((): Book[] => [], { group: books.where(() => true) });
  const { container, open } = visit(storage);
  const sources: string[] = [];
  books.changes(container).subscribe((updates) => sources.push(...updates.map(({ source }) => source)));
  open(picked);
  await storage.answer();
  expect(idsOf(open(picked))).toEqual([]);
  expect(sources).toEqual(['cache', 'cache']);
});

it('does not save again for an entity that no saved provider has', async () => {
  const storage = memoryStorage();
  const first = visit(storage);
  await remote('list', { group: books }).load(first, shelf);
  await first.flush();
  await remote('other', { group: books, restorable: false }).load(first, [book(9)]);
  books.update(first.container, 9, { likes: 1 });
  await pass(1000);
  expect(storage.setItem).toHaveBeenCalledTimes(1);
});
