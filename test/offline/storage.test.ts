import { createContainer } from 'headwaters';
import { outbox, queuedMutation } from 'headwaters/offline';
import { persist } from 'headwaters/persist';
import { describe, expect, test, vi } from 'vitest';
import { STORAGES, offline, online } from './support/world.js';

const isOutbox = (key: string) => key.startsWith('headwaters.outbox');

describe.each(STORAGES)('on $kind storage', (storage) => {
  test('a write is stored before it is sent', async () => {
    const { world, tab } = await online(storage);
    let stored = '';
    world.fateOf = () => void (stored = world.browser.stored.get(world.cells[0]!)!);
    await tab.edit('a', 'typed').done;
    expect(stored).toContain('typed');
    expect(stored).toContain(world.requests[0]!.key);
  });

  test('a page that closes in the same task as enqueue has saved it', async () => {
    const { world, tab } = await offline(storage);
    for (let count = 0; count < 20; count++) tab.like('a');
    tab.page.close();
    expect((await world.open()).writes()).toHaveLength(20);
  });

  test('a crash just after success leaves the row, and no write', async () => {
    const { world, tab } = await online(storage);
    await tab.add('new').done;
    tab.page.kill();
    await world.setOnline(false);
    const next = await world.open();
    expect([next.rows(), next.writes()]).toEqual([world.server.notesOf('ann'), []]);
  });

  test('so it does if the list was saved, and is not open', async () => {
    const { world, tab } = await online(storage);
    await tab.persistence!.flush();
    const elsewhere = await world.reload(tab, { opensList: false });
    await Promise.all([elsewhere.add('new').done, elsewhere.edit('a', 'edited').done]);
    elsewhere.page.kill();
    await world.setOnline(false);
    expect((await world.open()).texts()).toEqual(['edited', 'B', 'new']);
  });

  test('a write is kept for as long as persist cannot save its answer', async () => {
    const { world, tab } = await online(storage);
    world.browser.refuses = (verb, key) => verb === 'set' && !isOutbox(key);
    await tab.add('new').done;
    await world.pass(100_000);
    expect([tab.writes(), world.cells.length, world.sent]).toEqual([[], 1, ['add new']]);
    world.browser.refuses = () => false;
    await world.pass(30_000);
    expect(world.cells).toEqual([]);
  });

  test('if the storage refuses a write, saved rejects, and it is shown and sent', async () => {
    const { world, tab } = await offline(storage);
    world.browser.refuses = (verb, key) => verb === 'set' && isOutbox(key);
    const { saved, noteId } = tab.add('new');
    tab.edit(noteId, 'renamed');
    await expect(saved).rejects.toMatchObject({
      code: 'storage-failed',
      cause: { message: 'The disk has failed' },
    });
    expect((await world.open()).texts()).toEqual(['A', 'B', 'renamed']);
    await world.setOnline(true);
    expect(world.applied).toEqual(['add new', 'edit n1 renamed']);
    expect(tab.errors).toHaveLength(1);
  });

  test('a storage that refuses every call still lets the page work', async () => {
    const { world, tab } = await online(storage);
    world.browser.refuses = () => true;
    const next = await world.reload(tab);
    await next.box.restored;
    const { saved, done } = next.edit('a', 'new');
    await expect(saved).rejects.toMatchObject({ code: 'storage-failed' });
    expect(await done).toMatchObject({ text: 'new' });
  });

  test('writes that could not be read are not overwritten, and go when the storage is back', async () => {
    const { world, tab } = await offline(storage);
    await tab.edit('a', 'old').saved;
    const [cell] = world.cells;
    world.browser.refuses = (verb, key) => verb === 'get' && key === cell;
    const next = await world.reload(tab);
    next.edit('b', 'new');
    await world.setOnline(true);
    world.browser.refuses = () => false;
    await world.pass(31_000);
    expect(world.applied.sort()).toEqual(['edit a old', 'edit b new']);
  });

  test('a drained queue leaves no records behind', async () => {
    const { world, tab } = await offline(storage);
    for (let count = 0; count < 100; count++) tab.like('a');
    await world.idle();
    await world.setOnline(true);
    expect([...world.browser.stored.keys()].filter(isOutbox)).toEqual(['headwaters.outbox.sequence']);
  });
});

