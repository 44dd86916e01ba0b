import { AsyncNotifier, mutation, notifierProvider, provider, stateProvider } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { deferred } from '../support/deferred.js';
import { begin, record, refusal, strictContainer, ticks } from './harness.js';
import { book, books, everywhere, openScene, type Book } from './scene.js';

const save = mutation<unknown>({ name: 'save' });
const [idle, pending] = [{ status: 'idle' }, { status: 'pending' }];
const success = (value: unknown) => ({ status: 'success', value });

function watchSave() {
  const container = strictContainer();
  return { container, states: record(container, save), start: () => begin(container, undefined, save) };
}

describe("a mutation's state", () => {
  it('is pending at once, and then has the result that the run returns', async () => {
    const { states, start } = watchSave();
    const run = start();
    expect(states).toEqual([idle, pending]);
    await run.succeed(() => 7);
    expect(await run.result).toBe(7);
    expect(states).toEqual([idle, pending, success(7)]);
  });

  it('has the error that the run rethrows, until the next run', async () => {
    const { states, start } = watchSave();
    await start().fail();
    start();
    expect(states).toEqual([idle, pending, { status: 'error', error: refusal }, pending]);
  });

  it('rejects, and does not throw, for an effect that throws before its first await', async () => {
    const { container, states } = watchSave();
    const result = save.run(container, () => {
      throw refusal;
    });
    await expect(result).rejects.toBe(refusal);
    expect(states.at(-1)).toEqual({ status: 'error', error: refusal });
  });

  it.each(['first', 'last'])('belongs to the last run started, which ends %s', async (place) => {
    const { states, start } = watchSave();
    const [earlier, later] = [start(), start()];
    if (place === 'last') await earlier.fail();
    await later.succeed(() => 'later');
    if (place === 'first') await earlier.fail();
    expect(states).toEqual([idle, pending, success('later')]);
  });

  it('is separate for each key, and keys compare by value', () => {
    const container = strictContainer();
    begin(container, undefined, save({ id: 1, tags: ['a'] }));
    begin(container, undefined, save(1));
    const keys = [{ tags: ['a'], id: 1, more: undefined }, 1, '1', { id: 1 }];
    expect(keys.map((key) => container.read(save(key)))).toEqual([pending, pending, idle, idle]);
    expect(container.read(save)).toEqual(idle);
  });

  it('is separate for each mutation and each container, and shared with a child', () => {
    const { container, start } = watchSave();
    start();
    expect(container.read(mutation({ name: 'save' }))).toEqual(idle);
    expect(strictContainer().read(save)).toEqual(idle);
    expect(container.child().read(save)).toEqual(pending);
  });

  it('can be watched and selected', async () => {
    const container = strictContainer();
    const isBusy = provider((ref) => ref.watch(save(1).select(({ status }) => status === 'pending')));
    const seen = record(container, isBusy);
    await begin(container, undefined, save(1)).succeed();
    expect(seen).toEqual([false, true, false]);
  });

  it('changes in the same batch as the optimistic change and its rollback', async () => {
    const { container } = await openScene();
    const both = provider((ref) => `${ref.watch(save).status} ${ref.watch(books.entity(1))?.title}`);
    const seen = record(container, both);
    await begin(container, (tx) => books.update(tx.optimistic, 1, { title: 'new' }), save).fail();
    expect(seen).toEqual(['idle old', 'pending new', 'error old']);
  });

  it('lets a listener start another run when one fails', async () => {
    const { container, states, start } = watchSave();
    let second: ReturnType<typeof start> | undefined;
    container.listen(save, ({ status }) => status === 'error' && (second = start()));
    await start().fail();
    await second!.succeed(() => 2);
    expect(states.at(-1)).toEqual(success(2));
  });
});

