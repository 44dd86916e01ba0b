// `whole`, and `local`, `asRecord` and `orNull` inside relations.
import { group } from 'headwaters';
import { hydrate, dehydrate } from 'headwaters/persist';
import { describe, expect, it } from 'vitest';
import { loading } from '../groups/support.js';
import { begin, strictContainer, ticks } from '../mutations/harness.js';
import { show, showPages } from './support.js';

const users = group<any>('users');
const tasks = group<any>('tasks', { relations: { owner: users }, version: (task) => task.version });

describe('whole', () => {
  const due = { id: 1, title: 'A', due: 'May' };
  const bare = { id: 1, title: 'A' };

  it.each<[string, (container: any) => unknown]>([
    ['a binding', (container) => show(container, tasks.whole(), bare)],
    ['a path', (container) => show(container, tasks.at('items').whole(), { items: [bare] })],
    ['a record', (container) => show(container, tasks.whole().asRecord(), { a: bare })],
    ['an undefined member', (container) => show(container, tasks.whole(), { ...bare, due: undefined })],
    [
      'a later page',
      async (container) =>
        (await showPages([[{ id: 2 }], [bare]], { group: tasks.whole() }, container)).toEnd(),
    ],
    ['put', (container) => tasks.put(container, [bare], { whole: true })],
    ['a run', (container) => begin(container).succeed((tx) => tasks.put(tx, bare, { whole: true }))],
    [
      'byId',
      (container) =>
        container.refresh(tasks.byId(async () => bare, { whole: true, complete: () => false })(1).future),
    ],
    [
      'byIdBatched',
      (container) =>
        container.refresh(
          tasks.byIdBatched(async () => [bare], { whole: true, complete: () => false })(1).future,
        ),
    ],
  ])('clears what the answer lacks, with %s', async (_, answer) => {
    const container = strictContainer();
    const list = await show(container, tasks, [due]);
    await answer(container);
    expect(list.value).toStrictEqual([bare]);
  });

  it('clears a relation, but no field of a related entity', async () => {
    const container = strictContainer();
    const list = await show(
      container,
      tasks,
      [1, 2].map((id) => ({ id, owner: { id: 7, name: 'N' } })),
    );
    await show(container, tasks.whole(), [{ id: 1 }, { id: 2, owner: { id: 7 } }]);
    expect(list.value).toStrictEqual([{ id: 1 }, { id: 2, owner: { id: 7, name: 'N' } }]);
  });

  it('covers a relation that says so itself', async () => {
    const boards = group<any>('boards', { relations: { tasks: tasks.whole() } });
    const container = strictContainer();
    const list = await show(container, tasks, [due]);
    boards.put(container, { id: 1, tasks: [bare] });
    expect(list.value).toStrictEqual([bare]);
  });

  it('spares a local field, and what another copy in the answer gives', async () => {
    const container = strictContainer();
    const list = await show(container, tasks, [due]);
    await show(container, tasks.whole().local('due'), bare);
    await show(container, [tasks.at('a'), tasks.at('b').whole()], { a: due, b: bare });
    expect(list.value).toStrictEqual([due]);
  });

  it('loses to a newer load, write or version', async () => {
    const container = strictContainer();
    const list = await show(container, tasks, [due, { ...due, id: 3, version: 2 }]);
    const older = loading<unknown>(container, tasks.whole());
    tasks.update(container, 1, { note: 'New' });
    const newer = await show(container, tasks, { ...due, id: 2 });
    await older.answer([bare, { id: 2 }]);
    tasks.put(container, { id: 3, version: 1 }, { whole: true });
    expect([...list.value, newer.value]).toStrictEqual([
      { ...bare, note: 'New' },
      { ...due, id: 3, version: 2 },
      { ...due, id: 2 },
    ]);
  });

  it.each([true, false])('beats an older answer that comes later (held before: %s)', async (isHeld) => {
    const container = strictContainer();
    if (isHeld) await show(container, tasks, due);
    const older = loading<unknown>(container, tasks);
    const detail = await show(container, tasks.whole(), bare);
    await ticks();
    await older.answer(due);
    expect([older.value, detail.value]).toStrictEqual([bare, bare]);
    await older.reload(due);
    expect(detail.value).toStrictEqual(due);
  });

  it('beats an older snapshot', async () => {
    const server = strictContainer();
    const { provider } = await show(server, tasks, due);
    const container = strictContainer();
    await new Promise((resolve) => setTimeout(resolve, 5));
    const detail = await show(container, tasks.whole(), bare);
    hydrate(container, dehydrate(server));
    expect([container.read(provider).value, detail.value]).toStrictEqual([bare, bare]);
  });

  it('stays under an optimistic change, and is itself rolled back', async () => {
    const container = strictContainer();
    const detail = await show(container, tasks.whole(), due);
    const clearing = begin(container, (tx) => tasks.put(tx.optimistic, bare, { whole: true }));
    expect(detail.value).toStrictEqual(bare);
    await clearing.fail();
    expect(detail.value).toStrictEqual(due);

    const edit = begin(container, (tx) => tasks.update(tx.optimistic, 1, { due: 'June' }));
    await detail.reload(bare);
    expect(detail.value.due).toBe('June');
    await edit.fail();
    expect(detail.value).toStrictEqual(bare);
  });

  it('moves rows of a list that asks for the field', async () => {
    const container = strictContainer();
    const dated = await show(container, tasks.where({ due: 'May' }), [due]);
    const undated = await show(container, tasks.where({ due: undefined }), []);
    await show(container, tasks.whole(), bare);
    expect([dated.value, undated.value]).toEqual([[], [bare]]);
  });

  it('takes a row out of an older answer, which matched by a field that has been cleared since', async () => {
    const container = strictContainer();
    const dated = loading<unknown>(container, tasks.where({ due: 'May' }));
    await show(container, tasks.whole(), bare);
    await dated.answer([due]);
    expect(dated.value).toEqual([]);
  });
});

