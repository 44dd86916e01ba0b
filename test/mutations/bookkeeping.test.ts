import { asyncProvider, group, mutation, provider, type Container, type Transaction } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { retainedBytes, survivors } from '../support/memory.js';
import { begin, refusal, strictContainer, ticks } from './harness.js';
import { addLike, book, books, writers, type Book } from './scene.js';

const save = mutation<unknown>();

/** Books 0 to 199 in a list that has a rule, so that runs leave it something to undo. */
function open() {
  const container = strictContainer({ defaults: { keepAlive: false } });
  const list = asyncProvider(() => Array.from({ length: 200 }, (_, id) => book(id)), {
    group: books.where((each) => !each.isFavorite),
  });
  return { container, list, subscription: container.listen(list, () => {}), ...writers(container) };
}

function runOnce(container: Container, key: unknown, isRefused: boolean, write: (tx: Transaction) => void) {
  const effect = async (tx: Transaction) => {
    write(tx);
    await Promise.resolve();
    if (isRefused) throw refusal;
  };
  return save(key)
    .run(container, effect)
    .catch(() => {});
}

describe('a pending run', () => {
  it.each(['succeed', 'fail'] as const)(
    'keeps an entity that it touched until it comes to %s',
    async (end) => {
      const { container, subscription, edit } = open();
      const run = edit(addLike);
      subscription.unsubscribe();
      await ticks();
      expect(container.read(books.all)).toEqual([book(1, { likes: 11 })]);
      await run[end]();
      await ticks();
      expect(container.read(books.all)).toEqual([]);
    },
  );

  it('lets go, when it ends, of entities that later runs wrote', async () => {
    const { container, subscription, edit } = open();
    const slow = edit(addLike);
    await edit(addLike, 2).succeed();
    subscription.unsubscribe();
    await slow.fail();
    await ticks();
    expect(container.read(books.all)).toEqual([]);
  });

  it('adds no work to an update of another entity, nor do 100 of them', () => {
    const called = vi.fn(() => undefined);
    const spied = group<Book>('books', { id: (each) => called() ?? each.id, version: called });
    const container = strictContainer();
    for (let id = 0; id <= 100; id++) {
      const binding = spied.where(() => called() ?? true, { insert: false });
      container.listen(
        provider(() => [book(id)], { group: binding }),
        called,
      );
    }
    const workOfUpdate = () => {
      called.mockClear();
      spied.update(container, 0, addLike);
      return called.mock.calls.length;
    };
    const alone = workOfUpdate();
    for (let id = 1; id <= 100; id++)
      writers(container, spied).edit((draft) => called() ?? addLike(draft), id);
    expect(workOfUpdate()).toBeLessThanOrEqual(alone);
  });
});

describe('when runs have ended', () => {
  it.each([true, false])(
    'their transactions, recipes, keys and values are freed (refused: %s)',
    async (isRefused) => {
      const { container } = open();
      const objects: WeakRef<object>[] = [];
      const watched = <T extends object>(object: T) => (objects.push(new WeakRef(object)), object);
      const write = (tx: Transaction) => {
        const recipe = watched((draft: Book) => void (draft.likes += 1));
        watched(books.update(watched(tx).optimistic, 1, recipe)!);
        books.update(tx.optimistic, 2, { isFavorite: true });
      };
      await Promise.all([1, 2, 3].map(() => runOnce(container, watched(new Map()), isRefused, write)));
      books.update(container, 1, { title: 'later' });
      await ticks();
      expect(await survivors(objects)).toBe(0);
    },
  );

  it('a created row that nothing shows is freed with its temporary id', async () => {
    const { container, subscription, create } = open();
    await create(book('temp')).succeed((tx) => books.put(tx, book(420), { replaces: 'temp' }));
    await create(book('refused')).fail();
    subscription.unsubscribe();
    await ticks();
    expect(container.read(books.all)).toEqual([]);
    expect(books.get(container, 'temp')).toBeUndefined();
  });

  it('thousands of them leave nothing behind', async () => {
    const { container, list } = open();
    async function churn(from: number) {
      for (let round = from; round < from + 600; round++) {
        await Promise.all([
          runOnce(container, `like ${round}`, round % 2 === 0, (tx) =>
            books.update(tx.optimistic, 1, addLike),
          ),
          runOnce(container, round, true, (tx) => books.update(tx.optimistic, 1, { isFavorite: true })),
          runOnce(container, round, true, (tx) => books.put(tx.optimistic, book(`temp ${round}`))),
          runOnce(container, round, false, (tx) => {
            books.put(tx.optimistic, book(`draft ${round}`));
            books.put(tx, book(`saved ${round}`), { replaces: `draft ${round}` });
            books.remove(tx.optimistic, `saved ${round}`);
          }),
        ]);
      }
      await ticks();
    }
    await churn(0);
    const growth = [];
    for (const from of [600, 1200, 1800]) growth.push(await retainedBytes(() => churn(from)));
    // A leak shows in every round; compiled code and table capacity grow in some.
    expect(Math.min(...growth)).toBeLessThan(300_000);
    expect(container.read(list).value).toHaveLength(200);
    expect(books.get(container, 1)?.likes).toBe(1210);
  });

  it('an endless chain of overlapping runs on one entity keeps only the latest', async () => {
    const { container } = open();
    const recipes: WeakRef<object>[] = [];
    const like = () => {
      const recipe = (draft: Book) => void (draft.likes += 1);
      recipes.push(new WeakRef(recipe));
      return begin(container, (tx) => books.update(tx.optimistic, 1, recipe));
    };
    let last = like();
    for (let count = 1; count < 100; count++) {
      const next = like();
      await last.succeed();
      last = next;
    }
    await ticks();
    expect(await survivors(recipes)).toBeLessThanOrEqual(2);
    expect(books.get(container, 1)?.likes).toBe(110);
  });
});
