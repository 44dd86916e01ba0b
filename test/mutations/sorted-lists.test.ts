import { asyncProvider } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, endpoint, permutations, record, steps, strictContainer } from './harness.js';
import { authors, book, books, idsOf, writers, type Book } from './scene.js';

/** Books 1, 2, 3 and so on, with these likes, in a list that has the most liked first. */
async function open(...likes: number[]) {
  const container = strictContainer();
  const server = endpoint<Book[]>();
  const popular = asyncProvider(server.fetch, {
    group: books.where((each) => each.likes > 0, { insert: (a, b) => b.likes - a.likes }),
  });
  const load = () => {
    container.refresh(popular);
    return server.answer(likes.map((count, index) => book(index + 1, { likes: count })));
  };
  await load();
  const values = record(container, popular);
  const seen = () => steps(values.map(({ value }) => idsOf(value)!.join(' ')));
  return { container, load, values, seen, ...writers(container) };
}

describe('a sorted `where` list', () => {
  it('moves a row with an optimistic change, and back among its equals', async () => {
    const { edit, seen } = await open(10, 10, 10);
    await edit({ likes: 11 }, 2).fail();
    await edit({ likes: 9 }, 1).fail();
    await edit({ likes: 0 }, 2).fail();
    expect(seen()).toEqual(['1 2 3', '2 1 3', '1 2 3', '2 3 1', '1 2 3', '1 3', '1 2 3']);
  });

  it('moves a row again when the reply differs', async () => {
    const { edit, seen } = await open(30, 20, 10);
    await edit({ likes: 25 }, 3).succeed((tx) => books.put(tx, book(3, { likes: 35 })));
    expect(seen()).toEqual(['1 2 3', '1 3 2', '3 1 2']);
  });

  it('sorts a created row in, and again by what the server saved', async () => {
    const { create, seen } = await open(30, 20, 10);
    const run = create(book('temp', { likes: 15 }));
    await run.succeed((tx) => books.put(tx, book(42, { likes: 25 }), { replaces: 'temp' }));
    expect(seen()).toEqual(['1 2 3', '1 2 temp 3', '1 42 2 3']);
  });

  it('keeps a pending move through a refetch', async () => {
    const { edit, load, seen } = await open(30, 20, 10);
    const run = edit({ likes: 40 }, 3);
    await load();
    await run.fail();
    expect(seen()).toEqual(['1 2 3', '3 1 2', '1 2 3']);
  });

  it('sorts a row by the value that was confirmed underneath, on a rollback', async () => {
    const { container, edit, seen } = await open(30, 20, 10);
    const run = edit({ likes: 40 }, 3);
    books.update(container, 3, { likes: 25 });
    await run.fail();
    expect(seen()).toEqual(['1 2 3', '3 1 2', '1 3 2']);
  });

  it.each(['moved', 'unlisted', 'deleted'])(
    'stays sorted when a %s row returns to changed rows',
    async (how) => {
      const { container, edit, remove, seen } = await open(30, 20, 10);
      const run = how === 'deleted' ? remove(2) : edit({ likes: how === 'moved' ? 50 : 0 }, 2);
      books.put(container, [book(4, { likes: 25 }), book(5, { likes: 15 })]);
      books.update(container, 1, { likes: 12 });
      await run.fail();
      expect(seen().at(-1)).toBe('4 2 5 1 3');
    },
  );

  it.each(permutations([0, 1, 2]))('is sorted at every step as runs %i, %i and %i fail', async (...order) => {
    const { edit, values, seen } = await open(40, 30, 20, 10);
    const runs = [edit({ likes: 35 }, 3), edit({ likes: 15 }, 2), edit({ likes: 25 }, 4)];
    for (const index of order) await runs[index]!.fail();
    const likes = values.map(({ value }) => value!.map((row) => row.likes));
    expect(likes).toEqual(likes.map((each) => each.toSorted((a, b) => b - a)));
    expect(seen().at(-1)).toBe('1 2 3 4');
  });
});

describe('a row that a rollback returns to a `where` list', () => {
  const hits = () => [1, 2, 3].map((id) => ({ book: { ...book(id), score: id / 10 }, excerpt: `#${id}` }));
  const search = asyncProvider(hits, {
    group: books
      .at('book')
      .local('score')
      .where((each) => each.title === 'old'),
  });

  it('has its local fields and what was around it', async () => {
    const container = strictContainer();
    const seen = record(container, search);
    await writers(container).edit({ title: 'new' }, 2).fail();
    expect(seen.map(({ value }) => value)).toEqual([hits(), hits().toSpliced(1, 1), hits()]);
  });

  it('has the changes that were confirmed while it was out', async () => {
    const container = strictContainer();
    const seen = record(container, search);
    const run = writers(container).edit({ title: 'new' }, 2);
    books.update(container, 2, { likes: 50 });
    await run.fail();
    expect(seen.at(-1)!.value![1]!.book).toEqual({ ...book(2, { likes: 50 }), score: 0.2 });
  });

  it('stays out if it was deleted meanwhile', async () => {
    const container = strictContainer();
    const seen = record(container, search);
    const run = writers(container).edit({ title: 'new' }, 2);
    books.remove(container, 2);
    await run.fail();
    expect(seen.map(({ value }) => value)).toEqual([hits(), hits().toSpliced(1, 1)]);
  });
});

describe('`where` lists side by side', () => {
  it('both gain an unpaid invoice, and only "all" keeps it once it is paid', async () => {
    const container = strictContainer();
    const { create, edit } = writers(container);
    const [all, unpaid] = [() => true, (each: Book) => each.title === 'unpaid'].map((matches) => {
      const list = asyncProvider((): Book[] => [], { group: books.where(matches, { insert: 'end' }) });
      return record(container, list);
    });
    await create(book(1, { title: 'unpaid' })).succeed();
    await edit({ title: 'paid' }).succeed();
    expect(all!.map(({ value }) => idsOf(value))).toEqual([[], [1], [1]]);
    expect(unpaid!.map(({ value }) => idsOf(value))).toEqual([[], [1], []]);
  });

  it('return a row that a change to its author took out, though newcomers are not let in', async () => {
    const container = strictContainer();
    const rows = ['Al', 'Ann', 'Amy'].map((name, id) => book(id, { author: { id, name } }));
    const byInitial = books.where((each) => each.author!.name.startsWith('A'), { insert: false });
    const seen = record(
      container,
      asyncProvider(() => rows, { group: byInitial }),
    );
    await begin(container, (tx) => authors.update(tx.optimistic, 1, { name: 'Zoe' })).fail();
    expect(seen.map(({ value }) => idsOf(value)!.join(' '))).toEqual(['0 1 2', '0 2', '0 1 2']);
  });
});
