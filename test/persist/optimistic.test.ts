import {
  AsyncNotifier,
  AsyncValue,
  PaginatedNotifier,
  asyncProvider,
  notifierProvider,
  type GroupUpdate,
} from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { describe, expect, it } from 'vitest';
import {
  KEY,
  app,
  authors,
  book,
  books,
  idsOf,
  memoryStorage,
  pass,
  remote,
  startRun,
  useFakeTime,
  visit,
  type Book,
} from './support.js';

useFakeTime();

const shelf = [1, 2, 3, 4, 5].map((id) => book(id, { isFavorite: id <= 3, author: { id: 1, name: 'Ann' } }));
const all = remote('all', { group: books });

async function opened() {
  const storage = memoryStorage();
  const first = visit(storage);
  await all.load(first, shelf);
  return { ...first, storage };
}

describe('a pending run', () => {
  it('leaves no update, put or removal in the storage', async () => {
    const { container, storage } = await opened();
    startRun(container, (tx) => {
      books.update(tx.optimistic, 1, { title: 'Pending', author: { id: 2, name: 'Pending' } });
      authors.update(tx.optimistic, 1, { name: 'Pending' });
      books.put(tx.optimistic, book('Pending'));
      books.remove(tx.optimistic, 2);
    });
    await pass(1000);
    expect(storage.items.get(KEY)).not.toContain('Pending');
    expect(visit(storage).open(all.provider).value).toEqual(shelf);
  });

  it('does not hide a confirmed value from the storage', async () => {
    const { container, storage } = await opened();
    startRun(container, (tx) => books.update(tx.optimistic, 1, { title: 'Pending' }));
    await pass(1000);
    books.update(container, 1, { title: 'Confirmed' });
    await pass(1000);
    expect(books.get(visit(storage).container, 1)!.title).toBe('Confirmed');
  });

  it('is saved once it succeeds with no reply', async () => {
    const { container, storage } = await opened();
    const run = startRun(container, (tx) => books.update(tx.optimistic, 1, { title: 'New' }));
    await pass(1000);
    await run.succeed();
    await pass(1000);
    expect(books.get(visit(storage).container, 1)!.title).toBe('New');
  });

  it('leaves a detail that it removes in the storage', async () => {
    const { storage, ...first } = await opened();
    const detail = remote<Book>('detail', { group: books });
    await detail.load(first, shelf[0]!);
    startRun(first.container, (tx) => books.remove(tx.optimistic, 1));
    await pass(1000);
    expect(visit(storage).open(detail.provider).value).toEqual(shelf[0]);
  });
});

const liked = shelf.filter(({ isFavorite }) => isFavorite);
const options = { name: 'favourites', restorable: true };

class Paged extends PaginatedNotifier<Book, null> {
  readonly initialCursor = null;
  fetchPage = async () => ({ items: liked });
  handleGroupUpdate(updates: readonly GroupUpdate<Book>[]) {
    for (const { id, value, previous } of updates) {
      if (!value?.isFavorite) this.remove(id);
      else if (!previous?.isFavorite) this.insert(value);
    }
  }
}

class Whole extends AsyncNotifier<Book[]> {
  build = async () => liked;
  handleGroupUpdate(updates: readonly GroupUpdate<Book>[]) {
    for (const { id, value, previous } of updates) {
      const others = this.state.value!.filter((each) => each.id !== id);
      if (!value?.isFavorite) this.state = AsyncValue.data(others);
      else if (!previous?.isFavorite) this.state = AsyncValue.data([value, ...others]);
    }
  }
}

const byRule = asyncProvider(async () => liked, {
  ...options,
  group: books.where((each) => !!each.isFavorite),
});
const paged = notifierProvider(() => new Paged(), { ...options, group: books });
const whole = notifierProvider(() => new Whole(), { ...options, group: books });

describe.each([
  ['where', byRule.select(({ value }) => idsOf(value))],
  ["a paginated list's hook", paged.select(({ value }) => idsOf(value?.items))],
  ["a notifier's hook", whole.select(({ value }) => idsOf(value))],
])('rows moved by %s', (_, ids) => {
  async function scene() {
    const first = await opened();
    first.open(ids);
    await pass();
    const favour = (id: number, isFavorite: boolean) =>
      startRun(first.container, (tx) => books.update(tx.optimistic, id, { isFavorite }));
    async function saved() {
      await pass(1000);
      return visit(memoryStorage(first.storage.items.get(KEY))).open(ids);
    }
    return { ...first, favour, saved };
  }

  it('are saved where they were while the runs are pending', async () => {
    const { open, favour, saved } = await scene();
    favour(4, true);
    favour(2, false);
    expect(open(ids)).toEqual([4, 1, 3]);
    expect(await saved()).toEqual([1, 2, 3]);
  });

  it('are saved as each run ends', async () => {
    const { favour, saved } = await scene();
    const [first, second] = [favour(4, true), favour(2, false)];
    await first.succeed();
    expect((await saved())!.slice(-3)).toEqual([1, 2, 3]);
    await second.succeed();
    expect(await saved()).toEqual([4, 1, 3]);
  });

  it('stay out when an earlier run fails', async () => {
    const { favour, saved } = await scene();
    const [first] = [favour(4, true), favour(5, true)];
    await first.fail();
    expect(await saved()).toEqual([1, 2, 3]);
  });

  it('are saved when a run ends long after its reply', async () => {
    const { container, saved } = await scene();
    const run = startRun(container, (tx) => {
      books.update(tx.optimistic, 4, { isFavorite: true });
      books.update(tx, 4, { isFavorite: true });
    });
    await pass(1000);
    await run.succeed();
    expect(await saved()).toEqual([4, 1, 2, 3]);
  });

  describe('before a hydrated list opens', () => {
    async function hydrated() {
      const snapshot = dehydrate((await scene()).container);
      const client = app();
      hydrate(client.container, snapshot);
      return { ...client, snapshot };
    }

    it('have moved when it does', async () => {
      const { container, open } = await hydrated();
      books.update(container, 4, { isFavorite: true });
      books.update(container, 2, { isFavorite: false });
      await pass(1000);
      expect(open(ids)).toEqual([4, 1, 3]);
    });

    it('return when their run fails', async () => {
      const { container, open } = await hydrated();
      const run = startRun(container, (tx) => books.update(tx.optimistic, 4, { isFavorite: true }));
      expect(open(ids)).toEqual([4, 1, 2, 3]);
      await run.fail();
      expect(open(ids)).toEqual([1, 2, 3]);
    });

    it('have moved though the snapshot came after the write', async () => {
      const { snapshot } = await hydrated();
      const { container, open } = app();
      books.put(container, book(2, { isFavorite: false }));
      hydrate(container, snapshot);
      expect(open(ids)).toEqual([1, 3]);
    });
  });
});
