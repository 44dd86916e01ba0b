import {
  AsyncNotifier,
  Notifier,
  asyncProvider,
  family,
  notifierProvider,
  provider,
  stateProvider,
  streamProvider,
  type AnyProvider,
  type Listenable,
  type ProviderOptions,
} from 'headwaters';
import { BehaviorSubject } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { authors, book, books, heard, ids, loaded, open, tick, type Book } from './support.js';

type Make = (build: () => Book[], options: ProviderOptions<Book[]>) => AnyProvider;

const kinds: Record<string, Make> = {
  'plain provider': (build, options) => provider(build, options),
  'state provider': (build, options) => stateProvider(build, options),
  'async provider': (build, options) => asyncProvider(async () => build(), options),
  'async provider that answers at once': (build, options) => asyncProvider(build, options),
  'stream provider': (build, options) => streamProvider(() => new BehaviorSubject(build()), options),
  'family member': (build, options) => family((_: number) => asyncProvider(async () => build(), options))(1),
  notifier: (build, options) =>
    notifierProvider(
      () =>
        new (class extends Notifier<Book[]> {
          build = build;
        })(),
      options,
    ),
  'async notifier': (build, options) =>
    notifierProvider(
      () =>
        new (class extends AsyncNotifier<Book[]> {
          build = async () => build();
        })(),
      options,
    ),
};

describe.each(Object.entries(kinds))('a grouped %s', (_, make) => {
  async function start(options: ProviderOptions<Book[]> = {}) {
    const container = open();
    const build = vi.fn(() => [book(1, { likes: 1, author: { id: 1, name: 'Ann' } }), book(2, { likes: 1 })]);
    const subject = make(build, { group: books, ...options });
    const rows = (subject as Listenable<any>).select((state): Book[] =>
      Array.isArray(state) ? state : state.value,
    );
    const listener = vi.fn();
    const subscription = container.listen(rows, listener);
    await tick();
    listener.mockClear();
    return { container, build, subject, rows, listener, subscription, read: () => container.read(rows) };
  }

  it('gives its entities to the group, as the same objects', async () => {
    const { container, read } = await start();
    expect(books.get(container, 1)).toBe(read()[0]);
    expect(authors.get(container, 1)).toEqual({ id: 1, name: 'Ann' });
  });

  it('shows writes, removals and other loads with no rebuild, and is told of nothing else', async () => {
    const { container, build, read, listener } = await start();
    const second = read()[1];
    books.put(container, book(3));
    authors.update(container, 1, { name: 'Anne' });
    await loaded(container, books, { id: 1, summary: 'Long' });
    expect(read()[0]).toMatchObject({ summary: 'Long', author: { name: 'Anne' } });
    books.remove(container, 1);
    expect(read()[0]).toBe(second);
    expect(listener).toHaveBeenCalledTimes(3);
    expect(build).toHaveBeenCalledTimes(1);
  });

  it('follows the group while idle', async () => {
    const { container, build, read, subscription } = await start({ keepAlive: true });
    subscription.unsubscribe();
    await tick();
    books.update(container, 2, { likes: 5 });
    expect(read()[1]!.likes).toBe(5);
    expect(build).toHaveBeenCalledTimes(1);
  });

  it('follows where', async () => {
    const { container, read } = await start({ group: books.where(({ likes }) => likes === 1) });
    books.put(container, [book(3, { likes: 1 }), book(1, { likes: 0 })]);
    expect(ids(read())).toEqual([3, 2]);
  });

  it('keeps a dependent in step', async () => {
    const { container, rows } = await start();
    const titles = heard(
      container,
      provider((ref) => ref.watch(rows)[1]!.title),
    );
    books.update(container, 2, { title: 'Edited' });
    expect(titles).toEqual(['Edited']);
  });

  it('keeps its array through an equal rebuild, and spreads a different one', async () => {
    const { container, build, subject, listener } = await start();
    container.invalidate(subject);
    await tick();
    expect(listener).not.toHaveBeenCalled();
    build.mockReturnValue([book(2, { likes: 9 })]);
    container.invalidate(books);
    await tick();
    expect(container.read(books.all)).toEqual([book(2, { likes: 9 })]);
  });

  it('starts afresh after a reset', async () => {
    const { container, read } = await start();
    books.update(container, 2, { summary: 'Private' });
    container.reset();
    await tick();
    books.update(container, 2, { likes: 5 });
    expect(read()[1]).toEqual(book(2, { likes: 5 }));
  });

  it('frees its entities when it is disposed', async () => {
    const { container, subscription } = await start({ keepAlive: false });
    subscription.unsubscribe();
    await tick();
    expect([container.read(books.all), container.read(authors.all)]).toEqual([[], []]);
  });
});
