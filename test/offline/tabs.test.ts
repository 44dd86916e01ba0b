import { queuedMutation } from 'headwaters/offline';
import { expect, test } from 'vitest';
import { notes } from './support/notes-app.js';
import { offline, online } from './support/world.js';

test('one tab sends, and the tab that enqueued gets the result', async () => {
  const { world, tab } = await online();
  const second = await world.open();
  expect(await second.add('new').done).toEqual({ id: 'n1', text: 'new', likes: 0 });
  expect(world.requests.map(({ page }) => page === tab.page)).toEqual([true]);
});

test('an answer that is not plain data makes the other tabs fetch', async () => {
  class Saved {
    id = 'a';
    text = 'from the server';
    likes = 0;
  }
  const save = queuedMutation('save', {
    async send(tx) {
      world.server.notesOf('ann')[0]!.text = 'from the server';
      return notes.put(tx, new Saved());
    },
  });
  const { world } = await online({}, { also: [save] });
  const second = await world.open({ also: [save] });
  expect(await save.enqueue(second.container, undefined).done).toBeUndefined();
  await world.idle();
  expect(second.texts()).toEqual(['from the server', 'B']);
});

test('a write follows one that another tab has saved, even unheard of', async () => {
  const { world, tab } = await offline();
  const second = await world.open();
  world.browser.loop.hold(second.page.sources.messages);
  tab.edit('a', '1');
  await tab.edit('a', '2').saved;
  await second.edit('a', '3').saved;
  await world.setOnline(true);
  expect(world.sent).toEqual([...'123'].map((text) => `edit a ${text}`));
});

test('a write is sent though its tab closed before it could tell the others', async () => {
  const { world } = await online();
  const second = await world.open();
  second.edit('a', 'last words');
  second.page.close();
  await world.pass(1000);
  expect(world.applied).toEqual(['edit a last words']);
});

test('twelve tabs keep all their writes', async () => {
  const { world, tab } = await offline();
  const tabs = [tab];
  while (tabs.length < 12) tabs.push(await world.open());
  for (const each of tabs) each.like('a');
  await world.idle();
  for (const { page } of tabs) page.close();
  expect((await world.open()).writes()).toHaveLength(12);
});

test('a paused tab sends nothing until resume(), and lets another send', async () => {
  const { world, tab } = await online();
  tab.box.pause();
  tab.edit('a', 'new');
  await world.pass(100_000);
  await world.setOnline(true);
  expect(world.sent).toEqual([]);
  tab.box.resume();
  await world.idle();
  expect(world.sent).toHaveLength(1);

  const second = await world.open();
  tab.box.pause();
  await tab.edit('a', 'newer').done;
  expect(world.requests[1]!.page).toBe(second.page);
});

test('a tab that the browser freezes lets another send', async () => {
  const { world, tab } = await online();
  const second = await world.open();
  tab.page.document.dispatchEvent(new Event('freeze'));
  await second.edit('a', 'new').done;
  expect(world.requests[0]!.page).toBe(second.page);
});

test('tabs of an older release let a newer one send what they do not know', async () => {
  const { world, tab } = await online({}, { lacks: ['like'] });
  await world.open({ lacks: ['like'] });
  (await world.open()).like('a');
  await world.pass(31_000);
  expect(world.applied).toEqual(['like a']);
  expect([tab.rows()[0]!.likes, tab.writes()]).toEqual([1, []]);
});

test('without Web Locks one tab works fully', async () => {
  const { world, tab } = await offline({ hasLocks: false });
  tab.edit(tab.add('parent').noteId, 'renamed');
  const next = await world.reload(tab);
  await world.setOnline(true);
  expect(world.sent).toEqual(['add parent', 'edit n1 renamed']);
  expect([next.writes(), world.cells]).toEqual([[], []]);
});

test('without them several tabs may each send a write, under one key', async () => {
  const { world, tab } = await offline({ hasLocks: false });
  const second = await world.open();
  await tab.like('a').saved;
  await world.idle();
  await second.like('a').saved;
  await world.setOnline(true);
  await world.pass(5000);
  expect(world.applied).toEqual(['like a', 'like a']);
  for (const each of [tab, second]) expect([each.rows()[0]!.likes, each.writes()]).toEqual([2, []]);
});