describe('returning to idle', () => {
  it('happens on reset, for that key only', async () => {
    const { container, states, start } = watchSave();
    const keyed = record(container, save(1));
    await start().succeed(() => 1);
    await begin(container, undefined, save(1)).succeed(() => 2);
    save.reset(container);
    expect(states).toEqual([idle, pending, success(1), idle]);
    expect(keyed.at(-1)).toEqual(success(2));
  });

  it('lasts when a run from before the reset ends, whose writes still count', async () => {
    const { container, seen, reply } = await openScene();
    const states = record(container, save);
    const run = begin(container, (tx) => books.update(tx.optimistic, 1, { title: 'new' }), save);
    save.reset(container);
    await run.succeed(reply({ title: 'saved' }));
    expect(states).toEqual([idle, pending, idle]);
    expect(seen('title')).toEqual(everywhere('old', 'new', 'saved'));
  });

  it('happens once nothing listens and nothing runs', async () => {
    const container = strictContainer();
    const run = begin(container, undefined, save);
    await ticks();
    expect(container.read(save)).toEqual(pending);
    const subscription = container.listen(save, () => {});
    await run.succeed(() => 1);
    await ticks();
    expect(container.read(save)).toEqual(success(1));
    subscription.unsubscribe();
    await ticks();
    expect(container.read(save)).toEqual(idle);
  });

  it('waits for an earlier run that is still going', async () => {
    const container = strictContainer();
    const earlier = begin(container, undefined, save);
    await begin(container, undefined, save).succeed(() => 2);
    await ticks();
    expect(container.read(save)).toEqual(success(2));
    await earlier.succeed();
    await ticks();
    expect(container.read(save)).toEqual(idle);
  });
});

describe('a transaction', () => {
  it('keeps what it reads alive until the run ends', async () => {
    const container = strictContainer();
    const onDispose = vi.fn();
    const connection = provider((ref) => ref.onDispose(onDispose));
    const run = begin(container, (tx) => tx.read(connection));
    await ticks();
    expect(onDispose).not.toHaveBeenCalled();
    await run.fail();
    await ticks();
    expect(onDispose).toHaveBeenCalledOnce();
  });

  it('gets the result of an unlistened notifier to the group', async () => {
    const { container, seen } = await openScene();
    const saved = deferred<Book>();
    class Editor extends AsyncNotifier<Book[]> {
      build() {
        return [];
      }
      async save() {
        const result = await saved.promise;
        await this.update((list) => void list.push(result));
      }
    }
    const editor = notifierProvider(() => new Editor(), { group: books, keepAlive: false });
    const result = save.run(container, (tx) => tx.read(editor.notifier).save());
    await ticks();
    saved.resolve(book(1, { title: 'saved' }));
    await result;
    expect(seen('title')).toEqual(everywhere('old', 'saved'));
  });

  it('outlives the provider whose ref started the run', async () => {
    const { container, seen, reply } = await openScene();
    const starter = provider(
      (ref) => () => begin(ref, (tx) => books.update(tx.optimistic, 1, { likes: 11 })),
    );
    const run = container.read(starter)();
    await ticks();
    await run.succeed(reply({ likes: 12 }));
    expect(seen('likes')).toEqual(everywhere(10, 11, 12));
  });

  it('sets state that stays when the run fails', async () => {
    const container = strictContainer();
    const attempts = stateProvider(() => 0);
    await begin(container, (tx) => tx.set(attempts, 1)).fail();
    expect(container.read(attempts)).toBe(1);
  });

  it('can be the target of another run, which ends by itself', async () => {
    const { container, seen } = await openScene();
    const outer = begin(container, (tx) => books.update(tx.optimistic, 1, { title: 'new' }));
    const inner = begin(outer.tx, (tx) => books.update(tx.optimistic, 1, { likes: 11 }));
    await outer.fail();
    await inner.succeed();
    expect(seen('title')).toEqual(everywhere('old', 'new', 'old'));
    expect(seen('likes')).toEqual(everywhere(10, 11));
  });

  it.each(['succeed', 'fail'] as const)('throws when used after its run came to %s', async (end) => {
    const { container, list, lists } = await openScene();
    const count = stateProvider(() => 0);
    const run = begin(container);
    await run[end]();
    const { tx } = run;
    const uses = [
      () => tx.read(count),
      () => tx.set(count, 1),
      () => tx.exists(count),
      () => tx.invalidate(list),
      () => tx.refresh(list),
      () => tx.batch(() => {}),
      () => books.get(tx, 1),
      ...[tx, tx.optimistic].flatMap((target) => [
        () => books.put(target, book(1, { title: 'late' })),
        () => books.update(target, 1, { title: 'late' }),
        () => books.remove(target, 1),
      ]),
    ];
    for (const use of uses) expect(use).toThrow(expect.objectContaining({ code: 'transaction-ended' }));
    expect(lists).toHaveLength(1);
  });
});
