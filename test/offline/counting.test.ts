// A change such as `likes++` counts once, whatever the data under it has counted.
import { queuedMutation } from 'headwaters/offline';
import { expect, test } from 'vitest';
import { notes } from './support/notes-app.js';
import { offline, online, type Tab } from './support/world.js';

const likesShown = ({ history }: Tab) => [...new Set(history.map((rows) => rows[0]!.likes))];

test('likes that were never sent count after each reload, once', async () => {
  const { world, tab } = await offline();
  tab.like('a');
  tab.like('a');
  const next = await world.reload(await world.reload(tab));
  await world.setOnline(true);
  expect(likesShown(next)).toEqual([2]);
});

test.each([
  ['has', 'reply waits'],
  ['has not', 'request waits'],
] as const)('after a reload, a like that the server %s applied shows once', async (_, fate) => {
  const { world, tab } = await online();
  world.fates.push(fate, 'request waits');
  tab.like('a');
  tab.like('a');
  const next = await world.reload(tab);
  await world.release();
  expect(likesShown(next)).toEqual([2]);
  expect(world.server.notesOf('ann')[0]!.likes).toBe(2);
});

test('a tab that opens in mid-request counts it once', async () => {
  const { world, tab } = await online();
  world.fates.push('reply waits');
  tab.like('a');
  await world.idle();
  const second = await world.open({ persists: false });
  await world.release();
  expect(likesShown(second)).toEqual([1]);
});

test('so does a refetch between a lost answer and the retry', async () => {
  const { world, tab } = await online();
  world.fates.push('reply lost');
  tab.like('a');
  await world.idle();
  tab.container.invalidate(tab.list);
  await world.pass(2000);
  expect(likesShown(tab)).toEqual([0, 1]);
});

test('so does a reload between the saving of the answer and the deletion of the write', async () => {
  const { world, tab } = await online();
  world.browser.refuses = (verb) => verb === 'remove';
  await tab.like('a').done;
  await world.setOnline(false);
  const next = await world.reload(tab);
  expect([next.statuses(), likesShown(next)]).toEqual([['like waiting'], [1]]);
});

test.each<[string, (tx: any) => unknown]>([
  ['a recipe', (tx) => notes.update(tx.optimistic, 'a', (note) => void note.likes++)],
  [
    'fields worked out from the entity',
    (tx) => {
      const note = notes.get(tx, 'a');
      if (note) notes.update(tx.optimistic, 'a', { likes: note.likes + 1 });
    },
  ],
  [
    'a put of a changed copy',
    (tx) => notes.put(tx.optimistic, { ...notes.get(tx, 'a')!, likes: notes.get(tx, 'a')!.likes + 1 }),
  ],
])('%s counts once where the answer has no body', async (_, optimistic) => {
  let isFirst = true;
  const bump = queuedMutation('bump', {
    optimistic,
    async send() {
      if (!isFirst) return;
      isFirst = false;
      world.server.notesOf('ann')[0]!.likes++;
      await new Promise(() => {});
    },
  });
  const { world, tab } = await online({}, { also: [bump] });
  bump.enqueue(tab.container, undefined);
  await world.idle();
  await world.setOnline(false);
  const next = await world.reload(tab, { also: [bump] });
  expect(next.rows()[0]!.likes).toBe(1);
  await world.setOnline(true);
  await world.pass(2000);
  expect([likesShown(next), next.writes(), next.errors]).toEqual([[1], [], []]);
});

test("a repeated answer does not leave another person's later change hidden", async () => {
  const { world, tab } = await online();
  world.fates.push('reply lost');
  tab.like('a');
  await world.idle();
  world.server.notesOf('ann')[0]!.likes += 5;
  await world.pass(2000);
  expect(tab.rows()[0]!.likes).toBe(6);
});
