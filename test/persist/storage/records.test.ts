// @vitest-environment happy-dom
import { family, asyncProvider } from 'headwaters';
import { deleteDB } from 'idb';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { KEY, book, books, never, remote, type Book } from '../support.js';
import {
  asyncTextProfile,
  inEachStorage,
  later,
  recordProfile,
  setting,
  tick,
  type Tab,
} from './storages.js';

const theme = setting('theme', 'light');
const list = remote('list', { group: books });
const many = (count: number, more?: Partial<Book>) =>
  Array.from({ length: count }, (_, id) => book(id, more));

async function filled(count: number) {
  const profile = recordProfile();
  await profile.visit((first) => (first.container.set(theme, 'dark'), list.load(first, many(count))));
  return profile;
}

it('writes about as much for one change, however much is saved', async () => {
  const written: number[] = [];
  for (const count of [200, 4000]) {
    const { container, open, flush } = await (await filled(count)).tab();
    later(3_600_000);
    open(list.provider);
    const put = vi.spyOn(IDBObjectStore.prototype, 'put');
    books.update(container, 100, { likes: 1 });
    await flush();
    written.push(put.mock.calls.map(([value]) => value).join('').length);
    put.mockRestore();
  }
  expect(written[0]).toBeGreaterThan(0);
  expect(written[1]).toBeLessThan(written[0]! * 1.1);
});

it('brings in only the entities of the providers that open', async () => {
  const profile = recordProfile();
  let isOnline = true;
  const page = family(
    (index: number) =>
      asyncProvider(() => (isOnline ? [book(index)] : never<Book[]>()), { restorable: true, group: books }),
    { name: 'page' },
  );
  await profile.visit(({ open }) => [1, 2, 3].map((index) => open(page(index))));
  isOnline = false;
  const { container, open } = await profile.tab();
  const seen: unknown[] = [];
  books.changes(container).subscribe((updates) => seen.push(...updates.map(({ id }) => id)));
  expect([open(page(2)).value, seen]).toEqual([[book(2)], [2]]);
});

it('saves a batch whole that comes while a long save pauses', async () => {
  const profile = await filled(3000);
  const { container, open, flush } = await profile.tab();
  open(list.provider);
  let clock = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (clock += 0.1));
  books.put(container, many(3000, { likes: 1 }));
  const saved = flush();
  container.batch(() => [0, 2999].forEach((id) => books.update(container, id, { likes: 2 })));
  await saved;
  const rows = await profile.visit((next) => next.open(list.provider).value!);
  expect([rows[0]!.likes, rows[1]!.likes, rows[2999]!.likes]).toEqual([2, 1, 2]);
});

it('loses nothing, and reports nothing, wherever the hiding of the page cuts a save short', async () => {
  let clock = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (clock += 20));
  for (let pauses = 0; pauses < 12; pauses++) {
    const profile = await filled(2);
    await profile.visit(async ({ container, open, flush }) => {
      open(list.provider);
      container.set(list.provider, many(3, { likes: 1 }));
      const saved = flush();
      for (let each = 0; each < pauses; each++) await new Promise(setImmediate);
      window.dispatchEvent(new Event('pagehide'));
      await saved;
    });
    expect(await profile.visit(({ open }) => open(list.provider).value)).toEqual(many(3, { likes: 1 }));
  }
});

it('keeps all of the last save when the next breaks off, and makes up for it', async () => {
  const profile = await filled(300);
  const { container, codes, flush } = await profile.tab();
  const before = await profile.records();
  const { put } = IDBObjectStore.prototype;
  let calls = 0;
  const spy = vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (
    this: IDBObjectStore,
    ...args
  ) {
    if (++calls >= 3) throw new Error('disk error');
    return put.apply(this, args);
  });
  container.set(theme, 'blue');
  books.put(container, many(300, { likes: 1 }));
  await flush();
  expect([codes()[0], await profile.records()]).toEqual(['storage-failed', before]);
  spy.mockRestore();
  await flush();
  expect(await profile.visit(({ open }) => [open(theme), open(list.provider).value])).toEqual([
    'blue',
    many(300, { likes: 1 }),
  ]);
});

describe.each([
  ['changed', (text: string) => text.replace(/.$/s, '?')],
  ['lost', () => undefined],
])('a record that is %s', (_, damage) => {
  it.each([
    ['entities', ['entities', 'books', 1]],
    ["a provider's value", ['provider', 'list']],
  ])('costs only what needs %s', async (_, path) => {
    const profile = await filled(200);
    const key = [KEY, 'data', ...path];
    const [, text] = (await profile.records()).find(([each]) => String(each) === String(key))!;
    await profile.write([[key, damage(text)]]);
    const { container, open, codes, flush } = await profile.tab();
    expect([open(theme), open(list.provider).hasValue, codes()]).toEqual(['dark', false, ['bad-snapshot']]);
    await list.answer(many(100));
    container.set(theme, 'blue');
    await flush();
    expect(await profile.visit((next) => [next.open(theme), next.open(list.provider).value])).toEqual([
      'blue',
      many(100),
    ]);
    expect(await profile.text()).not.toContain('Book 199');
  });
});

