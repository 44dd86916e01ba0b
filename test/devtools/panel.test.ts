// @vitest-environment happy-dom
import { createContainer, group, mutation, provider, stateProvider } from 'headwaters';
import { mountInspector } from 'headwaters/devtools';
import { expect, test, vi } from 'vitest';
import { deferred } from '../support/deferred.js';
import { survivors } from '../support/memory.js';
import { inspect, newContainer, setUp, settle } from './support.js';

setUp();

const TABS = ['Providers', 'Entities', 'Optimistic', 'Log'];
const books = group<{ id: number | string; title: string }>('books');
const count = stateProvider(() => 1, { name: 'count' });

test.each(TABS)('%s shows HTML in names and values as text', async (tab) => {
  const markup = '<img src=x>';
  const { container, open, root } = inspect();
  const odd = group<{ id: string; title: string }>(markup);
  container.listen(
    provider(() => ({ id: markup, title: '' }), { name: markup, group: odd }),
    () => {},
  );
  void mutation({ name: markup }).run(container, (tx) => {
    odd.update(tx.optimistic, markup, { title: markup });
    return deferred().promise;
  });
  open(tab);
  expect(root.querySelector('#body')!.textContent).toContain(markup);
  expect(root.querySelector('img')).toBeNull();
});

test('any value is shown briefly, and no getter is called', async () => {
  const getter = vi.fn();
  const circular: Record<string, unknown> = { big: 1n, at: new Date(NaN), set: new Set([1]) };
  Object.defineProperty(circular, 'lazy', { get: getter, enumerable: true });
  circular.self = circular;
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const { container, open, rows } = inspect();
  for (const value of [circular, [proxy], 'x'.repeat(1e6)]) container.read(provider(() => value));
  open('Log');
  expect(rows().map((row) => row[3])).toEqual([
    `"${'x'.repeat(98)}…`,
    '[(unreadable)',
    expect.stringContaining('{big: 1n, at: Invalid Date, set: Set [1], lazy: (getter), self: {'),
  ]);
  expect(getter).not.toHaveBeenCalled();
});

test('arrow keys move among tabs and providers, and the focus outlasts a redraw', async () => {
  const { container, all, press, root, facts } = inspect();
  container.listen(
    provider((ref) => ref.watch(count) * 2, { name: 'double' }),
    () => {},
  );
  await settle();
  all('.box')[0]!.focus();
  press('ArrowDown');
  container.set(count, 5);
  await settle();
  expect([root.activeElement!.getAttribute('aria-label'), facts().Value]).toEqual([
    'double: data · 1 listener',
    '10',
  ]);
  all('[role=tab]')[0]!.focus();
  press('ArrowLeft');
  expect(root.activeElement).toBe(root.querySelector('[role=tab][aria-selected=true]'));
  expect(root.querySelector('[role=tabpanel]')!.getAttribute('aria-label')).toBe('Log');
});

test('it folds away to its header', () => {
  const { all } = inspect();
  all('.toggle')[0]!.click();
  expect([all('#body')[0]!.hidden, all('.toggle')[0]!.textContent]).toEqual([true, 'Show']);
});

test.each(TABS)('%s keeps no provider or entity alive', async (tab) => {
  const { container, open, choose, filter } = inspect();
  const list = provider(() => [{ id: 1, title: 'Emma' }], { name: 'list', group: books });
  async function use() {
    const subscription = container.listen(list, () => {});
    await settle();
    choose('list');
    open(tab);
    filter('i');
    const seen = [subscription.read(), subscription.read()[0]!].map((value) => new WeakRef(value));
    subscription.unsubscribe();
    return seen;
  }
  const seen = await use();
  await vi.advanceTimersByTimeAsync(5);
  expect([container.exists(list), books.get(container, 1), await survivors(seen)]).toEqual([
    false,
    undefined,
    0,
  ]);
});

test('unmounting leaves no element, timer or listener, and may be done twice', async () => {
  const container = createContainer({ defaults: { keepAlive: false } });
  const child = container.child({ overrides: [books.isolate()] });
  const parent = document.createElement('div');
  for (const each of [container, child]) each.listen(books.all, () => {});
  await settle();
  const timers = vi.getTimerCount();
  const unmount = mountInspector(container, parent);
  expect(parent.children).toHaveLength(1);
  unmount();
  unmount();
  container.set(count, 2);
  for (const each of [container, child]) books.put(each, { id: 1, title: 'Emma' });
  group('later').put(container, { id: 1 });
  // An inspector that still heard of these would have started its timer again.
  await settle();
  expect([parent.children.length, vi.getTimerCount()]).toEqual([0, timers]);
});

test('disposing the container removes it', () => {
  const container = createContainer();
  container.read(count);
  mountInspector(container);
  container.dispose();
  expect([document.body.children.length, vi.getTimerCount()]).toEqual([0, 0]);
});

test('bad input is refused', () => {
  const disposed = createContainer();
  disposed.dispose();
  expect(() => mountInspector({} as any)).toThrow('must be a container');
  expect(() => mountInspector(newContainer(), '#panel' as any)).toThrow('must be an element');
  expect(() => mountInspector(disposed)).toThrow(expect.objectContaining({ code: 'disposed' }));
});
