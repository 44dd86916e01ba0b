import { refetch } from 'headwaters';
import { queuedMutation, tempId } from 'headwaters/offline';
import { expect, test } from 'vitest';
import { deferred } from '../support/deferred.js';
import { notes } from './support/notes-app.js';
import { offline, online } from './support/world.js';

/** A mutation that keeps the arguments which it was sent with. */
function recorder(lane?: (args: any) => string) {
  const received: any[] = [];
  return {
    received,
    record: queuedMutation('record', { send: async (_, args: unknown) => void received.push(args), lane }),
  };
}

test('each temporary id is new', () => {
  expect(new Set(Array.from({ length: 1000 }, tempId)).size).toBe(1000);
});

test('they are rewritten however deep, as keys too, and no other value is', async () => {
  const { received, record } = recorder();
  const { world, tab } = await offline({}, { also: [record] });
  const { noteId } = tab.add('parent');
  const shape = (id: string) => {
    const loop: any = { id };
    loop.self = loop;
    return {
      deep: [[{ id }]],
      order: { [id]: 1, last: 2 },
      map: new Map([[id, [id]]]),
      set: new Set([id]),
      own: JSON.parse(`{"__proto__":"${id}"}`),
      loop,
      text: `see ${noteId}`,
      others: [new Date(5), 7n, undefined, -0],
    };
  };
  record.enqueue(tab.container, shape(noteId));
  await world.reload(tab, { also: [record] });
  await world.setOnline(true);
  expect(received).toEqual([shape('n1')]);
  expect(Object.keys(received[0].order)).toEqual(['n1', 'last']);
});

test('a placeholder that tempId did not give is left alone', async () => {
  const { received, record } = recorder();
  const { world, tab } = await online({}, { also: [record] });
  await tab.add('parent', undefined, 'draft').done;
  record.enqueue(tab.container, { text: 'draft' });
  await world.idle();
  expect(received).toEqual([{ text: 'draft' }]);
});

test('a numeric real id stays a number', async () => {
  const { received, record } = recorder();
  const create = queuedMutation('create', {
    send: async (tx, id: string) =>
      void notes.put(tx, { id: 7 as any, text: '', likes: 0 }, { replaces: id }),
  });
  const { world, tab } = await offline({}, { also: [record, create] });
  const id = tempId();
  create.enqueue(tab.container, id);
  record.enqueue(tab.container, { id });
  await world.setOnline(true);
  expect(received).toEqual([{ id: 7 }]);
});

test('a write that is enqueued afterwards gets the real id, in another tab and after a reload', async () => {
  const { world, tab } = await online();
  const second = await world.open();
  const { noteId, done } = tab.add('parent');
  await done;
  await second.edit(noteId, 'from second').done;
  second.page.close();
  await world.setOnline(false);
  const next = await world.reload(tab);
  next.edit(noteId, 'later');
  expect(next.texts()).toEqual(['A', 'B', 'later']);
  await world.setOnline(true);
  expect(world.sent).toEqual(['add parent', 'edit n1 from second', 'edit n1 later']);
});

test('so does one that is enqueued before the queue is restored', async () => {
  const { world, tab } = await online();
  const { noteId, done } = tab.add('parent');
  await done;
  tab.page.close();
  await world.start().edit(noteId, 'at once').done;
  expect(world.sent).toEqual(['add parent', 'edit n1 at once']);
});

test('a waiting child shows and lists the real id in every tab, and keeps its place and key', async () => {
  const { world, tab } = await online();
  const second = await world.open();
  world.fates.push('reply waits', 'request waits');
  const { noteId } = tab.add('parent');
  const child = tab.add('child', noteId);
  await world.idle();
  notes.put(second.container, { id: 'z', text: 'last', likes: 0 });
  await world.release();
  expect(second.rows().slice(2)).toMatchObject([
    { id: 'n1' },
    { id: child.noteId, parentId: 'n1' },
    { id: 'z' },
  ]);
  expect(notes.keyOf(second.container, second.rows()[2]!)).toBe(noteId);
  expect(second.writes()).toMatchObject([{ args: { parentId: 'n1' } }]);
});

