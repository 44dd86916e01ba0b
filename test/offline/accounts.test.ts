import { mutation, provider } from 'headwaters';
import { outbox, queuedMutation } from 'headwaters/offline';
import { expect, test, vi } from 'vitest';
import { deferred } from '../support/deferred.js';
import { offline, online, type Tab, type World } from './support/world.js';

function signIn(world: World, tab: Tab, user: string | null) {
  world.user = user;
  tab.container.set(tab.account, user);
}

test('a write is shown and sent only under its account, and waits for it', async () => {
  const { world, tab } = await offline();
  const { done } = tab.edit('a', "ann's");
  signIn(world, tab, 'bob');
  expect([tab.texts(), tab.writes()]).toEqual([['A', 'B'], []]);
  tab.edit('b', "bob's");
  await world.setOnline(true);
  signIn(world, tab, 'ann');
  await done;
  expect(world.requests.map(({ user }) => user)).toEqual(['bob', 'ann']);
  expect(world.sent).toEqual(["edit b bob's", "edit a ann's"]);
});

test('the account is checked after the storage has answered, just before the request', async () => {
  const { world, tab } = await online();
  for (let steps = 0; steps < 40; steps++) {
    let left = steps;
    world.browser.loop.onStep = () => left-- || signIn(world, tab, 'bob');
    tab.like('a');
    await world.idle();
    world.browser.loop.onStep = undefined;
    signIn(world, tab, 'ann');
    await world.idle();
  }
  expect(new Set(world.requests.map(({ user }) => user))).toEqual(new Set(['ann']));
  expect(world.applied).toHaveLength(40);
});

test('an answer that comes after a change of account does not show to the next', async () => {
  const { world, tab } = await online();
  world.fates.push('reply waits');
  tab.add('secret');
  await world.idle();
  signIn(world, tab, 'bob');
  await world.release();
  expect([tab.texts(), tab.errors]).toEqual([['A', 'B'], []]);
});

test("a reset erases the current account's writes, and no other's", async () => {
  const { world, tab } = await offline();
  tab.edit('a', "ann's");
  signIn(world, tab, 'bob');
  await tab.edit('a', "bob's").saved;
  world.user = 'ann';
  tab.container.reset();
  await world.setOnline(true);
  world.user = 'bob';
  await world.reload(tab);
  expect(world.sent).toEqual(["edit a ann's"]);
});

test('a reset holds even if the page closes in the same task', async () => {
  const { world, tab } = await offline({}, { hasAccount: false });
  await tab.edit('a', 'secret').saved;
  (await world.reload(tab, { hasAccount: false })).page.close();
  const early = world.start({ hasAccount: false });
  early.container.reset();
  early.page.close();
  await world.setOnline(true);
  const next = await world.open({ hasAccount: false });
  expect([next.writes(), world.sent, world.cells]).toEqual([[], [], []]);
});

test('a write that follows a reset at once is kept', async () => {
  const { world, tab } = await offline({}, { hasAccount: false });
  const second = await world.open({ hasAccount: false });
  tab.edit('a', 'before');
  tab.container.reset();
  await tab.edit('b', 'after').saved;
  await world.idle();
  expect(second.writes()).toMatchObject([{ args: { text: 'after' } }]);
  await world.setOnline(true);
  expect(world.sent).toEqual(['edit b after']);
});

test('a tab that hears nothing of a sign-out sends nothing from before it', async () => {
  const { world, tab } = await offline({}, { hasAccount: false });
  const second = await world.open({ hasAccount: false });
  await tab.edit('a', 'secret').saved;
  await world.idle();
  world.browser.loop.hold(tab.page.sources.messages);
  second.container.reset();
  await world.idle();
  second.page.close();
  await world.setOnline(true);
  await world.pass(5000);
  expect([world.sent, tab.writes()]).toEqual([[], []]);
});

test("a tab that hears of it late erases nothing of the next user's", async () => {
  const app = { hasAccount: false, syncs: true };
  const { world, tab } = await offline({}, app);
  const second = await world.open(app);
  const thaw = world.browser.loop.hold(tab.page.sources.messages);
  second.container.reset();
  await second.edit('a', 'next user').saved;
  thaw();
  await world.idle();
  await world.setOnline(true);
  expect(world.sent).toEqual(['edit a next user']);
});

test('a reset leaves nothing of the outbox in the storage', async () => {
  const { world, tab } = await online();
  await tab.add('sent').done;
  await world.setOnline(false);
  for (let count = 0; count < 20; count++) tab.like('a');
  await world.idle();
  tab.container.reset();
  await world.idle();
  expect([...world.browser.stored.keys()].filter((key) => key.includes('outbox'))).toEqual([]);
});

test('a run from before a reset enqueues nothing', async () => {
  const { world, tab } = await online();
  const wait = deferred();
  const run = mutation().run(tab.container, async (tx) => {
    await wait.promise;
    await tab.mutations.like.enqueue(tx, { id: 'a' }).saved;
  });
  tab.container.reset();
  wait.resolve();
  await expect(run).rejects.toMatchObject({ code: 'write-discarded' });
  await world.idle();
  expect(world.sent).toEqual([]);
});

test.each(['dispose', 'stop'])('%s keeps the writes, and frees the locks and timers', async (verb) => {
  const { world, tab } = await online({}, { persists: false });
  world.fates.push('request waits', 503);
  tab.edit('a', 'in flight');
  tab.edit('b', 'in backoff');
  await world.idle();
  tab.like('b');
  if (verb === 'stop') tab.box.stop();
  if (verb === 'stop') expect([tab.texts(), tab.writes()]).toEqual([['A', 'B'], []]);
  tab.container.dispose();
  await world.idle();
  expect([world.browser.locks.size, world.browser.channels.size, vi.getTimerCount()]).toEqual([0, 0, 0]);
  await world.open();
  expect(world.applied.sort()).toEqual(['edit a in flight', 'edit b in backoff', 'like b']);
});

test('an account that is no id is refused', async () => {
  const { tab } = await online();
  const account = provider(() => ({ id: 1 })) as any;
  const mutations = [queuedMutation('x', { send: async () => {} })];
  expect(() =>
    outbox(tab.container, { storage: tab.page.storage, mutations, account, key: 'other' }),
  ).toThrow('The account must be a string, a number or null.');
});
