import { mutation, provider, stateProvider, type Transaction } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { begin, record, refusal, steps, strictContainer, ticks } from './harness.js';
import { addLike, authors, book, books, everywhere, openScene, writers, type Book } from './scene.js';

const save = mutation<unknown>();
const withoutId = { title: 'no id' } as Book;

describe.each(['confirmed', 'optimistic'])('an invalid %s write', (kind) => {
  type Aim = Parameters<typeof books.put>[0];
  const ann = { id: 1, name: 'Ann' };
  const circular: Record<string, unknown> = {};
  circular.self = circular;

  it.each<[string, (target: Aim) => unknown, object]>([
    ['an entity with no id', (target) => books.put(target, withoutId), { code: 'missing-id' }],
    ['an empty reply that is put', (target) => books.put(target, undefined as never), { code: 'missing-id' }],
    [
      'an array with one bad entity',
      (target) => books.put(target, [book(2, { title: 'new', author: ann }), book(9), withoutId]),
      { code: 'missing-id' },
    ],
    [
      'a relation with no id',
      (target) => books.update(target, 2, { title: 'new', author: { name: 'Ann' } as never }),
      { code: 'missing-id' },
    ],
    [
      'circular data',
      (target) => books.put(target, book(2, { author: ann, tags: circular as never })),
      { code: 'too-deep' },
    ],
    [
      'a change of id',
      (target) => books.update(target, 2, { id: 9, author: ann }),
      { name: 'HeadwatersError' },
    ],
    ['a removal of no id', (target) => books.remove(target, undefined as never), { name: 'HeadwatersError' }],
    [
      'a replacement with no id',
      (target) => books.put(target, withoutId, { replaces: 2 }),
      { name: 'HeadwatersError' },
    ],
    [
      'a recipe that throws midway',
      (target) =>
        books.update(target, 2, (draft) => {
          draft.author = ann;
          throw refusal;
        }),
      refusal,
    ],
  ])('of %s fails the run and leaves nothing half applied', async (_, write, error) => {
    const { container, lists } = await openScene();
    const states = record(container, save);
    const run = begin(container, (tx) => books.update(tx.optimistic, 1, addLike), save);
    await expect(run.succeed((tx) => write(kind === 'confirmed' ? tx : tx.optimistic))).rejects.toMatchObject(
      error,
    );
    expect(states.at(-1)).toMatchObject({ status: 'error', error });
    expect(lists.map(({ value }) => value)).toEqual(
      [10, 11, 10].map((likes) => [book(1, { likes }), book(2), book(3)]),
    );
    expect([books.get(container, 9), authors.get(container, 1)]).toEqual([undefined, undefined]);
  });
});

describe('a recipe', () => {
  it('that throws and is caught leaves the run free to go on', async () => {
    const { edit, seen } = await openScene();
    const run = edit(addLike);
    const broken = (draft: Book) => {
      draft.title = 'half';
      throw refusal;
    };
    expect(() => books.update(run.tx.optimistic, 1, broken)).toThrow(refusal);
    await run.succeed();
    expect(seen('title')).toEqual(everywhere('old'));
    expect(seen('likes')).toEqual(everywhere(10, 11));
  });

  it('that throws when it runs again is reported, and does not stop the rollback', async () => {
    const onError = vi.fn();
    const container = strictContainer({ onError });
    const { edit } = writers(container);
    books.put(container, book(1));
    const first = edit({ tags: [] });
    const others = [edit((draft) => void draft.tags!.push('a')), edit(addLike)];
    await first.fail();
    expect(onError).toHaveBeenCalledExactlyOnceWith(expect.any(TypeError));
    for (const run of others) await run.succeed();
    expect(books.get(container, 1)).toEqual(book(1, { likes: 11 }));
  });
});

describe('a listener that throws', () => {
  it('is reported, and neither fails the run nor stops its rollback', async () => {
    const onError = vi.fn();
    const container = strictContainer({ onError });
    books.put(container, book(1));
    container.listen(books.entity(1), () => {
      throw new Error('Broken listener.');
    });
    const { edit } = writers(container);
    await edit(addLike).succeed();
    await edit(addLike).fail();
    expect(books.get(container, 1)?.likes).toBe(11);
    expect(onError).toHaveBeenCalledTimes(3);
  });
});

