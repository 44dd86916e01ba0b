import { asyncProvider, paginatedProvider, type Container } from 'headwaters';
import { dehydrate, hydrate, persist } from 'headwaters/persist';
import { describe, expect, it } from 'vitest';
import { begin, endpoint, record, refusal, steps, strictContainer, ticks } from './harness.js';
import { addLike, authors, book, books, idsOf, versionedBooks, writers, type Book } from './scene.js';

/** A list on its first load. */
function loading(container: Container = strictContainer(), shelf = books) {
  const server = endpoint<Book[]>();
  const list = asyncProvider(server.fetch, { group: shelf });
  const states = record(container, list);
  return {
    container,
    list,
    ...writers(container),
    /** Whatever was made before has had time to be freed. */
    async answer(fields?: Partial<Book>) {
      await ticks();
      await server.answer([book(1, fields)]);
    },
    seen: (field: keyof Book) => steps(states.flatMap(({ value }) => value?.map((row) => row[field]) ?? [])),
  };
}

describe('an update of an entity that is still loading', () => {
  it('applies to the answer, which never shows without it', async () => {
    const { container, list, answer, seen } = loading();
    const future = container.read(list.future);
    expect(books.update(container, 1, { title: 'New' })).toBeUndefined();
    expect([books.get(container, 1), container.read(books.all)]).toEqual([undefined, []]);
    await answer();
    expect([seen('title'), await future]).toEqual([['New'], [book(1, { title: 'New' })]]);
  });

  it('keeps its order among others: fields, recipes and clearings', async () => {
    const { container, answer } = loading();
    for (const change of [
      { likes: 1, title: 'a' },
      { likes: 2 },
      { likes: 3 },
      addLike,
      { summary: undefined },
    ])
      books.update(container, '1', change);
    await answer({ summary: 'gone' });
    expect(books.get(container, 1)).toStrictEqual(book(1, { title: 'a', likes: 4 }));
  });

  it('reaches a page, a detail and a relation', async () => {
    const container = strictContainer();
    const byId = books.byId(async (_, id: number) => book(id, { author: { id: 7, name: 'old' } }));
    const pages = paginatedProvider(async () => ({ items: [book(2)] }), { initialCursor: 0, group: books });
    const loads = Promise.all([container.read(byId(1).future), container.read(pages.future)]);
    for (const id of [1, 2]) books.update(container, id, addLike);
    authors.update(container, 7, { name: 'New' });
    expect(await loads).toMatchObject([{ likes: 11, author: { name: 'New' } }, { items: [{ likes: 11 }] }]);
  });

  it('beats each older load once, and no newer one', async () => {
    const [first, second] = ((one) => [one, loading(one.container)])(loading());
    books.update(first!.container, 1, addLike);
    await first!.answer();
    await second!.answer();
    await loading(first!.container).answer({ likes: 20 });
    expect(first!.seen('likes')).toEqual([11, 20]);
  });

  it('gives way to a newer load that lands first, in the fields that it has', async () => {
    const { container, answer } = loading();
    books.update(container, 1, { title: 'New', summary: 'New' });
    await loading(container).answer({ title: 'Newest' });
    await answer({ summary: 'old' });
    expect(books.get(container, 1)).toEqual(book(1, { title: 'Newest', summary: 'New' }));
  });

  it('gives way to a higher version', async () => {
    const { container, answer, seen } = loading(undefined, versionedBooks);
    versionedBooks.update(container, 1, { title: 'fourth', likes: 4, version: 4 });
    versionedBooks.update(container, 1, { title: 'second', likes: 2, version: 2 });
    await answer({ title: 'third', version: 3 });
    expect([seen('title'), seen('version')]).toEqual([['fourth'], [4]]);
  });

  it('ends with a removal, and one made after that applies when the entity comes back', async () => {
    const { container, answer } = loading();
    books.update(container, 1, { summary: 'before' });
    books.remove(container, 1);
    const newer = loading(container);
    books.update(container, 1, { title: 'after' });
    await answer();
    await newer.answer();
    expect(books.get(container, 1)).toEqual(book(1, { title: 'after' }));
  });

  it('moves the row out of a list that it no longer matches', async () => {
    const container = strictContainer();
    const favourites = asyncProvider(async () => [1, 2].map((id) => book(id, { isFavorite: true })), {
      group: books.where({ isFavorite: true }),
    });
    const seen = record(container, favourites);
    books.update(container, 1, { isFavorite: false });
    await ticks();
    expect(seen.map(({ value }) => idsOf(value))).toEqual([undefined, [2]]);
  });

  it('is as it was made, whatever the caller does to its objects', async () => {
    const { container, answer } = loading();
    const change = { title: 'New', tags: ['a'] };
    books.update(container, 1, change);
    change.tags.push((change.title = 'b'));
    await answer();
    expect(books.get(container, 1)).toEqual(book(1, { title: 'New', tags: ['a'] }));
  });

  it('is reported if its recipe throws, and the load goes on', async () => {
    const errors: unknown[] = [];
    const { container, answer, seen } = loading(strictContainer({ onError: (error) => errors.push(error) }));
    books.update(container, 1, () => {
      throw refusal;
    });
    await answer();
    expect([errors, seen('title')]).toEqual([[refusal], ['old']]);
  });

  it('is dropped by a reset', async () => {
    const { container, answer, seen } = loading();
    books.update(container, 1, { title: 'New' });
    container.reset();
    await answer();
    expect(seen('title')).toEqual(['old']);
  });
});

