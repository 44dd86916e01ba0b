import {
  AsyncValue,
  asyncProvider,
  family,
  group,
  provider,
  stateProvider,
  streamProvider,
  type Ref,
} from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { of } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import {
  DAY,
  MINUTE,
  app,
  book,
  books,
  never,
  pass,
  remote,
  savedBy,
  useFakeTime,
  visit,
  type App,
  type Book,
} from './support.js';

useFakeTime();

async function snapshotOf(use: (server: App) => unknown) {
  const server = app();
  await use(server);
  await pass();
  return dehydrate(server.container);
}

async function clientOf(use: (server: App) => unknown) {
  const client = app();
  hydrate(client.container, await snapshotOf(use));
  return client;
}

const failsWith = (code: string) => expect.objectContaining({ code });

describe('dehydrate', () => {
  it('takes the named providers that fetch and the restorable ones', async () => {
    const snapshot = await snapshotOf(({ open }) => {
      open(asyncProvider(async () => 'in: fetched', { name: 'a' }));
      open(stateProvider(() => 'in: restorable', { name: 'b', restorable: true }));
      open(asyncProvider(async () => 'out: unnamed'));
      open(stateProvider(() => 'out: state', { name: 'c' }));
      open(provider(() => 'out: derived', { name: 'd' }));
      open(streamProvider(() => of('out: stream'), { name: 'e' }));
      open(asyncProvider(never, { name: 'out: loading' }));
      open(asyncProvider(() => Promise.reject('out: error'), { name: 'out: failed' }));
    });
    expect(snapshot.match(/(in|out): \w+/g)).toEqual(['in: fetched', 'in: restorable']);
    expect(JSON.parse(snapshot).format).toBe(1);
  });

  it('does not pass restored data off as loaded', async () => {
    const news = remote<string>('news');
    const second = visit(await savedBy((first) => news.load(first, 'from storage')));
    second.open(news.provider);
    expect(dehydrate(second.container)).not.toContain('from storage');
  });

  it('refuses two providers with one name', async () => {
    const twins = snapshotOf(({ open }) =>
      [1, 2].map((value) => open(asyncProvider(() => value, { name: 'twin' }))),
    );
    await expect(twins).rejects.toMatchObject({
      code: 'duplicate-name',
      message: expect.stringContaining('twin'),
    });
  });

  it('refuses two groups with one name', async () => {
    const twins = snapshotOf(({ open }) =>
      ['a', 'b'].map((name) => open(asyncProvider(() => book(1), { name, group: group<Book>('twin') }))),
    );
    await expect(twins).rejects.toEqual(failsWith('duplicate-name'));
  });

  it('refuses a restorable provider without a name, and what is not an open container', () => {
    const { container, open } = app();
    open(stateProvider(() => 1, { restorable: true }));
    expect(() => dehydrate(container)).toThrow(failsWith('missing-name'));
    expect(() => dehydrate({} as never)).toThrow(failsWith('invalid-argument'));
    container.dispose();
    expect(() => dehydrate(container)).toThrow(failsWith('disposed'));
  });
});