describe('a reset during a run', () => {
  it('aborts its signal and returns the mutation to idle for good', async () => {
    const container = strictContainer();
    const states = record(container, save);
    const run = begin(container, undefined, save);
    const { signal } = run.tx;
    expect(signal.aborted).toBe(false);
    container.reset();
    expect(signal.aborted).toBe(true);
    await run.fail();
    expect(states.map(({ status }) => status)).toEqual(['idle', 'pending', 'idle']);
  });

  it.each(['succeed', 'fail'] as const)('leaves no trace of it when it comes to %s', async (end) => {
    const { container, edit, create, remove, refetchList, lists } = await openScene();
    const runs = [edit({ title: 'private' }), remove(2), create(book(4))];
    container.reset();
    const since = lists.length - 1;
    await refetchList()({ title: 'next user' });
    for (const run of runs) await run[end]();
    const rows = [book(1, { title: 'next user' }), book(2), book(3)];
    expect(steps(lists.slice(since).map(({ value }) => value))).toEqual([undefined, rows]);
    expect(container.read(books.all)).toEqual(rows);
  });

  it('drops all that it writes afterwards', async () => {
    const { container, edit, refetchList, list } = await openScene();
    const count = stateProvider(() => 0);
    const run = edit(addLike);
    container.reset();
    await refetchList()();
    const before = container.read(list);
    const writeAll = (tx: Transaction) => {
      for (const target of [tx, tx.optimistic]) {
        books.put(target, book(9));
        books.update(target, 1, addLike);
        books.remove(target, 2);
      }
      tx.set(count, 1);
      tx.invalidate(list);
    };
    await run.succeed((tx) => (writeAll(tx), begin(tx, writeAll).succeed()));
    expect(container.read(list)).toBe(before);
    expect([books.get(container, 9), container.read(count)]).toEqual([undefined, 0]);
  });

  it('leaves the state to a run that starts after it', async () => {
    const container = strictContainer();
    const states = record(container, save);
    const before = begin(container, undefined, save);
    container.reset();
    const after = begin(container, undefined, save);
    await before.succeed(() => 'before');
    expect(states.at(-1)).toEqual({ status: 'pending' });
    await after.succeed(() => 'after');
    expect(states.at(-1)).toEqual({ status: 'success', value: 'after' });
  });

  it('may come from the run itself, as in signing out', async () => {
    const { container, edit, lists } = await openScene();
    await edit(addLike).succeed(() => container.reset());
    expect(lists.map(({ value }) => value?.[0]?.likes)).toEqual([10, 11, undefined]);
  });

  it("aborts a child's run too", () => {
    const container = strictContainer();
    const run = begin(container.child());
    container.reset();
    expect(run.tx.signal.aborted).toBe(true);
  });
});

describe('disposal during a run', () => {
  it('aborts it, disposes what it read, and lets it end quietly', async () => {
    const { container, edit, reply, lists } = await openScene();
    const onDispose = vi.fn();
    const run = edit(addLike);
    run.tx.read(provider((ref) => ref.onDispose(onDispose)));
    container.dispose();
    expect(run.tx.signal.aborted).toBe(true);
    expect(onDispose).toHaveBeenCalledOnce();
    await run.succeed(reply({ likes: 12 }));
    expect(lists.map(({ value }) => value?.[0]?.likes)).toEqual([10, 11]);
  });

  it("of a child takes its optimistic change back from the parent's entities", async () => {
    const { container, seen } = await openScene();
    const child = container.child();
    const run = writers(child).edit(addLike);
    child.dispose();
    await run.succeed();
    await ticks();
    expect(seen('likes')).toEqual(everywhere(10, 11, 10));
  });

  it('of a child does not leave the shared mutation pending', async () => {
    const container = strictContainer();
    const states = record(container, save);
    const child = container.child();
    const run = begin(child, undefined, save);
    child.dispose();
    await run.fail();
    await ticks();
    expect(states.at(-1)?.status).not.toBe('pending');
  });
});