describe('an optimistic update of an entity that is not held', () => {
  it.each(['before', 'after'])('shows in a load that started %s it, until the run fails', async (when) => {
    const container = strictContainer();
    const older = when === 'before' ? loading(container) : undefined;
    const run = writers(container).edit({ title: 'New' });
    await ticks();
    const { answer, seen } = older ?? loading(container);
    await answer();
    await run.fail();
    expect(seen('title')).toEqual(['New', 'old']);
  });

  it.each([
    ['succeed', 11],
    ['fail', 10],
  ] as const)('that comes to %s before the answer leaves %i likes', async (end, likes) => {
    const { edit, answer, seen } = loading();
    await edit(addLike)[end]();
    await answer();
    expect(seen('likes')).toEqual([likes]);
  });

  it.each(['put', 'update'])('gives way to a reply by %s that comes before the answer', async (kind) => {
    const { edit, answer, seen } = loading();
    const { tx } = edit(addLike);
    if (kind === 'put') books.put(tx, book(1, { likes: 15 }));
    else books.update(tx, 1, { likes: 15 });
    await answer();
    expect(seen('likes')).toEqual([15]);
  });

  it('stacks with others, and runs again when one beneath it fails', async () => {
    const { edit, answer, seen } = loading();
    const [first, second] = [edit(addLike), edit(addLike)];
    await second.succeed();
    await answer();
    await first.fail();
    expect(seen('likes')).toEqual([12, 11]);
  });

  it.each(['load', 'reply'])(
    "stays under a later run's that has ended, when a %s brings it",
    async (kind) => {
      const { container, edit, answer } = loading();
      const first = edit({ title: 'first' });
      const seen = record(container, books.entity(1));
      await edit({ title: 'second' }).succeed(
        kind === 'reply' ? (tx) => books.put(tx, book(1, { title: 'second' })) : undefined,
      );
      await answer({ title: 'second' });
      await first.succeed((tx) => books.put(tx, book(1, { title: 'first' })));
      expect(steps(seen.map((each) => each?.title))).toEqual([undefined, 'second']);
    },
  );

  it.each(['whole', 'empty'])('loses to a later one that a newer load has shown (%s reply)', async (kind) => {
    const container = strictContainer();
    const { edit } = writers(container);
    const first = edit({ title: 'first' });
    await edit({ title: 'second' }).succeed();
    await loading(container).answer({ title: 'second' });
    await first.succeed(kind === 'whole' ? (tx) => books.put(tx, book(1, { title: 'first' })) : undefined);
    expect(books.get(container, 1)!.title).toBe('second');
  });

  it('leaves a counter alone in a newer load, which may have counted it', async () => {
    const container = strictContainer();
    writers(container).edit(
      (draft) => void Object.assign(draft, { isFavorite: true, likes: draft.likes + 1 }),
    );
    await loading(container).answer({ likes: 11 });
    expect(books.get(container, 1)).toEqual(book(1, { isFavorite: true, likes: 11 }));
  });

  it('counts in a newer load while its run still waits for its turn', async () => {
    const container = strictContainer();
    const { edit } = writers(container);
    const first = edit({ title: 'New' });
    const turn = edit(addLike).tx.turn();
    await loading(container).answer();
    expect(books.get(container, 1)).toEqual(book(1, { title: 'New', likes: 11 }));
    await first.succeed();
    await turn;
  });
});

it("a run's update of an entity that is not held beats an earlier run's late reply", async () => {
  const container = strictContainer();
  const earlier = begin(container);
  await begin(container).succeed((tx) => books.update(tx, 1, { title: 'New' }));
  await ticks();
  await earlier.succeed((tx) => books.put(tx, book(1)));
  expect(books.get(container, 1)).toEqual(book(1, { title: 'New' }));
});

describe.each(['restored', 'hydrated'])('a %s list that opens later', (kind) => {
  /** A new container, which has the saved list and has not read it. */
  async function reopen() {
    let answer = Promise.resolve([book(1)]);
    const list = asyncProvider(() => answer, { name: 'list', group: books, restorable: true });
    const items = new Map<string, string>();
    const storage = {
      getItem: (key: string) => items.get(key),
      setItem: (key: string, value: string) => void items.set(key, value),
      removeItem: (key: string) => void items.delete(key),
    };
    const [before, container] = [strictContainer(), strictContainer()];
    const saving = persist(before, { storage });
    await before.read(list.future);
    await saving.flush();
    saving.stop();
    answer = new Promise(() => {});
    if (kind === 'restored') await persist(container, { storage }).restored;
    else hydrate(container, dehydrate(before));
    return { container, open: async () => (await ticks(), container.read(list).value) };
  }

  it('has a confirmed update', async () => {
    const { container, open } = await reopen();
    books.update(container, 1, addLike);
    expect(await open()).toEqual([book(1, { likes: 11 })]);
  });

  it.each([
    ['succeed', 11],
    ['fail', 10],
  ] as const)('shows an optimistic one until the run comes to %s', async (end, likes) => {
    const { container, open } = await reopen();
    const run = writers(container).edit(addLike);
    expect(await open()).toEqual([book(1, { likes: 11 })]);
    await run[end]();
    expect(await open()).toEqual([book(1, { likes })]);
  });
});