describe("a page's last save", () => {
  /** Gives what is in `localStorage` at the moment that the page goes. */
  async function leave(profile: ReturnType<typeof recordProfile>, isDropped: boolean) {
    const { container, stop } = await profile.tab();
    container.set(theme, 'blue');
    if (isDropped) vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementationOnce(() => ({}) as never);
    window.dispatchEvent(new Event('pagehide'));
    const left = Object.entries(localStorage);
    stop();
    await vi.waitFor(() => expect(localStorage.length).toBe(0));
    return () => left.forEach(([key, text]) => localStorage.setItem(key, text));
  }
  const savedTheme = (profile: ReturnType<typeof recordProfile>) => profile.visit(({ open }) => open(theme));

  it('is kept though the browser drops its transaction', async () => {
    const profile = await filled(1);
    (await leave(profile, true))();
    expect([await savedTheme(profile), localStorage.length, await savedTheme(profile)]).toEqual([
      'blue',
      0,
      'blue',
    ]);
  });

  it.each([
    ['a later save', 'green', ({ container }: Tab) => container.set(theme, 'green')],
    ['a reset', 'light', ({ container }: Tab) => container.reset()],
  ])('does not come back after %s', async (_, expected, act) => {
    const profile = await filled(1);
    const turnUp = await leave(profile, false);
    await profile.visit(act);
    turnUp();
    expect([await savedTheme(profile), localStorage.length]).toEqual([expected, 0]);
  });
});

describe('while another tab holds the lock of an asynchronous storage', () => {
  it.each([
    ['the page hides', () => window.dispatchEvent(new Event('pagehide'))],
    ['the container is disposed', ({ container }: Tab) => container.dispose()],
  ])('a save waits, until %s', async (_, leave) => {
    vi.stubGlobal('navigator', { locks: { request: never } });
    onTestFinished(() => void vi.unstubAllGlobals());
    const profile = asyncTextProfile();
    const tab = await profile.tab();
    tab.container.set(theme, 'dark');
    void tab.flush();
    await tick();
    expect(await profile.text()).toBe('');
    leave(tab);
    await tick();
    expect(await profile.text()).toContain('dark');
  });
});

it('lets the database be deleted while it is open, and saves again afterwards', async () => {
  const profile = await filled(3);
  const { container, open, errors, flush } = await profile.tab();
  open(list.provider);
  await flush();
  const blocked = vi.fn();
  await deleteDB(profile.name, { blocked });
  container.set(theme, 'blue');
  await flush();
  expect([blocked.mock.calls, errors, await profile.visit((next) => next.open(theme))]).toEqual([
    [],
    [],
    'blue',
  ]);
});

it('leaves the other keys of the database alone', async () => {
  const profile = await filled(3);
  await profile.connect().setItem(`${KEY}.outbox:1`, 'a write');
  await profile.visit(({ container }) => container.set(theme, 'other'), { key: 'other' });
  await profile.visit(({ container }) => container.reset());
  expect(await profile.connect().getItem(`${KEY}.outbox:1`)).toBe('a write');
  expect(await profile.visit(({ open }) => open(theme), { key: 'other' })).toBe('other');
  expect(await profile.text()).not.toMatch(/dark|Book/);
});

it('goes through the methods of a storage that the app has wrapped', async () => {
  const profile = recordProfile();
  const inner = profile.connect();
  const storage = {
    ...inner,
    getItem: async (key: string) => (await inner.getItem(key))?.replaceAll('####', 'dark'),
    setItem: (key: string, text: string) => inner.setItem(key, text.replaceAll('dark', '####')),
  };
  await profile.visit(({ container }) => container.set(theme, 'dark'), { storage });
  expect(await profile.text()).not.toContain('dark');
  expect(await profile.visit(({ open }) => open(theme), { storage })).toBe('dark');
});

inEachStorage((newProfile) => {
  it('leaves out what is of another version, or too old', async () => {
    const profile = newProfile();
    await profile.visit((first) => (first.container.set(theme, 'dark'), list.load(first, [book(1)])), {
      version: 1,
    });
    later(2000);
    for (const options of [{ version: 2 }, { version: 1, maxAge: 1000 }]) {
      const { container, open, stop } = await profile.tab(options);
      expect([books.get(container, 1), open(theme)]).toEqual([undefined, 'light']);
      stop();
    }
    await profile.visit(({ container }) => container.set(theme, 'blue'), { version: 2 });
    expect(await profile.text()).not.toMatch(/dark|Book/);
  });

  it.each([1, 20])("saves what the app's own handler writes, %i times, as the page goes", async (count) => {
    const profile = newProfile();
    const { container, stop } = await profile.tab();
    const write = () =>
      Array.from({ length: count }, (_, index) => container.set(theme, `dark ${index + 1}`));
    window.addEventListener('pagehide', write, { once: true });
    window.dispatchEvent(new Event('pagehide'));
    await tick();
    stop();
    expect(await profile.visit(({ open }) => open(theme))).toBe(`dark ${count}`);
  });

  it('does not write again, on waking, what it saved as it hid', async () => {
    const profile = newProfile();
    const { container, flush } = await profile.tab();
    container.set(theme, 'dark');
    window.dispatchEvent(new Event('pagehide'));
    await tick();
    await profile.visit((other) => other.container.set(theme, 'blue'));
    container.set(setting('width', 0), 1);
    await flush();
    expect(await profile.visit(({ open }) => open(theme))).toBe('blue');
  });
});
