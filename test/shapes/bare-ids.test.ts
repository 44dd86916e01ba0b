// An id where a relation expects an object.
import { group, type Group } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { loading } from '../groups/support.js';
import { begin, strictContainer, ticks } from '../mutations/harness.js';
import { show } from './support.js';

const users = group<any>('users');
const posts: Group<any> = group<any>('posts', {
  relations: {
    author: users,
    readers: users,
    editor: users.orNull(),
    'meta.by': users,
    roles: users.asRecord(),
    parentId: () => posts,
  },
});
const nina = { id: 3, name: 'N' };

it.each([3, '3', 3n, 0, ''])('shows %o as it was sent, whether or not the entity is held', async (id) => {
  const container = strictContainer();
  const sent = {
    id: 1,
    author: id,
    readers: [id, { id: 4 }],
    editor: id,
    meta: { by: id },
    roles: { a: id },
  };
  const screen = await show(container, posts, sent);
  expect(screen.value).toStrictEqual(sent);
  expect(users.get(container, id)).toBeUndefined();
  expect(container.read(users.all)).toEqual([{ id: 4 }]);
  const { value } = screen;
  users.put(container, { id, name: 'N' });
  expect(screen.value).toBe(value);
  expect(screen.hydrated().read()).toStrictEqual(sent);
});

describe.each<[string, (user: unknown) => object]>([
  ['a single relation', (author) => ({ id: 1, author })],
  ['an array', (user) => ({ id: 1, readers: [5, user] })],
  ['orNull', (editor) => ({ id: 1, editor })],
  ['a path', (by) => ({ id: 1, meta: { by, at: 1 } })],
  ['a record', (user) => ({ id: 1, roles: { owner: user } })],
])('in %s', (_, post) => {
  it('never replaces the object, by load, put or update', async () => {
    const container = strictContainer();
    const detail = await show(container, posts, post(nina));
    const { value } = detail;
    await show(container, posts, [post('3')]);
    await show(container, posts.whole(), [post(3)]);
    posts.put(container, post(3));
    posts.update(container, 1, post(3));
    const run = begin(container, (tx) => posts.update(tx.optimistic, 1, post(3)));
    expect(detail.value).toBe(value);
    await run.succeed((tx) => posts.put(tx, post(3)));
    expect(detail.value).toBe(value);
    users.update(container, 3, { name: 'M' });
    expect(detail.value).toEqual(post({ id: 3, name: 'M' }));
  });

  it.each([
    [nina, 3],
    [3, nina],
  ])('gives way to the object in one answer, and in an older one (%#)', async (first, second) => {
    const together = await show(strictContainer(), posts, [post(first), post(second)]);
    expect(together.value).toEqual([post(nina), post(nina)]);

    const container = strictContainer();
    const older = loading<unknown>(container, posts);
    const newer = await show(container, posts, post(second));
    await older.answer(post(first));
    expect([older.value, newer.value]).toEqual([post(nina), post(nina)]);
  });

  it("replaces another entity's object, and a rollback brings that back", async () => {
    const container = strictContainer();
    const detail = await show(container, posts, post(nina));
    const run = begin(container, (tx) => posts.update(tx.optimistic, 1, post(4)));
    await ticks();
    expect(detail.value).toEqual(post(4));
    await run.fail();
    expect(detail.value).toEqual(post(nina));
    await detail.reload(post(4));
    expect(detail.value).toEqual(post(4));
  });

  it('follows a replaced id', async () => {
    const container = strictContainer();
    const creation = begin(container, (tx) => users.put(tx.optimistic, { id: 'new' }));
    const detail = await show(container, posts, post('new'));
    await creation.succeed((tx) => users.put(tx, nina, { replaces: 'new' }));
    expect(detail.value).toEqual(post(3));
    expect(detail.hydrated().read()).toEqual(post(3));
  });

  it('follows it in an optimistic change too', async () => {
    const container = strictContainer();
    const detail = await show(container, posts, post(4));
    const creation = begin(container, (tx) => users.put(tx.optimistic, { id: 'new' }));
    const edit = begin(container, (tx) => posts.update(tx.optimistic, 1, post('new')));
    await creation.succeed((tx) => users.put(tx, nina, { replaces: 'new' }));
    expect(detail.value).toEqual(post(3));
    await edit.succeed();
    expect(detail.value).toEqual(post(3));
  });
});

