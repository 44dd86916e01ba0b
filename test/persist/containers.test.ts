import { Notifier, asyncProvider, notifierProvider, provider, stateProvider } from 'headwaters';
import { dehydrate, hydrate, persist } from 'headwaters/persist';
import { describe, expect, it, vi } from 'vitest';
import {
  KEY,
  app,
  book,
  books,
  memoryStorage,
  pass,
  remote,
  savedBy,
  slowStorage,
  startRun,
  useFakeTime,
  visit,
  type Book,
} from './support.js';

useFakeTime();

const theme = stateProvider(() => 'light', { name: 'theme', restorable: true });
const list = remote('list', { group: books });
const saved = () => savedBy((first) => (first.container.set(theme, 'dark'), list.load(first, [book(1)])));

describe('reset', () => {
  it('erases what was saved, opened or not, and saves no initial value', async () => {
    const storage = await saved();
    const { container, open, flush } = visit(storage);
    open(theme);
    container.reset();
    await pass(1000);
    await flush();
    expect(storage.items.size).toBe(0);
    expect([open(theme), open(list.provider).hasValue, books.get(container, 1)]).toEqual([
      'light',
      false,
      undefined,
    ]);
  });

  it('leaves the storage empty though a run was pending', async () => {
    const storage = await saved();
    const { container, open } = visit(storage);
    open(theme);
    open(list.provider);
    const run = startRun(container, (tx) => books.update(tx.optimistic, 1, { likes: 1 }));
    await pass(1000);
    container.reset();
    await run.succeed();
    await pass(1000);
    expect(storage.items.size).toBe(0);
  });

  it('saves what is written after it, in the same batch too', async () => {
    const storage = await saved();
    const { container } = visit(storage);
    container.batch(() => {
      container.reset();
      container.set(theme, 'blue');
    });
    await pass(1000);
    const { open } = visit(storage);
    expect([open(theme), open(list.provider).hasValue]).toEqual(['blue', false]);
  });

  it('drops an answer of the storage that was on its way', async () => {
    const storage = slowStorage(await saved());
    const { container, open } = visit(storage);
    open(theme);
    container.reset();
    await storage.answerAll();
    expect([open(theme), storage.items.size]).toEqual(['light', 0]);
  });

  it('erases after a save that was on its way', async () => {
    const storage = slowStorage();
    const { container, flush } = visit(storage);
    await storage.answer();
    container.set(theme, 'dark');
    void flush();
    container.reset();
    expect(storage.waiting()).toEqual(['set']);
    await storage.answerAll();
    expect(storage.items.size).toBe(0);
  });

  it('erases a text that was set aside', async () => {
    const storage = memoryStorage('damaged');
    const { container, flush } = visit(storage);
    container.set(theme, 'dark');
    await flush();
    expect(storage.items.size).toBe(2);
    container.reset();
    expect(storage.items.size).toBe(0);
  });
});

describe('ending', () => {
  it('dispose saves what has changed, and leaves no timer', async () => {
    const storage = memoryStorage();
    const { container } = visit(storage);
    container.set(theme, 'dark');
    hydrate(container, dehydrate(container));
    container.dispose();
    expect(vi.getTimerCount()).toBe(0);
    expect(visit(storage).open(theme)).toBe('dark');
  });

  it('stop leaves the storage alone from then on', async () => {
    const storage = await saved();
    const before = storage.items.get(KEY);
    const { container, stop, flush } = visit(storage);
    stop();
    container.set(theme, 'blue');
    await flush();
    container.reset();
    await pass(1000);
    expect(storage.items.get(KEY)).toBe(before);
  });

  it('persist can start again after stop', async () => {
    const storage = await saved();
    const { container, open, stop } = visit(storage);
    open(theme);
    stop();
    await persist(container, { storage }).flush();
    expect([open(theme), visit(storage).open(list.provider).value]).toEqual(['dark', [book(1)]]);
  });
});

describe('child containers', () => {
  const ownTheme = theme.overrideWith(() => 'own');

  it("share the parent's restored providers, but not those they override", async () => {
    const storage = await saved();
    const child = visit(storage).container.child({ overrides: [ownTheme] });
    expect([child.read(theme), child.read(list.provider).value]).toEqual(['own', [book(1)]]);
    child.set(theme, 'changed');
    child.reset();
    await pass(1000);
    expect(visit(storage).open(theme)).toBe('dark');
  });

  it('persist their own state and isolated entities under a key of their own', async () => {
    const storage = memoryStorage();
    const pinned = stateProvider((): Book[] => [], { name: 'pinned', restorable: true, group: books });
    function start() {
      const { container } = visit(storage);
      const child = container.child({ overrides: [books.isolate()] });
      persist(child, { storage, key: 'tenant' });
      return [container, child];
    }
    start().forEach((each, index) => each.set(pinned, [book(1, { likes: index })]));
    await pass(1000);
    const [parent, child] = start();
    expect([child!.read(pinned)[0]!.likes, parent!.read(pinned)[0]!.likes]).toEqual([1, 0]);
    child!.reset();
    expect([...storage.items.keys()]).toEqual([KEY]);
  });

  it("do not save the parent's state of a provider that they override", async () => {
    class Note extends Notifier<string> {
      build = () => '';
    }
    const note = notifierProvider(() => new Note(), { name: 'note', restorable: true });
    const { container } = app();
    const child = container.child({ overrides: [note.overrideWithNotifier(() => new Note())] });
    persist(child, { storage: memoryStorage() });
    container.read(note.notifier).state = 'of the parent';
    await pass(1000);
    expect(child.read(note)).toBe('');
  });

  it('are dehydrated and hydrated as they read', () => {
    const tenant = provider(() => 'none');
    const greeting = asyncProvider((ref) => ref.watch(tenant), { name: 'greeting', dependencies: [tenant] });
    const childOf = (name: string, { container } = app()) =>
      container.child({ overrides: [tenant.overrideWithValue(name)] });
    const [server, client] = [app(), app()];
    const [source, target] = [childOf('server', server), childOf('client', client)];
    server.open(greeting);
    source.read(greeting);
    hydrate(target, dehydrate(source));
    expect([client.open(greeting).value, target.read(greeting).value]).toEqual(['none', 'server']);
  });
});

it.each([
  [undefined],
  [{}],
  [{ storage: memoryStorage(), key: 1 }],
  [{ storage: memoryStorage(), maxAge: -1 }],
])('persist refuses bad options (%#)', (options) => {
  expect(() => persist(app().container, options as never)).toThrow(
    expect.objectContaining({ code: 'invalid-argument' }),
  );
});
