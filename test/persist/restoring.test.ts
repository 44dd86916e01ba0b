import {
  AsyncNotifier,
  AsyncValue,
  Notifier,
  asyncProvider,
  family,
  notifierProvider,
  provider,
  stateProvider,
  streamProvider,
} from 'headwaters';
import { dehydrate, hydrate, persist } from 'headwaters/persist';
import { Subject } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { microtasks } from '../support/deferred.js';
import {
  KEY,
  app,
  book,
  books,
  memoryStorage,
  never,
  pass,
  remote,
  savedBy,
  slowStorage,
  useFakeTime,
  visit,
} from './support.js';

useFakeTime();

const theme = stateProvider(() => 'light', { name: 'theme', restorable: true });

class Basket extends Notifier<number[]> {
  build(): number[] {
    return [];
  }
}
const basket = notifierProvider(() => new Basket(), { name: 'basket', restorable: true });

describe('a restored provider', () => {
  it('is data from the cache while it loads, and its future waits for the load', async () => {
    const news = remote<string>('news');
    const { container, open } = visit(await savedBy((first) => news.load(first, 'old')));
    expect(open(news.provider)).toMatchObject({
      status: 'data',
      value: 'old',
      isFromCache: true,
      isRefreshing: true,
    });
    const settled = vi.fn();
    void container.read(news.provider.future).then(settled);
    await pass();
    expect(settled).not.toHaveBeenCalled();

    await news.answer('new');
    expect(settled).toHaveBeenCalledWith('new');
    expect(container.read(news.provider)).toEqual(AsyncValue.data('new'));
  });

  it('keeps its value when the load fails, for the next visit too', async () => {
    const news = remote<string>('news');
    const storage = await savedBy((first) => news.load(first, 'old'));
    const { container, open, flush } = visit(storage);
    open(news.provider);
    await news.fail('offline');
    expect(container.read(news.provider)).toMatchObject({
      value: 'old',
      error: 'offline',
      isFromCache: true,
    });
    await flush();
    expect(visit(storage).open(news.provider).value).toBe('old');
  });

  it('loads however long its staleTime is', async () => {
    const news = remote<string>('news', { staleTime: Infinity });
    visit(await savedBy((first) => news.load(first, 'old'))).open(news.provider);
    expect(news.requests).toHaveLength(2);
  });

  it('keeps dates, maps, sets, bigints and odd numbers', async () => {
    const value = {
      when: new Date(5),
      map: new Map([[1n, new Set(['a'])]]),
      numbers: [NaN, -0, Infinity, undefined, null],
      parsed: JSON.parse('{"__proto__":{"isAdmin":true},"constructor":1}'),
    };
    const odd = remote<typeof value>('odd');
    const restored = visit(await savedBy((first) => odd.load(first, value))).open(odd.provider).value!;
    expect(restored).toEqual(value);
    expect(Object.keys(restored.parsed)).toEqual(['__proto__', 'constructor']);
    expect(restored.parsed.isAdmin).toBeUndefined();
  });
});

describe('each kind of provider', () => {
  it('restores state and notifiers', async () => {
    const storage = await savedBy(({ container }) => {
      container.set(theme, 'dark');
      container.read(basket.notifier).state = [1];
    });
    const { container } = visit(storage);
    expect(container.read(theme)).toBe('dark');
    expect(container.read(basket.notifier).update((ids) => void ids.push(2))).toEqual([1, 2]);
  });

  it('restores a plain provider, until what it watches changes', async () => {
    let count = 0;
    const ticket = provider((ref) => `${ref.watch(theme)} ${++count}`, { name: 'ticket', restorable: true });
    const { container, open } = visit(await savedBy((first) => first.open(ticket)));
    expect(open(ticket)).toBe('light 1');
    container.set(theme, 'dark');
    expect(container.read(ticket)).toBe('dark 3');
  });

  it('restores an async notifier', async () => {
    class Inbox extends AsyncNotifier<string[]> {
      build = () => never<string[]>();
    }
    const inbox = notifierProvider(() => new Inbox(), { name: 'inbox', restorable: true });
    const storage = await savedBy(({ open }) => (open(inbox.notifier).state = AsyncValue.data(['hello'])));
    expect(visit(storage).open(inbox)).toMatchObject({ value: ['hello'], isFromCache: true });
  });

  it('restores a stream, until its first event', async () => {
    const events = new Subject<number>();
    const price = streamProvider(() => events, { name: 'price', restorable: true });
    const { open } = visit(await savedBy((first) => (first.open(price), events.next(1))));
    expect(open(price)).toMatchObject({ value: 1, isFromCache: true, isRefreshing: true });
    events.next(2);
    expect(open(price)).toEqual(AsyncValue.data(2));
  });

  it.each([
    ['the family', { name: 'draft' }, {}],
    ['its members', {}, { name: 'draft' }],
  ])('tells members apart by their arguments, with the name on %s', async (_, outer, inner) => {
    const draft = family((_key: unknown) => stateProvider(() => -1, { restorable: true, ...inner }), outer);
    const keys = [1, '1', '#1', { page: 1, tags: ['a'] }, new Date(1)];
    const storage = await savedBy(({ container }) =>
      keys.forEach((key, index) => container.set(draft(key), index)),
    );
    const { container } = visit(storage);
    expect([...keys, 2].map((key) => container.read(draft(key)))).toEqual([0, 1, 2, 3, 4, -1]);
  });

  it('leaves out one that is not restorable, or is overridden with a value', async () => {
    const secret = asyncProvider(() => 'secret', { name: 'secret' });
    const storage = memoryStorage();
    const { container, open } = app({ overrides: [theme.overrideWithValue('fixed')] });
    const { flush } = persist(container, { storage });
    open(secret);
    open(theme);
    open(basket);
    await flush();
    expect(storage.items.get(KEY)).toContain('basket');
    expect(storage.items.get(KEY)).not.toMatch(/secret|fixed/);
  });

  it('ignores what was saved for another kind of provider with that name', async () => {
    const storage = await savedBy((first) => remote<string>('theme').load(first, 'dark'));
    expect(visit(storage).open(theme)).toBe('light');
  });
});

