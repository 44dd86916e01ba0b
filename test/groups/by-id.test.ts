import { stateProvider, type ByIdOptions, type Id, type Ref } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { deferred } from '../support/deferred.js';
import { book, books, codeOf, heard, loaded, loading, open, tick, type Book } from './support.js';

const full = (id: Id) => book(id, { title: 'Fetched', summary: 'Long' });
const complete = (entity: Book) => 'summary' in entity;

describe.each(['byId', 'byIdBatched'])('%s', (kind) => {
  function details(options: ByIdOptions<Book> = {}) {
    const fetch = vi.fn(async (_: Ref, id: Id): Promise<Book | null> => full(id));
    const fetchMany = async (ref: Ref, wanted: Id[]) =>
      (await Promise.all(wanted.map((id) => fetch(ref, id)))).filter((entity) => entity !== null);
    return {
      fetch,
      detail: kind === 'byId' ? books.byId(fetch, options) : books.byIdBatched(fetchMany, options),
    };
  }

  it('answers at once from the group, and follows it after the list has gone', async () => {
    const container = open({ defaults: { keepAlive: false } });
    const { fetch, detail } = details();
    const list = await loaded(container, books, [book(1)]);
    const subscription = container.listen(detail(1), () => {});
    expect(subscription.read()).toMatchObject({ status: 'data', isLoading: false, isFromCache: false });
    expect(await container.read(detail(1).future)).toBe(list.value[0]);
    list.subscription.unsubscribe();
    await tick();
    books.update(container, 1, { likes: 1 });
    expect(subscription.read().value).toEqual(book(1, { likes: 1 }));
    expect(fetch).not.toHaveBeenCalled();
  });

  it('fetches what a snippet lacks, once for equal ids, while entity has the snippet', async () => {
    const container = open();
    const { fetch, detail } = details({ complete });
    const list = await loaded(container, books, [book(1)]);
    for (const id of [1, '1', 1n]) container.listen(detail(id), () => {});
    expect(container.read(detail(1))).toMatchObject({ status: 'loading', hasValue: false });
    expect(container.read(books.entity(1))).toEqual(book(1));
    await tick();
    expect(list.value).toEqual([full(1)]);
    expect(container.read(detail('1'))).toBe(container.read(detail(1)));
    expect(fetch).toHaveBeenCalledTimes(1);
  });

  it('changes no age by answering', async () => {
    const container = open();
    await loaded(container, books, [book(1)]);
    const slow = loading(container, books);
    const { detail } = details();
    container.listen(detail(1), () => {});
    await slow.answer([book(1, { title: 'Newer' })]);
    expect(container.read(detail(1)).value?.title).toBe('Newer');
  });

  it('has no dependencies until it has fetched', async () => {
    const container = open();
    const token = stateProvider(() => 0);
    const { fetch, detail } = details();
    fetch.mockImplementation(async (ref, id) => book(id, { likes: ref.watch(token) }));
    books.put(container, book(1));
    for (const id of [1, 2]) container.listen(detail(id), () => {});
    await tick();
    container.set(token, 5);
    await tick();
    expect([1, 2].map((id) => container.read(detail(id)).value?.likes)).toEqual([undefined, 5]);
  });

  it.each([
    [500, 0],
    [1500, 1],
  ])(
    'with an entity %i ms old and a staleTime of 1000, answers and makes %i requests',
    async (age, count) => {
      const container = open();
      const { fetch, detail } = details({ staleTime: 1000 });
      await loaded(container, books, [book(1)]);
      await tick(age);
      books.update(container, 1, { likes: 1 });
      const state = container.listen(detail(1), () => {}).read();
      expect(state).toMatchObject({ status: 'data', isRefreshing: count > 0, value: { title: 'Book 1' } });
      await tick();
      expect(fetch).toHaveBeenCalledTimes(count);
    },
  );

  it("goes stale by the entity's age, not by when it answered", async () => {
    const container = open();
    const { fetch, detail } = details({ staleTime: 1000 });
    await loaded(container, books, [book(1)]);
    await tick(800);
    container.listen(detail(1), () => {}).unsubscribe();
    await tick(400);
    container.listen(detail(1), () => {});
    await tick();
    expect(fetch).toHaveBeenCalledTimes(1);
  });

  it('answers and refreshes for an entity from before the group was invalidated, and for no later one', async () => {
    const container = open();
    const { fetch, detail } = details();
    books.put(container, book(1));
    container.invalidate(books);
    books.put(container, book(2));
    const states = [1, 2].map((id) => container.listen(detail(id), () => {}).read());
    expect(states).toMatchObject([
      { value: book(1), isRefreshing: true },
      { value: book(2), isRefreshing: false },
    ]);
    await tick();
    expect(fetch.mock.calls.map(([, id]) => id)).toEqual([1]);
  });

  it.each(['listened to', 'idle', 'never read'])('fetches on a refresh when %s', async (state) => {
    const container = open();
    const { fetch, detail } = details();
    books.put(container, book(1));
    if (state === 'listened to') container.listen(detail(1), () => {});
    if (state === 'idle') container.read(detail(1));
    const future = container.refresh(detail(1).future);
    await tick();
    expect(await future).toEqual(full(1));
    expect(fetch).toHaveBeenCalledTimes(1);
  });

  it('fails one id with not-found, and does not retry', async () => {
    const container = open({ defaults: { retry: 3 } });
    const { fetch, detail } = details({ retry: undefined });
    fetch.mockImplementation(async (_, id) => (id === 1 ? null : full(id)));
    const outcomes = [1, 2].map((id) => container.read(detail(id).future).catch(codeOf));
    await tick(10_000);
    expect(await Promise.all(outcomes)).toEqual(['not-found', full(2)]);
  });

  it('shows a removal, and fetches for an entity that was removed earlier', async () => {
    const container = open();
    const { detail } = details();
    books.put(container, [book(1), book(2)]);
    container.listen(detail(1), () => {});
    for (const id of [1, 2]) books.remove(container, id);
    container.listen(detail(2), () => {});
    await tick();
    expect(codeOf(container.read(detail(1)).error)).toBe('entity-removed');
    expect(container.read(detail(2)).value).toEqual(full(2));
  });

  it('loses to a write made while it fetches', async () => {
    const container = open();
    const { fetch, detail } = details({ complete });
    const reply = deferred<Book>();
    fetch.mockReturnValue(reply.promise);
    books.put(container, book(1));
    container.listen(detail(1), () => {});
    await tick();
    books.update(container, 1, { title: 'Mine' });
    reply.resolve(full(1));
    await tick();
    expect(container.read(detail(1)).value).toEqual({ ...full(1), title: 'Mine' });
  });

  it('fetches again after a reset', async () => {
    const container = open();
    const { detail } = details();
    books.put(container, book(1));
    const states = heard(container, detail(1));
    container.reset();
    await tick();
    expect(states.map(({ value }) => value)).toEqual([undefined, full(1)]);
  });

  it("does not answer a child that isolates the group from its parent's entities", async () => {
    const container = open();
    const child = container.child({ overrides: [books.isolate()] });
    const { detail } = details();
    books.put(container, book(1));
    const subscriptions = [container, child].map((each) => each.listen(detail(1), () => {}));
    await tick();
    expect(subscriptions.map((each) => each.read().value)).toEqual([book(1), full(1)]);
  });
});
