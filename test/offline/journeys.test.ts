// What happens to people who edit without a network.
import { describe, expect, test } from 'vitest';
import { STORAGES, offline, online, type Tab, type World } from './support/world.js';

const textsOfA = ({ history }: Tab, from = 0) => new Set(history.slice(from).map((rows) => rows[0]?.text));

describe.each(STORAGES)('on $kind storage', (storage) => {
  describe('after a reload', () => {
    test('an offline edit shows, and is sent once', async () => {
      const { world, tab } = await offline(storage);
      await tab.edit('a', 'new').saved;
      tab.page.kill();
      const next = await world.open();
      expect(next.texts()).toEqual(['new', 'B']);
      expect(next.writes()).toMatchObject([
        { status: 'waiting', attempts: 0, args: { id: 'a', text: 'new' } },
      ]);

      await world.setOnline(true);
      await world.reload(next);
      expect(world.sent).toEqual(['edit a new']);
      expect(world.cells).toEqual([]);
      expect(next.errors).toEqual([]);
    });

    test('a creation, its edit and its child apply with the real id', async () => {
      const { world, tab } = await offline(storage);
      const { noteId } = tab.add('parent');
      tab.edit(noteId, 'renamed');
      tab.add('child', noteId);
      const next = await world.reload(tab);
      expect(next.texts()).toEqual(['A', 'B', 'renamed', 'child']);

      const from = next.history.length;
      await world.setOnline(true);
      expect(world.sent).toEqual(['add parent', 'edit n1 renamed', 'add child n1']);
      expect(next.rows()).toEqual(world.server.notesOf('ann'));
      for (const rows of next.history.slice(from))
        expect(rows.map(({ text }) => text).sort()).toEqual(['A', 'B', 'child', 'renamed']);
    });

    test('five edits of one millisecond keep their order', async () => {
      const { world, tab } = await offline(storage);
      for (const text of '12345') tab.edit('a', text);
      const next = await world.reload(tab);
      expect(next.texts()).toEqual(['5', 'B']);
      await world.setOnline(true);
      expect(world.sent).toEqual([...'12345'].map((text) => `edit a ${text}`));
    });

    test.each(['request waits', 'reply waits'] as const)(
      'two edits apply once each, if a %s',
      async (fate) => {
        const { world, tab } = await online(storage);
        world.fates.push(fate);
        tab.edit('a', 'first');
        tab.edit('a', 'second');
        await world.idle();
        expect(tab.statuses()).toEqual(['edit sending', 'edit waiting']);

        const next = await world.reload(tab);
        await world.release();
        expect(world.applied).toEqual(['edit a first', 'edit a second']);
        expect(world.requests[1]!.key).toBe(world.requests[0]!.key);
        expect(textsOfA(next)).toEqual(new Set(['second']));
      },
    );

    test('a write that the release lacks is kept as unknown, and the rest go', async () => {
      const { world, tab } = await offline(storage);
      tab.like('a');
      tab.edit('a', 'new');
      const next = await world.reload(tab, { lacks: ['like'] });
      await world.setOnline(true);
      expect(world.sent).toEqual(['edit a new']);
      expect(next.statuses()).toEqual(['like unknown']);

      await world.reload(next);
      expect(world.applied).toEqual(['edit a new', 'like a']);
    });
  });

  describe('when the server has trouble', () => {
    test.each([false, true])('three edits stay in order through two 503s (reload: %s)', async (reloads) => {
      const { world, tab } = await offline(storage);
      for (const text of '123') tab.edit('a', text);
      world.fates.push(503, 503);
      await world.setOnline(true);
      const last = reloads ? await world.reload(tab) : tab;
      await world.pass(5000);
      expect(world.sent).toEqual([...'11123'].map((text) => `edit a ${text}`));
      expect(last.texts()).toEqual(['3', 'B']);
    });

    test("a refused creation's dependants are neither sent nor shown, and other writes apply", async () => {
      const { world, tab } = await offline(storage);
      const { noteId } = tab.add('bad');
      tab.edit(noteId, 'renamed');
      tab.add('child', noteId);
      tab.edit('b', 'other');
      const next = await world.reload(tab);
      await world.setOnline(true);
      await world.pass(60_000);
      expect(world.sent.sort()).toEqual(['add bad', 'edit b other']);
      for (const each of [next, await world.reload(next)]) {
        expect(each.texts()).toEqual(['A', 'other']);
        expect(each.statuses()).toEqual(['add failed', 'edit failed', 'add failed']);
      }
    });

    test('a creation whose answer is lost goes again with its key, and makes one row', async () => {
      const { world, tab } = await online(storage);
      world.fates.push('reply lost');
      tab.add('once');
      await world.pass(2000);
      expect(world.requests.map(({ key }) => key)).toEqual(Array(2).fill(world.requests[0]!.key));
      expect(world.applied).toEqual(['add once']);
      expect(tab.rows()).toEqual(world.server.notesOf('ann'));
    });

    test('a write stays shown through 401s, and applies with a good token', async () => {
      const { world, tab } = await online(storage);
      world.fateOf = () => 401;
      const from = tab.history.length;
      const { done } = tab.edit('a', 'new');
      await world.pass(100_000);
      expect(world.requests).toHaveLength(4);
      expect(tab.statuses()).toEqual(['edit waiting']);

      world.fateOf = () => undefined;
      tab.box.resume();
      expect(await done).toMatchObject({ text: 'new' });
      expect(textsOfA(tab, from)).toEqual(new Set(['new']));
      expect(tab.failures).toEqual([]);
    });

    test("one row's endless 500s hold up no other row, and nothing spins", async () => {
      const { world, tab } = await online(storage);
      world.fateOf = ({ command }) => ('id' in command && command.id === 'a' ? 500 : undefined);
      tab.edit('a', 'stuck');
      tab.edit('b', 'fine');
      await world.idle();
      expect(world.applied).toEqual(['edit b fine']);

      await world.pass(600_000);
      expect(world.requests.length).toBeGreaterThan(20);
      expect(world.requests.length).toBeLessThan(50);
      expect(tab.texts()).toEqual(['stuck', 'fine']);
      expect(tab.writes()).toMatchObject([{ status: 'waiting', error: { status: 500 } }]);
    });
  });

  describe('with two tabs', () => {
    test("the second shows the first's edit, which is sent once", async () => {
      const { world, tab } = await offline(storage);
      await tab.edit('a', 'new').saved;
      const second = await world.open();
      expect(second.texts()).toEqual(['new', 'B']);
      await world.setOnline(true);
      expect(world.sent).toEqual(['edit a new']);
      for (const each of [tab, second]) expect([each.texts(), each.writes()]).toEqual([['new', 'B'], []]);
    });

    test('both show all edits, and each is sent once after both have closed', async () => {
      const { world, tab } = await online(storage);
      const second = await world.open();
      await world.setOnline(false);
      tab.edit('a', 'from first');
      second.edit('b', 'from second');
      await world.idle();
      for (const each of [tab, second]) expect(each.texts()).toEqual(['from first', 'from second']);

      tab.page.close();
      second.page.close();
      await world.setOnline(true);
      const third = await world.open();
      expect(world.sent.sort()).toEqual(['edit a from first', 'edit b from second']);
      expect(third.texts()).toEqual(['from first', 'from second']);
    });

    test('one finishes when the sender is killed in mid-request', async () => {
      const { world, tab } = await online(storage);
      const second = await world.open();
      world.fates.push('reply waits');
      const { noteId } = tab.add('parent');
      await world.idle();
      const { done } = second.edit(noteId, 'renamed');
      await world.idle();
      expect(second.statuses()).toEqual(['add sending', 'edit waiting']);

      tab.page.kill();
      expect(await done).toMatchObject({ id: 'n1' });
      expect(world.applied).toEqual(['add parent', 'edit n1 renamed']);
      expect(second.rows()).toEqual(world.server.notesOf('ann'));
    });
  });

  describe.each([{ hasAccount: true }, { hasAccount: false }])('a sign-out (%o)', (app) => {
    async function expectNothingForBob(world: World, tabs: Tab[]) {
      const requests = world.requests.length;
      await world.idle();
      await world.setOnline(true);
      await world.pass(120_000);
      for (const tab of [...tabs, await world.open(app)])
        expect([tab.texts(), tab.writes()]).toEqual([['A', 'B'], []]);
      expect(world.requests).toHaveLength(requests);
      expect([...world.browser.stored.values()].join()).not.toContain('secret');
    }

    test('while offline leaves nothing to the next user', async () => {
      const { world, tab } = await offline(storage, app);
      const { saved, done } = tab.edit('a', 'secret');
      await saved;
      world.user = 'bob';
      tab.container.reset();
      await expect(done).rejects.toMatchObject({ code: 'write-discarded' });
      await expectNothingForBob(world, [tab]);
    });

    test("during a retry's wait leaves nothing to the next user", async () => {
      const { world, tab } = await online(storage, app);
      world.fates.push(503);
      tab.add('secret');
      await world.idle();
      world.user = 'bob';
      tab.container.reset();
      await expectNothingForBob(world, [tab]);
    });

    test.each([false, true])(
      'in another tab leaves nothing to the next user (syncTabs: %s)',
      async (syncs) => {
        const { world, tab } = await online(storage, { ...app, syncs });
        const second = await world.open({ ...app, syncs });
        world.fates.push(503);
        tab.edit('a', 'secret');
        await world.idle();
        world.user = 'bob';
        second.container.reset();
        await expectNothingForBob(world, [tab, second]);
      },
    );
  });

  test.each([false, true])('the old value never shows under a fast refetch (reload: %s)', async (reloads) => {
    const { world, tab } = await offline(storage, { staleTime: 0 });
    await tab.edit('a', 'new').saved;
    world.fates.push('request waits');
    world.server.notesOf('ann')[1]!.text = 'fetched';
    if (reloads) tab.page.close();
    const from = reloads ? 0 : tab.history.length;
    await world.setOnline(true);
    const last = reloads ? await world.open() : tab;
    expect(last.texts()).toEqual(['new', 'fetched']);

    await world.release();
    expect(last.writes()).toEqual([]);
    expect(textsOfA(last, from)).toEqual(new Set(['new']));
  });

  test('a list that could not load for want of a network loads on reconnect', async () => {
    const { world, tab } = await offline(storage, { persists: false });
    const next = await world.reload(tab);
    expect(next.container.read(next.list).status).toBe('error');
    next.edit('a', 'new');
    world.fates.push('request waits');
    await world.setOnline(true);
    expect(next.history.map((rows) => rows.map(({ text }) => text))).toEqual([['new', 'B']]);
  });
});