describe('a hydrated provider', () => {
  it('is data at once, with no request', async () => {
    const list = remote('list', { group: books, restorable: false });
    const { container, open } = await clientOf((server) => list.load(server, [book(1)]));
    expect(open(list.provider)).toEqual(AsyncValue.data([book(1)]));
    expect(await container.read(list.provider.future)).toEqual([book(1)]);
    expect(open(books.byId(never<Book>)(1))).toEqual(AsyncValue.data(book(1)));
    expect(list.requests).toHaveLength(1);
    expect(container.refresh(list.provider).isRefreshing).toBe(true);
  });

  it.each([
    [999, false],
    [1000, true],
  ])('%i ms after its load, with a staleTime of 1000, refreshes: %s', async (age, isRefreshing) => {
    const news = remote<string>('news', { staleTime: 1000 });
    const { open } = await clientOf(async (server) => (await news.load(server, 'old'), pass(age)));
    expect(open(news.provider)).toMatchObject({ value: 'old', isRefreshing, isFromCache: false });
  });

  it('refreshes if its group was invalidated before it opened', async () => {
    const list = remote('list', { group: books });
    const { container, open } = await clientOf((server) => list.load(server, [book(1)]));
    container.invalidate(books);
    expect(open(list.provider)).toMatchObject({ value: [book(1)], isRefreshing: true });
  });

  it('shows a write that was made before the snapshot came', async () => {
    const list = remote('list', { group: books });
    const snapshot = await snapshotOf((server) => list.load(server, [book(1, { title: 'v1' }), book(2)]));
    const { container, open } = app();
    books.put(container, book(1, { title: 'v2' }));
    books.remove(container, 2);
    await pass(1000);
    hydrate(container, snapshot);
    expect(open(list.provider).value).toEqual([book(1, { title: 'v2' })]);
  });

  it('fills one that is loading, and loses to its answer, also after that is disposed', async () => {
    const news = remote<string>('news', { keepAlive: false });
    const snapshot = await snapshotOf((server) => news.load(server, 'server'));
    const { container } = app();
    const subscription = container.listen(news.provider, () => {});
    hydrate(container, snapshot);
    expect(subscription.read().value).toBe('server');
    await news.answer('client');
    hydrate(container, snapshot);
    expect(subscription.read().value).toBe('client');
    subscription.unsubscribe();
    await pass();
    expect(container.read(news.provider).hasValue).toBe(false);
  });

  it('takes a later snapshot', async () => {
    const list = remote('list', { group: books });
    const { container, open } = await clientOf((server) => list.load(server, [book(1)]));
    open(list.provider);
    const later = [book(2), book(1, { title: 'New' })];
    hydrate(container, await snapshotOf((server) => list.load(server, later)));
    expect(open(list.provider)).toEqual(AsyncValue.data(later));
  });

  it.each<[string, (client: App) => unknown]>([
    ['five minutes', () => pass(5 * MINUTE + 1000)],
    ['a reset', ({ container }) => container.reset()],
  ])('that nobody opened is gone after %s', async (_, wait) => {
    const list = remote('list', { group: books });
    const client = await clientOf((server) => list.load(server, [book(1)]));
    expect(books.get(client.container, 1)).toEqual(book(1));
    await wait(client);
    expect(books.get(client.container, 1)).toBeUndefined();
    expect(client.open(list.provider).hasValue).toBe(false);
  });

  it('is stale if its snapshot is over a week old', async () => {
    const news = remote<string>('news');
    const snapshot = await snapshotOf((server) => news.load(server, 'old'));
    await pass(7 * DAY + 1);
    const { container, open, errors } = app();
    hydrate(container, snapshot);
    expect([open(news.provider), errors]).toMatchObject([{ value: 'old', isRefreshing: true }, []]);
  });

  it('gives its value to only one of two providers with its name', async () => {
    const { open, codes } = await clientOf((server) => remote<string>('twin').load(server, 'first'));
    const values = [1, 2].map(() => open(remote<string>('twin').provider).value);
    expect([values, codes()]).toEqual([['first', undefined], ['duplicate-name']]);
  });
});

describe('what a hydrated provider watched on the server', () => {
  function scene(options?: Parameters<typeof stateProvider<string>>[1]) {
    const query = stateProvider(() => 'a', options);
    const upper = provider((ref) => ref.watch(query).toUpperCase());
    const fetch = vi.fn(async (ref: Ref) => `found ${ref.watch(upper)}`);
    return { query, fetch, results: asyncProvider(fetch, { name: 'results' }) };
  }

  it.each([[undefined], [{ name: 'query' }], [{ name: 'query', restorable: true }]])(
    'reloads it by changing (%j)',
    async (options) => {
      const { query, fetch, results } = scene(options);
      const { container, open } = await clientOf((server) => server.open(results));
      open(results);
      open(query);
      await pass(10 * MINUTE);
      expect(fetch).toHaveBeenCalledTimes(1);
      for (const text of ['b', 'c']) {
        container.set(query, text);
        expect(open(results).isReloading).toBe(true);
        await pass();
        expect(open(results).value).toBe(`found ${text.toUpperCase()}`);
      }
      expect(fetch).toHaveBeenCalledTimes(3);
    },
  );

  it('makes it load if that changed before it was opened', async () => {
    const { query, results } = scene({ name: 'query' });
    const { container } = await clientOf((server) => server.open(results));
    container.set(query, 'b');
    expect(await container.read(results.future)).toBe('found B');
  });

  it('is no change when it comes in the same snapshot, nor is any other provider', async () => {
    const { query, fetch, results } = scene({ name: 'query', restorable: true });
    const snapshot = await snapshotOf((server) => (server.container.set(query, 'b'), server.open(results)));
    const { container, open } = app();
    open(query);
    hydrate(container, snapshot);
    open(results);
    container.set(
      stateProvider(() => 0, { name: 'other' }),
      1,
    );
    expect(open(results)).toEqual(AsyncValue.data('found B'));
    expect(fetch).toHaveBeenCalledTimes(1);
  });

  it('reloads it when an entity changes in a list that the client has not opened', async () => {
    const list = asyncProvider(async () => [book(1)], { name: 'list', group: books });
    const title = family(
      (index: number) => asyncProvider(async (ref) => (await ref.watch(list.future))[index]!.title),
      { name: 'title' },
    );
    const { container, open } = await clientOf((server) => server.open(title(0)));
    expect(open(title(0))).toEqual(AsyncValue.data('Book 1'));
    books.update(container, 1, { title: 'New' });
    await pass();
    expect(open(title(0)).value).toBe('New');
  });
});
