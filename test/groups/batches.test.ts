import { provider, type ByIdOptions } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { deferred } from '../support/deferred.js';
import { book, books, codeOf, ids, open, tick, type Book } from './support.js';

describe('batches', () => {
  function batches(options: ByIdOptions<Book> & { maxBatchSize?: number } = {}) {
    const container = open();
    const calls: (ReturnType<typeof deferred<Book[]>> & { wanted: number[]; signal: AbortSignal })[] = [];
    const detail = books.byIdBatched(({ signal }, wanted: number[]) => {
      calls.push({ ...deferred<Book[]>(), wanted, signal });
      return calls.at(-1)!.promise;
    }, options);
    return {
      container,
      calls,
      detail,
      want: (...wanted: number[]) => wanted.map((id) => container.listen(detail(id), () => {})),
      asked: () => calls.map(({ wanted }) => wanted),
    };
  }

  it("gather one tick's misses, across microtasks, and match the answer by id", async () => {
    const { container, calls, want, asked } = batches();
    books.put(container, book(2));
    const subscriptions = want(1, 2, 1);
    await Promise.resolve();
    subscriptions.push(...want(3));
    await tick();
    want(4);
    await tick();
    expect(asked()).toEqual([[1, 3], [4]]);
    calls[0]!.resolve([book('3'), book(1)]);
    await tick();
    expect(ids(subscriptions.map((each) => each.read().value!))).toEqual([1, 2, 1, '3']);
  });

  it('split at maxBatchSize, and fail or abort apart', async () => {
    const { calls, want, asked } = batches({ maxBatchSize: 2 });
    const subscriptions = want(1, 2, 3, 4, 5);
    await tick();
    expect(asked()).toEqual([[1, 2], [3, 4], [5]]);
    subscriptions.pop()!.unsubscribe();
    calls[0]!.reject('Offline');
    calls[1]!.resolve([book(3), book(4)]);
    await tick();
    expect(subscriptions.map((each) => each.read().error)).toEqual([
      'Offline',
      'Offline',
      undefined,
      undefined,
    ]);
    expect([calls[1]!.signal.aborted, calls[2]!.signal.aborted]).toEqual([false, true]);
  });

  it('are aborted only when nobody wants any of their ids', async () => {
    const { calls, want } = batches();
    const subscriptions = want(1, 2, 3);
    await tick();
    const aborted = [];
    for (const subscription of subscriptions) {
      subscription.unsubscribe();
      await tick();
      aborted.push(calls[0]!.signal.aborted);
    }
    calls[0]!.reject(calls[0]!.signal.reason);
    await tick();
    expect(aborted).toEqual([false, false, true]);
  });

  it('still answer the rest when the first id is let go or refreshed', async () => {
    const { container, calls, detail, want, asked } = batches();
    const [first, second, third] = want(1, 2, 3);
    await tick();
    first!.unsubscribe();
    container.refresh(detail(2));
    await tick();
    calls[0]!.resolve([book(1), book(2), book(3)]);
    await tick();
    expect([second!.read().value, third!.read().value]).toEqual([undefined, book(3)]);
    expect(asked()).toEqual([[1, 2, 3], [2]]);
  });

  it('ask once for an id that is refreshed before they are sent', async () => {
    const { container, detail, want, asked } = batches();
    want(1);
    container.refresh(detail(1));
    await tick();
    expect(asked()).toEqual([[1]]);
  });

  it('retry together', async () => {
    const { calls, want, asked } = batches({ retry: 1 });
    want(1, 2);
    await tick();
    calls[0]!.reject(new Error('Offline'));
    await tick(1000);
    expect(asked()).toEqual([
      [1, 2],
      [1, 2],
    ]);
  });

  it('refetch together when the group is invalidated', async () => {
    const { container, want, asked } = batches();
    books.put(container, [book(1), book(2)]);
    want(1, 2);
    container.invalidate(books);
    await tick();
    expect(asked()).toEqual([[1, 2]]);
  });

  it.each([
    [{ items: [] }, 'invalid-argument'],
    [[book(1), { title: 'No id' }], 'missing-id'],
  ])('fail on the answer %j and store nothing', async (answer, code) => {
    const { container, calls, want } = batches();
    const subscriptions = want(1, 2);
    await tick();
    calls[0]!.resolve(answer as never);
    await tick();
    expect(subscriptions.map((each) => codeOf(each.read().error))).toEqual([code, code]);
    expect(container.read(books.all)).toEqual([]);
  });

  it('are aborted, or never sent, once the container is disposed', async () => {
    const { container, calls, want } = batches();
    want(1);
    await tick();
    want(2);
    container.dispose();
    expect(vi.getTimerCount()).toBe(0);
    expect(calls.map(({ signal }) => signal.aborted)).toEqual([true]);
  });

  it('give the fetch a ref that can write, also after the first id is let go', async () => {
    const container = open();
    const reply = deferred();
    const detail = books.byIdBatched(async (ref, wanted: number[]) => {
      await reply.promise;
      books.put(ref, book(9));
      return wanted.map((id) => book(id));
    });
    const [first, second] = [1, 2].map((id) => container.listen(detail(id), () => {}));
    await tick();
    first!.unsubscribe();
    await tick();
    reply.resolve();
    await tick();
    expect([second!.read().value, books.get(container, 9)]).toEqual([book(2), book(9)]);
  });

  it('do not mix children that override what the fetch depends on', async () => {
    const container = open();
    const tenant = provider(() => 'parent');
    const child = container.child({ overrides: [tenant.overrideWithValue('child')] });
    const detail = books.byIdBatched(
      async (ref, wanted: number[]) => wanted.map((id) => book(id, { title: ref.watch(tenant) })),
      { dependencies: [tenant] },
    );
    const futures = [container.read(detail(1).future), child.read(detail(2).future)];
    await tick();
    expect((await Promise.all(futures)).map(({ title }) => title)).toEqual(['parent', 'child']);
  });
});