test.each([false, true])('a created row never shows twice in another tab (syncTabs: %s)', async (syncs) => {
  const { world, tab } = await online({}, { syncs });
  const second = await world.open({ syncs });
  tab.add('new');
  await world.idle();
  expect(Math.max(...second.history.map(({ length }) => length))).toBe(3);
  expect(second.rows()).toEqual(world.server.notesOf('ann'));
});

test('an id that the server accepts as it is frees the writes that hold it', async () => {
  const { received, record } = recorder();
  const { world, tab } = await offline({}, { also: [record] });
  const id = tempId();
  for (const step of [1, 2]) record.enqueue(tab.container, { id, step });
  await world.setOnline(true);
  expect(received).toEqual([1, 2].map((step) => ({ id, step })));
});

test('a write in a lane of its own waits for the creator, even an unknown one', async () => {
  const { received, record } = recorder(() => 'apart');
  const { world, tab } = await offline({}, { also: [record] });
  record.enqueue(tab.container, tab.add('parent').noteId);
  const next = await world.reload(tab, { also: [record], lacks: ['add'] });
  await world.setOnline(true);
  await world.pass(100_000);
  expect(next.statuses()).toEqual(['add unknown', 'record waiting']);
  await world.reload(next, { also: [record] });
  expect(received).toEqual(['n1']);
});

test('a lane follows a replaced id', async () => {
  const order: string[] = [];
  const gate = deferred();
  const step = queuedMutation('step', {
    lane: ({ id }: { id: string; name: string }) => `note/${id}`,
    send: async (_, { name }) =>
      void order.push(await (name === 'first' ? gate.promise.then(() => name) : name)),
  });
  const { world, tab } = await online({}, { also: [step] });
  step.enqueue(tab.container, { id: tab.add('parent').noteId, name: 'first' });
  await world.idle();
  step.enqueue(tab.container, { id: 'n1', name: 'second' });
  await world.idle();
  gate.resolve();
  await world.idle();
  expect(order).toEqual(['first', 'second']);
});

test('an edit under the real id does not overtake, while the send that gave the id still runs', async () => {
  const rest = deferred();
  const create = queuedMutation('create', {
    optimistic: (tx, id: string) => void notes.put(tx.optimistic, { id, text: '', likes: 0 }),
    async send(tx, id) {
      notes.put(tx, { id: 'a', text: 'A', likes: 0 }, { replaces: id });
      await rest.promise;
    },
  });
  const { world, tab } = await online({}, { also: [create] });
  const id = tempId();
  create.enqueue(tab.container, id);
  tab.edit(id, 'first');
  await world.idle();
  tab.edit('a', 'second');
  await world.idle();
  rest.resolve();
  await world.idle();
  expect(world.sent).toEqual(['edit a first', 'edit a second']);
});

test('a write that has been tried keeps its body, though its own id has been replaced', async () => {
  const bodies: unknown[] = [];
  const create = queuedMutation('create', {
    async send(tx, args: { id: string }) {
      bodies.push({ ...args });
      notes.put(tx, { id: 'real', text: '', likes: 0 }, { replaces: args.id });
      args.id = 'changed by send';
      if (bodies.length < 2) throw new TypeError('Failed to fetch');
    },
  });
  const { world, tab } = await online({}, { also: [create] });
  const id = tempId();
  create.enqueue(tab.container, { id });
  await world.pass(2000);
  expect(bodies).toEqual([{ id }, { id }]);
});

test('an edit of a row that was fetched before its creation was answered does not overtake', async () => {
  const { world, tab } = await online();
  world.fates.push('reply waits');
  tab.edit(tab.add('parent').noteId, 'first');
  await world.idle();
  await refetch(tab.container, tab.list);
  tab.edit('n1', 'second');
  tab.edit('a', 'unrelated');
  await world.idle();
  await world.release();
  expect(world.applied).toEqual(['add parent', 'edit a unrelated', 'edit n1 first', 'edit n1 second']);
  expect(tab.texts()).toEqual(['unrelated', 'B', 'second']);
});
