import {
  activity,
  asyncProvider,
  group,
  mutation,
  oneOf,
  paginatedProvider,
  preload,
  refetch,
  settled,
  type FailureEvent,
  type Page,
} from 'headwaters';
import { describe, expect, it } from 'vitest';
import { deferred } from '../support/deferred.js';
import {
  boom,
  coded,
  container,
  elapse,
  manual,
  open,
  outcomeOf,
  record,
  remote,
  thrownBy,
} from './support.js';

type Author = { id: number; name: string };
type Book = { id: number; author: Author };
const authors = group<Author>('authors');
const books = group<Book>('books', { relations: { author: authors } });

const namesIn = (rows: readonly Author[] | undefined) => rows?.map(({ name }) => name);

async function openList(app = container) {
  const server = manual<Page<Author, number>>();
  const list = paginatedProvider(server.build, { name: 'list', initialCursor: 0, group: authors });
  const { read } = record(list, app);
  await server.answer({ items: [{ id: 1, name: 'Ann' }], next: 1 });
  return { ...server, list, read, loadNext: () => app.read(list.notifier).loadNext() };
}

function begin(run: Pick<ReturnType<typeof mutation<void>>, 'run'>, app = container) {
  const answer = deferred<void>();
  run.run(app, () => answer.promise).catch(() => {});
  return answer;
}

describe('activity', () => {
  it('lists every run, keyed or overlapped, oldest first', async () => {
    const [saving, unnamed] = [mutation({ name: 'save' }), mutation()];
    const { read } = record(activity.select(({ runs }) => runs));
    const answers = [saving, saving({ id: 1 }), saving, unnamed].map((each) => begin(each));
    expect(read()).toEqual([{ name: 'save' }, { name: 'save', key: { id: 1 } }, { name: 'save' }, {}]);
    answers[0]!.resolve();
    answers[3]!.reject(boom);
    await elapse();
    expect(read()).toEqual([{ name: 'save', key: { id: 1 } }, { name: 'save' }]);
    container.reset();
    expect(read()).toEqual([]);
  });

  it('counts a page until it has failed or come', async () => {
    const { loadNext, answer, refuse } = await openList();
    const { seen } = record(activity.select(({ loads }) => loads));
    void loadNext();
    await refuse();
    void loadNext();
    expect(seen).toEqual([1, 0, 1]);
    await answer({ items: [{ id: 2, name: 'Bo' }] });
    expect(seen).toEqual([1, 0, 1, 0]);
  });
});

it('onFailure hears once of a page and of a run, and not of what a reset aborts', async () => {
  const failures: FailureEvent[] = [];
  const app = open({ onFailure: (failure) => failures.push(failure) });
  const { loadNext, refuse } = await openList(app);
  void loadNext();
  await refuse({ status: 400 });
  const saving = mutation({ name: 'save' });
  begin(saving, app).reject(boom);
  await elapse();
  const aborted = begin(saving, app);
  app.reset();
  aborted.reject(boom);
  await elapse();
  expect(failures).toEqual([
    { kind: 'page', name: 'list', error: { status: 400 }, hasValue: true },
    { kind: 'run', name: 'save', error: boom, hasValue: false },
  ]);
});

it('settled waits for a run, the load that it asks for, and a page', async () => {
  const { list, answer, loadNext } = await openList();
  const saved = deferred<void>();
  void mutation().run(container, (tx) => saved.promise.then(() => tx.invalidate(list)));
  const quiet = settled(container);
  expect(await outcomeOf(quiet)).toBe('pending');
  saved.resolve();
  expect(await outcomeOf(quiet)).toBe('pending');
  await answer({ items: [{ id: 1, name: 'Ann' }], next: 1 });
  expect(await outcomeOf(quiet)).toBeUndefined();
  void loadNext();
  const again = settled(container);
  expect(await outcomeOf(again)).toBe('pending');
  await answer({ items: [{ id: 2, name: 'Bo' }] });
  expect(await outcomeOf(again)).toBeUndefined();
});

