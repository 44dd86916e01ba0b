// Objects whose id is `null` are no entities.
import { group } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { codeOf, codeThrownBy } from '../groups/support.js';
import { begin, strictContainer } from '../mutations/harness.js';
import { show, showPages } from './support.js';

const users = group<any>('users');
const desks = group<any>('desks', { id: (desk) => desk.id ?? null, relations: { owner: users } });
const lines = group<any>('lines', { relations: { by: users, watchers: users, desk: desks } });
const tax = { id: null, text: 'tax' };

it.each<[string, any, unknown]>([
  ['an array', lines, [{ id: 1 }, tax, tax]],
  ['the whole value', lines, tax],
  ['a path', lines.at('a.b'), { a: [{ b: tax }, { b: { id: 1 } }] }],
  ['a record', lines.asRecord(), { a: tax, b: { id: 1 } }],
  ['a set', lines, new Set([tax, { id: 1 }])],
  ["a map's values", lines, new Map([['a', tax]])],
  ["a map's keys", lines.asKeys(), new Map([[tax, 1]])],
  ['rows with local fields', lines.local('text').whole(), [tax, { id: 1, text: 'tea' }]],
  ['a relation', lines, [{ id: 1, by: tax, watchers: [tax, { id: 2 }] }]],
  ['a relation, by a function', lines, { id: 1, desk: {} }],
])('shows one as it was sent in %s', async (_, binding, sent) => {
  const screen = await show(strictContainer(), binding, sent);
  expect(screen.value).toStrictEqual(sent);
  expect(screen.hydrated().read()).toStrictEqual(sent);
  const { value } = screen;
  await screen.reload(structuredClone(sent));
  expect(screen.value).toBe(value);
});

it('keeps them out of the group, and apart from each other', async () => {
  const container = strictContainer();
  const screen = await show(container, lines, [tax, { id: 'null' }, { id: null, amount: 2 }]);
  expect(screen.value).toEqual([tax, { id: 'null' }, { id: null, amount: 2 }]);
  expect(container.read(lines.all)).toEqual([{ id: 'null' }]);
});

describe.each<[string, (inner: object) => unknown, (value: any) => any]>([
  ['a row', (inner) => [{ id: null, by: inner }], ([row]) => row.by],
  ['a relation', (inner) => [{ id: 1, desk: { owner: inner } }], ([row]) => row.desk.owner],
  ['another one', (inner) => [{ id: null, desk: { owner: inner } }], ([row]) => row.desk.owner],
])('an entity inside one that is %s', (_, wrap, find) => {
  it('follows updates, rollbacks and a replaced id', async () => {
    const container = strictContainer();
    const screen = await show(container, lines, wrap({ id: -1, name: 'A' }));
    const run = begin(container, (tx) => users.update(tx.optimistic, -1, { name: 'B' }));
    expect(find(screen.value).name).toBe('B');
    await run.fail();
    users.put(container, { id: 7 }, { replaces: -1 });
    expect(screen.value).toEqual(wrap({ id: 7, name: 'A' }));
  });

  it('leaves its last value when it is removed, and does not take the row along', async () => {
    const container = strictContainer();
    const screen = await show(container, lines, wrap({ id: 7, name: 'A' }));
    users.remove(container, 7);
    expect(screen.value).toEqual(wrap({ id: 7, name: 'A' }));
    expect(screen.hydrated().read()).toEqual(screen.value);
  });
});

it('takes a removed entity out of an array inside one', async () => {
  const container = strictContainer();
  const screen = await show(container, lines, [{ id: null, watchers: [{ id: 7 }, { id: 8 }] }]);
  users.remove(container, 7);
  expect(screen.value).toEqual([{ id: null, watchers: [{ id: 8 }] }]);
});

it('lets a relation change between one and an entity, by load, update and recipe', async () => {
  const container = strictContainer();
  const screen = await show(container, lines, { id: 1, by: { id: 7 } });
  await screen.reload({ id: 1, by: tax });
  expect(screen.value.by).toEqual(tax);
  const run = begin(container, (tx) =>
    lines.update(tx.optimistic, 1, (line: any) => void (line.by.text = 'VAT')),
  );
  expect(screen.value.by).toEqual({ id: null, text: 'VAT' });
  await run.fail();
  expect(screen.value.by).toEqual(tax);
  lines.update(container, 1, { by: { id: 8 } });
  expect(screen.value.by).toEqual({ id: 8 });
});

it("is not changed through the caller's object", async () => {
  const container = strictContainer();
  const by = { id: null, address: { city: 'Oslo' } };
  lines.put(container, { id: 1, by });
  by.address.city = 'Rome';
  expect(lines.get(container, 1).by.address.city).toBe('Oslo');

  const orders = group<any>('orders', { relations: { 'delivery.by': users } });
  orders.put(container, { id: 1, delivery: { by: { id: 7 }, to: by.address } });
  by.address.city = 'Bern';
  expect(orders.get(container, 1).delivery.to.city).toBe('Rome');
});

it('stays in a list with a rule, and can be inserted in pages', async () => {
  const list = await showPages([[tax, { id: 1, isOpen: true }], [tax]], {
    group: lines.where({ isOpen: true }),
  });
  lines.update(list.container, 1, { isOpen: false });
  list.notifier.insert({ id: null, by: { id: 7 } });
  users.update(list.container, 7, { name: 'A' });
  await list.toEnd();
  expect(list.items()).toEqual([{ id: null, by: { id: 7, name: 'A' } }, tax, tax]);
});

it.each([
  [lines, [{ text: 'tax' }], 'id: (each) => each.id ?? null'],
  [lines, [{ id: 1, by: { name: 'A' } }], 'id: (each) => each.id ?? null'],
  [group<any>('books', { id: 'isbn' }), [{ isbn: undefined }], 'id: (each) => each.isbn ?? null'],
  [users.asRecord(), { u1: { name: 'A' } }, 'copy each key into its value'],
  [
    group<any>('teams', { relations: { members: users.asRecord() } }),
    { id: 1, members: { u1: {} } },
    'copy each key',
  ],
])('refuses an absent id, and offers a fix that fits (%#)', async (binding, sent, fix) => {
  const error = await show(strictContainer(), binding as never, sent).catch((cause) => cause);
  expect([codeOf(error), error.message]).toEqual(['missing-id', expect.stringContaining(fix)]);
});

it.each([
  [lines, tax],
  [lines, {}],
  [desks, {}],
])('is refused by put and keyOf (%#)', (kind, value) => {
  const container = strictContainer();
  expect(codeThrownBy(() => kind.put(container, [{ id: 1 }, value]))).toBe('missing-id');
  expect(codeThrownBy(() => kind.keyOf(container, value))).toBe('missing-id');
  expect(container.read(kind.all)).toEqual([]);
});

it.each([
  'NaN',
  'Infinity',
  '-Infinity',
  '-0',
  '1e21',
  '1e+21',
  '007',
  'null',
  'undefined',
  '',
  2n ** 64n,
  Infinity,
])('restores an entity whose id is %o', async (id) => {
  const screen = await show(strictContainer(), lines, [{ id, by: { id }, watchers: [id] }, { id: 0 }]);
  const { browser, read } = screen.hydrated();
  users.update(browser, id, { name: 'A' });
  expect(read()).toEqual([{ id, by: { id, name: 'A' }, watchers: [id] }, { id: 0 }]);
});