it.each([true, false])('leaves an array when its entity is removed (held: %s)', async (isHeld) => {
  const container = strictContainer();
  if (isHeld) await show(container, users, nina);
  const sent = { id: 1, author: 3, editor: 3, readers: [2, 3, 4], roles: { a: 3, b: 4 } };
  const removed = { id: 1, author: 3, editor: null, readers: [2, 4], roles: { b: 4 } };
  const screen = await show(container, posts, sent);
  await ticks();
  const run = begin(container, (tx) => users.remove(tx.optimistic, 3));
  expect(screen.value).toEqual(removed);
  expect(screen.hydrated().read()).toEqual(sent);
  await run.fail();
  expect(screen.value).toEqual(sent);

  const older = loading<unknown>(container, posts);
  users.remove(container, 3);
  await older.answer({ ...sent, id: 2 });
  expect([screen.value, older.value]).toEqual([removed, { ...removed, id: 2 }]);
  expect(screen.hydrated().read()).toEqual(removed);
  await screen.reload(sent);
  expect(screen.value).toEqual(sent);
});

it('stays an id beside the object of the same entity, after an equal answer', async () => {
  const sent = { id: 1, readers: [3, nina], roles: { owner: nina, payer: 3 } };
  const screen = await show(strictContainer(), posts, sent);
  await screen.reload(sent);
  expect(screen.value).toEqual(sent);
});

it('keeps the local fields of each place of an entity that a relation has twice', async () => {
  const playlists = group<any>('playlists', { relations: { guests: users.local('seat') } });
  const sent = { id: 1, guests: [1, 2].map((seat) => ({ id: 3, seat })) };
  const screen = await show(strictContainer(), playlists, sent);
  await screen.reload({ id: 1, guests: [3, 3] });
  expect(screen.value).toEqual(sent);
});

it('is followed in a container that has only a snapshot', async () => {
  const { browser, read } = (await show(strictContainer(), posts, { id: 1, readers: [2, 3] })).hydrated();
  users.remove(browser, 2);
  users.put(browser, { id: 9 }, { replaces: 3 });
  expect(read()).toEqual({ id: 1, readers: [9] });
});

it('makes a plain parentId a relation, cycles included', async () => {
  const container = strictContainer();
  const rows = [
    { id: 1, parentId: null },
    { id: 2, parentId: 3 },
    { id: 3, parentId: 2 },
    { id: 4, parentId: 4 },
  ];
  const list = await show(
    container,
    posts.where(() => true, { insert: 'end' }),
    rows,
  );
  const children = await show(container, posts.where({ parentId: 'new' }), []);
  const parent = begin(container, (tx) => posts.put(tx.optimistic, { id: 'new', parentId: 1 }));
  posts.put(container, { id: 6, parentId: 'new' });
  await parent.succeed((tx) => posts.put(tx, { id: 5, parentId: 1 }, { replaces: 'new' }));
  expect(list.value).toEqual([...rows, { id: 5, parentId: 1 }, { id: 6, parentId: 5 }]);
  expect(children.value).toEqual([{ id: 6, parentId: 5 }]);
});

it('lets entities that name each other be freed', async () => {
  const container = strictContainer();
  const screen = await show(container, posts, [
    { id: 2, parentId: 3 },
    { id: 3, parentId: 2 },
  ]);
  await screen.reload([]);
  await ticks();
  expect([posts.get(container, 2), posts.get(container, 3)]).toEqual([undefined, undefined]);
});

it('shows a long chain of ids, and updates its root', async () => {
  const container = strictContainer();
  const rows = Array.from({ length: 20_000 }, (_, id) => ({ id, parentId: id ? id - 1 : null }));
  const screen = await show(container, posts, rows);
  posts.update(container, 0, { text: 'Root' });
  expect(screen.value[0].text).toBe('Root');
  expect(screen.hydrated().read().at(-1)).toEqual(rows.at(-1));
});

it('still shows a cyclic relation that was null, after an equal answer', async () => {
  const container = strictContainer();
  const screen = await show(container, posts, { id: 1, parentId: null });
  await screen.reload({ id: 1, parentId: null });
  posts.update(container, 1, { parentId: { id: 2 } });
  expect(screen.value).toEqual({ id: 1, parentId: { id: 2 } });
});