it('refetch of a group loads what shows it, through relations too, and the rest at its next use', async () => {
  const asked: string[] = [];
  let name = 'Ann';
  const fetching =
    <T>(what: string, make: () => T) =>
    async () => (asked.push(what), make());
  const shelf = asyncProvider(
    fetching('shelf', () => [{ id: 1, author: { id: 1, name } }]),
    { group: books },
  );
  const people = asyncProvider(
    fetching('people', () => [{ id: 1, name }]),
    { group: authors },
  );
  const detail = authors.byId(fetching('detail', () => ({ id: 1, name })));
  const { read } = record(shelf);
  record(
    asyncProvider(
      fetching('other', () => [{ id: 1 }]),
      { group: group('tags') },
    ),
  );
  await container.read(people.future);
  await settled(container);
  asked.length = 0;
  name = 'Anne';
  await refetch(container, authors);
  expect([asked, read().value![0]!.author.name]).toEqual([['shelf'], 'Anne']);
  await container.read(people.future);
  record(detail(1));
  await refetch(container, detail);
  expect(asked).toEqual(['shelf', 'people', 'detail']);
});

it('preload answers from the group where it can, and loads a first page', async () => {
  authors.put(container, { id: 1, name: 'Ann' });
  const detail = authors.byId(async (_, id: number) => ({ id, name: 'Fetched' }));
  const list = paginatedProvider(async () => ({ items: [{ id: 3, name: 'Cy' }] }), {
    initialCursor: 0,
    group: authors,
  });
  expect([(await preload(container, detail(1))).name, (await preload(container, detail(2))).name]).toEqual([
    'Ann',
    'Fetched',
  ]);
  expect((await preload(container, list)).items).toEqual([{ id: 3, name: 'Cy' }]);
});

it('refetch of a group reaches a list of pages, a union, and a relation of a relation', async () => {
  type Review = { id: number; kind: 'review'; book: Book };
  const reviews = group<Review>('reviews', { relations: { book: books } });
  const asked: string[] = [];
  const review = (): Review => ({ id: 1, kind: 'review', book: { id: 1, author: { id: 1, name: 'Ann' } } });
  const { read } = record(
    paginatedProvider(async (_, page: number) => (asked.push(`page ${page}`), { items: [review()] }), {
      initialCursor: 0,
      group: reviews,
    }),
  );
  record(
    asyncProvider(async () => (asked.push('feed'), [review()]), {
      group: oneOf({ review: reviews }, 'kind'),
    }),
  );
  record(asyncProvider(async (): Promise<Book[]> => (asked.push('empty'), []), { group: books }));
  await settled(container);
  asked.length = 0;
  await refetch(container, authors);
  expect([asked.sort(), read().isLoading]).toEqual([['empty', 'feed', 'page 0'], false]);
});

it('refetch of a group has a detail load, though the group holds its entity', async () => {
  const detail = authors.byId(async (_, id: number) => ({ id, name: 'Fetched' }));
  authors.put(
    container,
    [1, 2].map((id) => ({ id, name: 'Held' })),
  );
  const { read } = record(detail(1));
  await refetch(container, authors);
  expect([read().value!.name, (await preload(container, detail(2))).name]).toEqual(['Fetched', 'Fetched']);
});

