import { syncState, type Id } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, record, ticks } from './harness.js';
import { addLike, authors, book, books, openScene } from './scene.js';

const THERE_AND_BACK = ['confirmed', 'pending', 'confirmed'];

async function open(id: Id = 1) {
  const scene = await openScene({ author: { id: 7, name: 'Ann' } });
  const watch = (each: Id) => record(scene.container, syncState(books, each));
  return { ...scene, watch, states: watch(id) };
}

describe.each(['succeed', 'fail'] as const)('syncState, until the run comes to %s,', (end) => {
  it.each(['an edit', 'an equal value', 'a removal', 'a put'])('is pending for %s', async (kind) => {
    const { edit, remove, create, states, watch } = await open();
    const other = watch(2);
    const title = kind === 'an edit' ? 'new' : 'old';
    const run = kind === 'a removal' ? remove(1) : kind === 'a put' ? create(book(1)) : edit({ title });
    expect(states).toEqual(['confirmed', 'pending']);
    await run[end]();
    expect([states, other]).toEqual([THERE_AND_BACK, ['confirmed']]);
  });

  it('is pending for a new entity, asked for before or after it is made', async () => {
    const { create, states, watch } = await open(9);
    const run = create(book(9));
    const late = watch('9');
    await run[end]();
    expect([states, late]).toEqual([THERE_AND_BACK, ['pending', 'confirmed']]);
  });

  it('stays pending through a load, and through the end of an earlier run', async () => {
    const { edit, reply, refetchList, states } = await open();
    const [first, second] = [edit(addLike), edit(addLike)];
    await refetchList()({ likes: 12 });
    await first.succeed(reply({ likes: 11 }));
    expect(states).toEqual(['confirmed', 'pending']);
    await second[end]();
    expect(states).toEqual(THERE_AND_BACK);
  });

  it('stays pending under both ids for an edit that outlasts the creation', async () => {
    const { create, edit, states, watch } = await open('temp');
    const real = watch(42);
    const creating = create(book('temp'));
    const editing = edit({ title: 'new' }, 'temp');
    await creating.succeed((tx) => books.put(tx, book(42), { replaces: 'temp' }));
    await ticks();
    expect([states.at(-1), real.at(-1)]).toEqual(['pending', 'pending']);
    await editing[end]();
    expect([states, real]).toEqual([THERE_AND_BACK, THERE_AND_BACK]);
  });

  it('is pending from when an entity that was edited unseen loads', async () => {
    const { edit, refetchList, states } = await open(9);
    const answer = refetchList();
    const run = edit({ title: 'new' }, 9);
    expect(states).toEqual(['confirmed']);
    await answer([book(9)]);
    await run[end]();
    expect(states).toEqual(THERE_AND_BACK);
  });
});

describe('syncState', () => {
  it('is confirmed once the run has answered for every field, before it ends', async () => {
    const { container, edit, states } = await open();
    const { tx } = edit({ title: 'new', likes: 11 });
    books.update(tx, 1, { title: 'new' });
    expect(container.read(syncState(books, 1))).toBe('pending');
    books.update(tx, 1, { likes: 11 });
    expect(states).toEqual(THERE_AND_BACK);
  });

  it('follows the old id to later edits of its successor', async () => {
    const { create, edit, states, watch } = await open('temp');
    const real = watch(42);
    await create(book('temp')).succeed((tx) => books.put(tx, book(42), { replaces: 'temp' }));
    expect([states, real]).toEqual([THERE_AND_BACK, ['confirmed']]);
    edit(addLike, 42);
    expect([states.at(-1), real.at(-1)]).toEqual(['pending', 'pending']);
  });

  it('is of the entity itself, not of those that relate to it', async () => {
    const { container, states } = await open();
    begin(container, (tx) => authors.update(tx.optimistic, 7, { name: 'Anna' }));
    expect([states, container.read(syncState(authors, 7))]).toEqual([['confirmed'], 'pending']);
  });

  it('is confirmed after a reset, and follows the next run', async () => {
    const { container, create, states } = await open();
    create(book(1));
    container.reset();
    await ticks();
    create(book(1));
    expect(states).toEqual([...THERE_AND_BACK, 'pending']);
  });

  it("is a child's own where that isolates the group", async () => {
    const { container, edit } = await open();
    edit(addLike);
    const children = [container.child(), container.child({ overrides: [books.isolate()] })];
    expect(children.map((child) => child.read(syncState(books, 1)))).toEqual(['pending', 'confirmed']);
  });

  it('refuses what is no group, or no id', () => {
    expect(() => syncState(books.at('items') as never, 1)).toThrow(/must be a group/);
    expect(() => syncState(books, undefined as never)).toThrow(/An id of books/);
  });
});
