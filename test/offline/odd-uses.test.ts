// What an app may do that the manual's example does not.
import { createContainer, group, settled, stateProvider } from 'headwaters';
import { outbox, queuedMutation, queuedWrites, tempId } from 'headwaters/offline';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { reactive } from 'vue';
import { notes } from './support/notes-app.js';
import { offline, online } from './support/world.js';

function cyclic() {
  const node: any = { name: 'loop' };
  return Object.assign(node, { self: node });
}

test.each<[string, unknown, unknown?]>([
  ['nothing', undefined],
  ['null', null],
  ['odd numbers', [NaN, -0, Infinity, 2n ** 70n]],
  ['half a surrogate pair, and a zero', '\ud83d\0'],
  ['a member named __proto__', JSON.parse('{"__proto__":{"a":1}}')],
  ['an array with holes', Object.assign([], { 3: 'last' })],
  ['a cycle', cyclic()],
  ['bytes', new Uint8Array([0, 255])],
  ['an invalid date', new Date(NaN)],
  ["Vue's proxy", reactive({ tags: new Set(['a']), list: [1] }), { tags: new Set(['a']), list: [1] }],
  ['a megabyte of text', 'é'.repeat(1e6)],
  ['a text that mentions a temporary id', `see ${tempId()}`],
])('%s reaches send after a reload', async (_, args, expected = args) => {
  const sent: unknown[] = [];
  const record = queuedMutation('record', { send: async (_, given: unknown) => void sent.push(given) });
  const { world, tab } = await offline({}, { also: [record] });
  await record.enqueue(tab.container, args).saved;
  await world.reload(tab, { also: [record] });
  await world.setOnline(true);
  expect(sent).toStrictEqual([expected]);
});

test('a send that is not async may give a value or throw', async () => {
  const step = queuedMutation('step', {
    send(_, status: number): any {
      if (status !== 200) throw { status };
      return 'fine';
    },
  });
  const { tab } = await online({}, { also: [step] });
  await expect(step.enqueue(tab.container, 400).done).rejects.toEqual({ status: 400 });
  expect(await step.enqueue(tab.container, 200).done).toBe('fine');
});

test('a send may enqueue a write that outlives it, and a listener may too', async () => {
  const step = queuedMutation<void>('step', {
    send: async (tx) => void tab.mutations.edit.enqueue(tx, { id: 'a', text: 'from send' }),
  });
  const { world, tab } = await online({}, { also: [step] });
  tab.container.listen(
    notes.entity('a').select((note) => note?.text),
    () => tab.edit('b', 'from listener'),
  );
  step.enqueue(tab.container, undefined);
  await world.idle();
  expect(world.applied).toEqual(['edit a from send', 'edit b from listener']);
  expect([tab.texts(), tab.errors]).toEqual([['from send', 'from listener'], []]);
});

test('a listener may discard each write that fails', async () => {
  const { world, tab } = await online();
  tab.container.listen(queuedWrites, (writes) => writes.find(({ status }) => status === 'failed')?.discard());
  tab.edit(tab.add('bad').noteId, 'renamed');
  tab.edit('a', 'bad');
  await world.idle();
  expect([tab.writes(), world.cells, tab.texts(), tab.errors]).toEqual([[], [], ['A', 'B'], []]);
});

test.each(['saved', 'answered'])('a write may be discarded before it is %s', async (moment) => {
  const { world, tab } = await online();
  world.fates.push('request waits');
  const { done } = tab.edit('a', 'regret');
  if (moment === 'answered') await world.idle();
  tab.writes()[0]!.discard();
  await expect(done).rejects.toMatchObject({ code: 'write-discarded' });
  const next = await world.reload(tab);
  expect([next.writes(), next.texts(), world.sent.length]).toEqual([
    [],
    ['A', 'B'],
    Number(moment === 'answered'),
  ]);
});

describe('with no page', () => {
  function start(account?: Parameters<typeof outbox>[1]['account']) {
    const stored = new Map<string, string>();
    const storage = {
      getItem: async (key: string) => stored.get(key),
      setItem: async (key: string, text: string) => void stored.set(key, text),
      removeItem: async (key: string) => void stored.delete(key),
    };
    const rows = group<any>('rows');
    const sent: string[] = [];
    const save = queuedMutation('save', {
      optimistic: (tx, id: string) => void rows.put(tx.optimistic, { id }),
      send: async (_, id) => void sent.push(id),
    });
    const container = createContainer();
    onTestFinished(() => container.dispose());
    const run = () => outbox(container, { storage, mutations: [save], account });
    return { container, save, sent, run, rows };
  }

  test('an outbox that is stopped and started in one task, as in an effect, loses nothing', async () => {
    const { container, save, sent, run } = start();
    const first = run();
    save.enqueue(container, 'before');
    first.stop();
    run();
    save.enqueue(container, 'after');
    await vi.waitFor(() => expect(sent).toHaveLength(2), 20_000);
    expect(sent).toEqual(['before', 'after']);
  });

  test('the accounts 0 and "" are somebody', async () => {
    const account = stateProvider((): string | number | null => 0);
    const { container, save, run } = start(account);
    run().pause();
    await save.enqueue(container, 'of zero').saved;
    const counts = ['', null, '0'].map(
      (next) => (container.set(account, next), container.read(queuedWrites).length),
    );
    expect(counts).toEqual([0, 0, 1]);
    await settled(container);
  });
});