describe('set on a provider with a group', () => {
  it('reaches other lists, follows later writes, and is not undone by an older load', async () => {
    const { data, answer } = remote<Author[]>({ group: authors });
    const { read } = record(data);
    const other = record(asyncProvider(async () => [{ id: 1, name: 'Ann' }], { group: authors }));
    await answer([{ id: 1, name: 'Ann' }]);
    container.refresh(data);
    container.set(data, (rows) => [
      { ...rows![0]!, name: 'Anne' },
      { id: 2, name: 'Bo' },
    ]);
    await answer([{ id: 1, name: 'Ann' }]);
    authors.update(container, 2, { name: 'Bob' });
    expect(namesIn(read().value)).toEqual(['Anne', 'Bob']);
    expect(namesIn(other.read().value)).toEqual(['Anne']);
  });

  it('does not confirm a pending change that it passes through', async () => {
    const { data, answer } = remote<Author[]>({ group: authors });
    const { read } = record(data);
    await answer([{ id: 1, name: 'Ann' }]);
    const saved = deferred<void>();
    mutation()
      .run(container, (tx) => (authors.update(tx.optimistic, 1, { name: 'Anne' }), saved.promise))
      .catch(() => {});
    container.set(data, (rows) => [...rows!, { id: 2, name: 'Bo' }]);
    saved.reject(boom);
    await elapse();
    expect(namesIn(read().value)).toEqual(['Ann', 'Bo']);
  });

  it('changes nothing if the value does not fit the group', async () => {
    const { data, answer } = remote<Author[]>({ group: authors });
    const { read } = record(data);
    const misfit = [{ id: 2, name: 'Bo' }, { name: 'Nobody' }] as Author[];
    expect(thrownBy(() => container.set(data, misfit))).toEqual(coded('missing-id'));
    await answer([{ id: 1, name: 'Ann' }]);
    expect([namesIn(read().value), authors.get(container, 2)]).toEqual([['Ann'], undefined]);
  });

  it('gives a detail its entity', async () => {
    const answer = deferred<Author>();
    const detail = authors.byId((_, _id: number) => answer.promise);
    const { read } = record(detail(1));
    container.set(detail(1), { id: 1, name: 'Set' });
    answer.resolve({ id: 1, name: 'Older' });
    await elapse();
    expect([read().value?.name, authors.get(container, 1)?.name]).toEqual(['Set', 'Set']);
  });
});

describe('set on a paginated list', () => {
  const eve = { id: 5, name: 'Eve' };

  it('shows its rows, and paging goes on', async () => {
    const { list, read, loadNext, answer } = await openList();
    container.set(list, (pages) => ({ ...pages!, items: [eve] }));
    void loadNext();
    await answer({ items: [{ id: 2, name: 'Bo' }] });
    expect(namesIn(read().value!.items)).toEqual(['Eve', 'Bo']);
  });

  it('is not undone by a page that is on its way', async () => {
    const { list, read, loadNext, answer } = await openList();
    void loadNext();
    container.set(list, (pages) => ({ ...pages!, items: [eve] }));
    await answer({ items: [{ id: 2, name: 'Bo' }] });
    expect([namesIn(read().value!.items), read().value!.isLoadingNext]).toEqual([['Eve', 'Bo'], false]);
  });

  it('is not undone by an older refresh, and the next one replaces it', async () => {
    const { list, read, answer } = await openList();
    container.refresh(list);
    container.set(list, (pages) => ({ ...pages!, items: [eve] }));
    await answer({ items: [{ id: 1, name: 'Ann' }], next: 1 });
    expect([namesIn(read().value!.items), container.read(activity).loads]).toEqual([['Eve'], 0]);
    container.refresh(list);
    await answer({ items: [{ id: 1, name: 'Ann' }], next: 1 });
    expect(namesIn(read().value!.items)).toEqual(['Ann']);
  });

  it('may come before the first page', async () => {
    const { build, answer } = manual<Page<Author, number>>();
    const list = paginatedProvider(build, { initialCursor: 0, group: authors });
    const { read } = record(list);
    const flags = { hasNext: false, hasPrevious: false, isLoadingNext: false, isLoadingPrevious: false };
    container.set(list, { ...flags, items: [eve], total: 1, pageError: undefined });
    await answer({ items: [{ id: 1, name: 'Ann' }], next: 1 });
    expect(read()).toMatchObject({ status: 'data', isLoading: false, value: { items: [eve], total: 1 } });
  });

  it('refuses what is no list of pages, and changes nothing', async () => {
    const { list, read } = await openList();
    expect(thrownBy(() => container.set(list, [eve] as never))).toEqual(coded('invalid-argument'));
    expect(namesIn(read().value!.items)).toEqual(['Ann']);
  });
});

it('structuralSharing keeps the rows of a paginated list that has no group', async () => {
  const list = paginatedProvider(async () => ({ items: [{ id: 1, tags: ['a'] }] }), {
    initialCursor: 0,
    structuralSharing: true,
  });
  const { seen } = record(list.select(({ value }) => value?.items));
  await settled(container);
  await refetch(container, list);
  expect(seen).toHaveLength(1);
});