test('a storage that never answers holds nothing up for more than some seconds', async () => {
  const { world, tab } = await online();
  tab.page.close();
  const next = world.start();
  world.browser.loop.hold(next.page.sources.storageCalls);
  const { saved } = next.edit('a', 'new');
  await world.pass(30_000);
  await expect(saved).rejects.toMatchObject({ code: 'storage-failed' });
  expect([next.texts(), world.applied]).toEqual([['new', 'B'], ['edit a new']]);
});

test('a slow storage gets longer for many writes', { timeout: 60_000 }, async () => {
  const { world, tab } = await offline({}, { persists: false });
  const release = world.browser.loop.hold(tab.page.sources.storageCalls);
  const saved = Promise.all(Array.from({ length: 500 }, () => tab.like('a').saved));
  await world.pass(8000);
  release();
  await saved;
  expect([world.cells.length, tab.errors]).toEqual([500, []]);
});

test("neither years nor persist's version touch the queue", async () => {
  const { world, tab } = await offline();
  await tab.edit('a', 'new').saved;
  vi.setSystemTime(Date.now() + 1000 * 86_400_000);
  const other = persist(createContainer(), { storage: tab.page.storage, version: 2, maxAge: 1 });
  await other.restored;
  await other.flush();
  await world.reload(tab);
  await world.setOnline(true);
  expect(world.applied).toEqual(['edit a new']);
});

test('order does not follow the clock', async () => {
  const { world, tab } = await offline();
  let last = tab;
  for (const text of '123') {
    last.edit('a', text);
    vi.setSystemTime(Date.now() - 60_000);
    last = await world.reload(last);
  }
  await world.setOnline(true);
  expect(world.sent).toEqual([...'123'].map((text) => `edit a ${text}`));
});

test('each key could name a file', async () => {
  const { world, tab } = await online();
  await tab.add('sent').done;
  await world.setOnline(false);
  await Promise.all(Array.from({ length: 20 }, () => tab.like('a').saved));
  expect([...world.browser.stored.keys()].filter((key) => /[^\w.-]/.test(key))).toEqual([]);
});

test('a storage that has a text for every key is refused, and the write is sent', async () => {
  const container = createContainer({ onError() {} });
  const ping = queuedMutation('ping', { send: async () => 'pong' });
  outbox(container, { storage: { getItem: () => '', setItem() {}, removeItem() {} }, mutations: [ping] });
  const { saved, done } = ping.enqueue(container, undefined);
  await expect(saved).rejects.toMatchObject({ code: 'storage-failed' });
  expect(await done).toBe('pong');
  container.dispose();
});

describe('a damaged record', () => {
  test.each<[string, (text: string) => string]>([
    ['cut short', (text) => text.slice(0, 100)],
    ['with a changed letter', (text) => text.replace('first', 'f1rst')],
    ['that is empty', () => ''],
    ["that is another program's", () => '{"a":1}'],
  ])('%s is set aside and reported once, and the rest go', async (_, damage) => {
    const { world, tab } = await offline();
    tab.edit('a', 'first');
    await tab.edit('b', 'second').saved;
    tab.page.close();
    const { stored } = world.browser;
    const cell = world.cells[0]!;
    const damaged = damage(stored.get(cell)!);
    stored.set(cell, damaged);

    await world.setOnline(true);
    const next = await world.open();
    expect(world.sent).toEqual(['edit b second']);
    expect(next.errors).toMatchObject([{ code: 'bad-write' }]);
    expect(stored.get('headwaters.outbox.damaged')).toBe(`${damaged}\n`);
    expect((await world.reload(next)).errors).toEqual([]);
  });

  test('that was a creation leaves its dependants listed, and never sends a temporary id', async () => {
    const { world, tab } = await offline();
    await tab.edit(tab.add('parent').noteId, 'typed').saved;
    tab.page.close();
    world.browser.stored.set(world.cells[0]!, '?');
    await world.setOnline(true);
    const next = await world.open();
    expect(world.sent).toEqual([]);
    expect(next.writes()).toMatchObject([{ status: 'failed', error: { code: 'creation-failed' } }]);
  });

  test('of the sequence number costs no order', async () => {
    const { world, tab } = await offline();
    tab.edit('a', '1');
    await tab.edit('a', '2').saved;
    world.browser.stored.set('headwaters.outbox.sequence', 'NaN');
    (await world.reload(tab)).edit('a', '3');
    await world.setOnline(true);
    expect(world.sent).toEqual([...'123'].map((text) => `edit a ${text}`));
  });
});