describe('inside a relation', () => {
  const tracks = group<any>('tracks');
  const albums = group<any>('albums', {
    relations: {
      tracks: tracks.local('position'),
      single: tracks.local('position'),
      byDisc: tracks.local('position').asRecord(),
      extras: tracks.at('edges.node').local('position'),
      cover: users.orNull(),
    },
  });
  const album = (id: number, track: object) => ({
    id,
    tracks: [track],
    single: track,
    byDisc: { a: track },
    extras: { edges: [{ node: track }] },
  });
  const both = (more?: object) => [1, 2].map((id) => album(id, { id: 7, position: id, ...more }));

  it('a local field belongs to each place, and the rest is shared', async () => {
    const container = strictContainer();
    const screen = await show(container, albums, both());
    tracks.update(container, 7, { title: 'T' });
    expect(screen.value).toEqual(both({ title: 'T' }));
    expect(tracks.get(container, 7)).toEqual({ id: 7, title: 'T' });
    expect(screen.hydrated().read()).toEqual(screen.value);
    const { value } = screen;
    await screen.reload(both());
    expect(screen.value).toBe(value);
  });

  it('a recipe changes a local field in one place, and a shared one everywhere', async () => {
    const container = strictContainer();
    const screen = await show(container, albums, both());
    const run = begin(container, (tx) =>
      albums.update(
        tx.optimistic,
        1,
        (draft: any) => void Object.assign(draft.tracks[0], { position: 9, title: 'T' }),
      ),
    );
    expect(screen.value.map((each: any) => each.tracks)).toEqual(
      [9, 2].map((position) => [{ id: 7, position, title: 'T' }]),
    );
    expect(screen.value[0].single.position).toBe(1);
    await run.fail();
    expect(screen.value).toEqual(both());
  });

  it('a load that changes a local row reaches a list with a rule', async () => {
    const container = strictContainer();
    const screen = await show(
      container,
      albums.where(() => true),
      both(),
    );
    await show(container, tracks, { id: 7, title: 'T' });
    const indexed = await show(container, albums.where({ id: 1 }), both({ title: 'U' }));
    expect([screen.value, indexed.value]).toEqual([both({ title: 'U' }), both({ title: 'U' })]);
  });

  it('a row that is put back does not spread its local field', async () => {
    const container = strictContainer();
    const screen = await show(container, albums, both());
    albums.put(container, screen.value[0]);
    tracks.put(container, screen.value[0].tracks[0]);
    expect([screen.value, tracks.get(container, 7)]).toEqual([both(), { id: 7 }]);
  });

  it('local rows and records follow a replaced id and a removal', async () => {
    const container = strictContainer();
    const screen = await show(container, albums, both());
    tracks.put(container, { id: 8 }, { replaces: 7 });
    expect(screen.value).toEqual(both({ id: 8 }));
    const run = begin(container, (tx) => tracks.remove(tx.optimistic, 8));
    const removed = { id: 1, tracks: [], single: { id: 8, position: 1 }, byDisc: {}, extras: { edges: [] } };
    expect(screen.value[0]).toEqual(removed);
    await run.fail();
    expect(screen.value).toEqual(both({ id: 8 }));
    tracks.remove(container, 8);
    expect([screen.value[0], screen.hydrated().read()[0]]).toEqual([removed, removed]);
  });

  it('orNull gives null for a removed entity, until a rollback', async () => {
    const container = strictContainer();
    const sent = { id: 1, cover: { id: 7 } };
    const screen = await show(container, albums, [sent]);
    const run = begin(container, (tx) => users.remove(tx.optimistic, 7));
    expect(screen.value).toEqual([{ id: 1, cover: null }]);
    albums.update(container, 1, (draft: any) => void (draft.title = 'T'));
    container.set(screen.provider, ([row]: any) => [{ ...row, year: 1 }]);
    expect(screen.hydrated().read()[0].cover).toEqual({ id: 7 });
    await run.fail();
    expect(screen.value).toEqual([{ ...sent, title: 'T', year: 1 }]);
  });

  it('orNull stays null against an older answer, and until a newer one', async () => {
    const container = strictContainer();
    const sent = { id: 1, cover: { id: 7 } };
    const screen = await show(container, albums, sent);
    const older = loading<any>(container, albums);
    users.remove(container, 7);
    await older.answer({ ...sent, id: 2 });
    users.put(container, { id: 7 });
    expect([screen.value.cover, older.value.cover, screen.hydrated().read().cover]).toEqual([
      null,
      null,
      null,
    ]);
    await screen.reload(sent);
    expect(screen.value).toEqual(sent);
  });

  it('orNull can be set to null while a removal is pending, for good', async () => {
    const container = strictContainer();
    const screen = await show(container, albums, { id: 1, cover: { id: 7 } });
    const run = begin(container, (tx) => users.remove(tx.optimistic, 7));
    albums.update(container, 1, { cover: null });
    await run.fail();
    expect(screen.value.cover).toBeNull();
  });

  it('orNull gives null when the creation of its entity fails', async () => {
    const container = strictContainer();
    const screen = await show(container, albums, { id: 1, cover: null });
    const run = begin(container, (tx) => users.put(tx.optimistic, { id: 'new' }));
    albums.update(container, 1, { cover: users.get(container, 'new') });
    expect(screen.value.cover).toEqual({ id: 'new' });
    await run.fail();
    expect(screen.value.cover).toBeNull();
  });
});