describe('a storage that answers late', () => {
  it('fills the providers that are waiting', async () => {
    const news = remote<string>('news');
    const saved = await savedBy((first) => (first.container.set(theme, 'dark'), news.load(first, 'old')));
    const storage = slowStorage(saved);
    const { open, restored } = visit(storage);
    expect([open(theme), open(news.provider).status]).toEqual(['light', 'loading']);
    await storage.answer();
    await restored;
    expect(open(theme)).toBe('dark');
    expect(open(news.provider)).toMatchObject({
      status: 'data',
      value: 'old',
      isFromCache: true,
      isRefreshing: true,
    });
    expect(news.requests).toHaveLength(2);
  });

  it('fills a provider whose load has already failed', async () => {
    const news = remote<string>('news');
    const storage = slowStorage(await savedBy((first) => news.load(first, 'old')));
    const { open } = visit(storage);
    open(news.provider);
    await news.fail('offline');
    await storage.answer();
    expect(open(news.provider)).toMatchObject({ value: 'old', error: 'offline', isLoading: false });
  });

  it('loses to what was fetched or written meanwhile', async () => {
    const news = remote<string>('news');
    const saved = await savedBy((first) => (first.container.set(theme, 'dark'), news.load(first, 'old')));
    const storage = slowStorage(saved);
    const second = visit(storage);
    second.container.set(theme, 'light');
    await news.load(second, 'new');
    await storage.answer();
    expect([second.open(theme), second.open(news.provider)]).toEqual(['light', AsyncValue.data('new')]);
  });

  it('beats an initial value that was disposed meanwhile', async () => {
    const storage = slowStorage(await savedBy(({ open }) => (open(basket.notifier).state = [1])));
    const { container } = visit(storage);
    container.read(basket);
    await pass();
    await storage.answer();
    expect(container.read(basket)).toEqual([1]);
  });

  it('resolves `restored` without waiting for a save', async () => {
    const storage = slowStorage();
    const { container, restored, flush } = visit(storage);
    const done = vi.fn();
    void restored.then(done);
    container.set(theme, 'dark');
    void flush();
    await storage.answer();
    expect(storage.waiting()).toEqual(['set']);
    expect(done).toHaveBeenCalled();
  });
});

describe('from weakest to strongest: initial, restored, hydrated, written', () => {
  const orders = [
    'open restore hydrate',
    'open hydrate restore',
    'restore open hydrate',
    'restore hydrate open',
    'hydrate open restore',
    'hydrate restore open',
  ];
  it.each(orders)('%s', async (order) => {
    const pinned = stateProvider(() => [book(1, { title: 'initial', likes: 0, isFavorite: false })], {
      group: books,
    });
    const list = remote('list', { group: books });
    const saved = await savedBy((first) => {
      first.container.set(theme, 'restored');
      return list.load(first, [book(1, { title: 'restored', likes: 1 }), book(2)]);
    });
    const server = app();
    server.container.set(theme, 'hydrated');
    await list.load(server, [book(1, { title: 'hydrated' })]);

    const storage = slowStorage(saved);
    const { container, open, errors } = visit(storage);
    const steps: Record<string, () => unknown> = {
      open: () => [open(pinned), open(theme), open(list.provider)],
      restore: () => storage.answer(),
      hydrate: () => hydrate(container, dehydrate(server.container)),
    };
    for (const step of order.split(' ')) await steps[step]!();
    await microtasks();
    expect(open(theme)).toBe('hydrated');
    expect(open(list.provider)).toMatchObject({
      value: [{ id: 1, title: 'hydrated', likes: 1, isFavorite: false }],
      isFromCache: false,
    });
    books.update(container, 1, { title: 'written' });
    hydrate(container, dehydrate(server.container));
    expect(open(pinned)[0]!.title).toBe('written');
    expect(errors).toEqual([]);
  });
});

describe('what a visit does not have open', () => {
  it('is kept for the next', async () => {
    const list = remote('list', { group: books });
    const storage = await savedBy((first) => list.load(first, [book(1, { author: { id: 1, name: 'Ann' } })]));
    const second = visit(storage);
    second.container.set(theme, 'dark');
    await pass(1000);
    const { open } = visit(storage);
    expect(open(theme)).toBe('dark');
    expect(open(list.provider).value).toEqual([book(1, { author: { id: 1, name: 'Ann' } })]);
  });

  it('is saved though it was disposed before the save, and comes back in the same visit', async () => {
    const storage = memoryStorage();
    const { container } = visit(storage);
    container.read(basket.notifier).state = [1];
    await pass(1000);
    expect(container.exists(basket)).toBe(false);
    expect(visit(storage).open(basket)).toEqual([1]);
    expect(container.read(basket)).toEqual([1]);
  });
});
