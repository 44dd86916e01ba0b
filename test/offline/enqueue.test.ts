import { activity, createContainer, provider, settled, syncState } from 'headwaters';
import { outbox, queuedMutation, queuedWrites } from 'headwaters/offline';
import { describe, expect, test, vi } from 'vitest';
import { notes } from './support/notes-app.js';
import { offline, online } from './support/world.js';

const send = async () => {};
const code = (expected: string) => expect.objectContaining({ code: expected });

test('a write shows and is listed in one notification, before enqueue returns', async () => {
  const { tab } = await offline();
  const seen: unknown[] = [];
  tab.container.listen(queuedWrites, (writes) => seen.push([writes.length, tab.texts()[0]]));
  const { id } = tab.edit('a', 'new');
  expect(seen).toEqual([[1, 'new']]);
  expect(tab.writes()).toMatchObject([
    { id, name: 'edit', status: 'waiting', attempts: 0, error: undefined },
  ]);
});

test('a listed write keeps its identity until it changes', async () => {
  const { world, tab } = await offline();
  await tab.edit('a', 'new').saved;
  const [first] = tab.writes();
  tab.edit('b', 'other');
  await world.idle();
  expect(tab.writes()[0]).toBe(first);
});

test('later changes to the arguments are not sent', async () => {
  const { world, tab } = await offline();
  const args = { id: 'a', text: 'typed' };
  tab.mutations.edit.enqueue(tab.container, args);
  args.text = 'changed';
  (tab.writes()[0]!.args as any).text = 'changed';
  await world.setOnline(true);
  expect(world.sent).toEqual(['edit a typed']);
});

test('syncState is pending until the answer, and activity has the write while it is sent', async () => {
  const { world, tab } = await offline();
  const look = () => [tab.container.read(syncState(notes, 'a')), tab.container.read(activity).runs];
  const { id } = tab.edit('a', 'new');
  await settled(tab.container);
  expect(look()).toEqual(['pending', []]);
  world.fates.push('reply waits');
  await world.setOnline(true);
  expect(look()).toEqual(['pending', [{ name: 'edit', key: id }]]);
  await world.release();
  expect(look()).toEqual(['confirmed', []]);
});

test('settled waits until all that can be sent is', async () => {
  const { world, tab } = await offline();
  await tab.edit('a', 'restored').saved;
  tab.page.close();
  await world.setOnline(true);
  const next = world.start();
  await settled(next.container);
  expect(world.applied).toHaveLength(1);
  next.edit(next.add('parent').noteId, 'renamed');
  await settled(next.container);
  expect([world.applied.length, world.cells]).toEqual([3, []]);
});

test('a step that throws after a reload is reported, and its write is sent', async () => {
  const sent = vi.fn(send);
  const optimistic = vi.fn();
  const step = queuedMutation('step', { optimistic, send: sent });
  const { world, tab } = await offline({}, { also: [step] });
  step.enqueue(tab.container, undefined);
  optimistic.mockImplementation(() => JSON.parse('{'));
  const next = await world.reload(tab, { also: [step] });
  await world.setOnline(true);
  expect([next.errors.length, sent.mock.calls.length]).toEqual([1, 1]);
});

test("a child container's outbox is listed there alone", async () => {
  const { tab } = await offline();
  const step = queuedMutation('step', { send });
  const child = tab.container.child();
  outbox(child, { storage: tab.page.storage, mutations: [step], key: 'child' });
  step.enqueue(child.child(), undefined);
  expect([child.read(queuedWrites).length, tab.writes().length]).toEqual([1, 0]);
});

test('with no outbox nothing is listed', () => {
  expect(createContainer().read(queuedWrites)).toEqual([]);
});

describe('refuses, and changes nothing:', () => {
  const show = (tx: any) => void notes.update(tx.optimistic, 'a', { text: 'shown' });

  test.each<[string, object, unknown, string]>([
    ['a function in the arguments', {}, { deep: [() => {}] }, 'not-serialisable'],
    ['an instance of a class', {}, new (class Draft {})(), 'not-serialisable'],
    ['a file', {}, { file: new Blob(['x']) }, 'not-serialisable'],
    ['a symbol', {}, Symbol(), 'not-serialisable'],
    ['a lane that is no string', { lane: () => undefined }, 1, 'invalid-argument'],
    ['an asynchronous step', { optimistic: async (tx: any) => show(tx) }, 1, 'invalid-argument'],
    [
      'a step that throws',
      { optimistic: (tx: any) => [show(tx), notes.put(tx.optimistic, {} as any)] },
      1,
      'missing-id',
    ],
  ])('%s', async (_, steps, args, expected) => {
    const step = queuedMutation<unknown>('step', { optimistic: show, send, ...steps });
    const { world, tab } = await online({}, { also: [step] });
    expect(() => step.enqueue(tab.container, args)).toThrow(code(expected));
    await world.idle();
    expect(tab.history.flat().map(({ text }) => text)).not.toContain('shown');
    expect([tab.writes(), world.cells]).toEqual([[], []]);
  });

  test('an enqueue in an optimistic step or in a build', async () => {
    const step = queuedMutation('step', { optimistic: () => void tab.like('a'), send });
    const { tab }: any = await online({}, { also: [step] });
    expect(() => step.enqueue(tab.container, undefined)).toThrow(code('invalid-argument'));
    expect(() => tab.container.read(provider(() => tab.like('a')))).toThrow(code('write-in-build'));
    expect(tab.writes()).toEqual([]);
  });

  test('a mutation that no running outbox lists', async () => {
    const { tab } = await online();
    expect(() => queuedMutation('like', { send }).enqueue(tab.container, 1)).toThrow(code('missing-outbox'));
    tab.box.stop();
    expect(() => tab.like('a')).toThrow(code('missing-outbox'));
    tab.container.dispose();
    expect(() => tab.like('a')).toThrow(code('disposed'));
  });

  test('write 20,001', { timeout: 120_000 }, async () => {
    const step = queuedMutation<number>('step', { send });
    const { tab } = await offline({ isSynchronous: true }, { also: [step] });
    for (let count = 0; count < 20_000; count++) step.enqueue(tab.container, count);
    expect(() => tab.edit('a', 'one more')).toThrow(code('outbox-full'));
    expect([tab.texts(), tab.writes().length]).toEqual([['A', 'B'], 20_000]);
  });

  test.each<[string, any]>([
    ['', { send }],
    ['name', undefined],
    ['name', { send, optimistic: 1 }],
    ['name', { send, lane: 'lane' }],
  ])('queuedMutation(%j, %o)', (name, steps) => {
    expect(() => queuedMutation(name, steps)).toThrow(code('invalid-argument'));
  });

  test.each<[object, string]>([
    [{ storage: {} }, 'invalid-argument'],
    [{ mutations: [{ name: 'a' }] }, 'invalid-argument'],
    [{ mutations: [queuedMutation('a', { send }), queuedMutation('a', { send })] }, 'duplicate-name'],
    [{ key: '' }, 'invalid-argument'],
    [{ key: 'headwaters.outbox' }, 'invalid-argument'],
    [{ account: 'ann' }, 'invalid-argument'],
    [{ classify: 'retry' }, 'invalid-argument'],
  ])('an outbox with %o', async (options, expected) => {
    const { world, tab } = await online();
    const valid = { storage: tab.page.storage, mutations: [], key: 'other' };
    expect(() => outbox(tab.container, { ...valid, ...options })).toThrow(code(expected));
    expect(world.browser.channels.size).toBe(1);
  });
});
