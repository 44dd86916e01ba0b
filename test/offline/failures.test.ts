import { HeadwatersError } from 'headwaters';
import { queuedMutation } from 'headwaters/offline';
import { describe, expect, test, vi } from 'vitest';
import { httpError, notes } from './support/notes-app.js';
import { offline, online, type Fate, type World } from './support/world.js';

const gapsOf = ({ requests }: World) =>
  requests.slice(1).map(({ time }, index) => time - requests[index]!.time);

describe('retries', () => {
  test.each<Fate>(['unreachable', 408, 429, 500, 502, 503])(
    '%s is retried with the same key',
    async (fate) => {
      const { world, tab } = await online();
      world.fates.push(fate, fate);
      tab.edit('a', 'new');
      await world.pass(2000);
      expect(world.applied).toEqual(['edit a new']);
      expect(new Set(world.requests.map(({ key }) => key)).size).toBe(1);
      expect(tab.failures).toEqual([]);
    },
  );

  test('they never end, and their waits double up to 30 s, with jitter', async () => {
    const { world, tab } = await online();
    world.fateOf = () => 500;
    tab.edit('a', 'new');
    await world.pass(3_600_000);
    const gaps = gapsOf(world);
    gaps.forEach((gap, index) => {
      const longest = Math.min(500 * 2 ** index, 30_000);
      expect(gap).toBeGreaterThanOrEqual(longest / 2 - 1);
      expect(gap).toBeLessThanOrEqual(longest);
    });
    expect(new Set(gaps.slice(10)).size).toBeGreaterThan(50);
    expect(tab.writes()[0]!.attempts).toBe(world.requests.length);
  });

  test('Retry-After is kept through a reload, a reconnect and resume', async () => {
    const { world, tab } = await online();
    world.fates.push({ status: 429, headers: { 'Retry-After': '120' } });
    tab.edit('a', 'new');
    await world.pass(10_000);
    const next = await world.reload(tab);
    await world.setOnline(true);
    next.box.resume();
    await world.pass(200_000);
    expect(gapsOf(world)).toEqual([120_000]);
  });

  test('a clock that is set back does not lengthen it', async () => {
    const { world, tab } = await online();
    world.fates.push({ status: 503, headers: { 'Retry-After': '60' } });
    tab.edit('a', 'new');
    await world.idle();
    vi.setSystemTime(Date.now() - 86_400_000);
    await world.reload(tab);
    await world.pass(61_000);
    expect(world.applied).toEqual(['edit a new']);
  });

  test('a reconnect ends a backoff, and so does retry() in another tab', async () => {
    const { world, tab } = await online();
    const second = await world.open();
    world.fates.push(500, 500);
    tab.edit('a', 'new');
    await world.idle();
    await world.setOnline(true);
    expect(world.requests).toHaveLength(2);
    second.writes()[0]!.retry();
    await world.idle();
    expect(world.applied).toEqual(['edit a new']);
  });

  test('a 409 is retried after an attempt with no answer, also one that a reload cut off', async () => {
    const { world, tab } = await online();
    world.fates.push('reply lost', 409, 409);
    tab.edit('a', 'one');
    await world.pass(10_000);
    world.fates.push('reply waits', 409);
    tab.edit('a', 'two');
    const next = await world.reload(tab);
    await world.pass(10_000);
    expect([next.texts(), next.writes(), tab.failures]).toEqual([['two', 'B'], [], []]);
  });

  test('a 409 is a refusal when every attempt was answered', async () => {
    const { world, tab } = await online();
    world.fates.push(503, 409);
    tab.edit('a', 'new');
    await world.pass(10_000);
    expect(tab.statuses()).toEqual(['edit failed']);
  });

  test('being offline is no attempt', async () => {
    const { world, tab } = await offline();
    tab.edit('a', 'new');
    await world.pass(86_400_000);
    expect(world.requests).toEqual([]);
    expect(tab.writes()).toMatchObject([{ status: 'waiting', attempts: 0 }]);
  });
});

describe('a 401', () => {
  async function held() {
    const { world, tab } = await online();
    world.fates.push(401);
    tab.edit('a', 'new');
    await world.idle();
    tab.edit('b', 'other');
    await world.pass(29_000);
    expect(world.requests).toHaveLength(1);
    return { world, tab };
  }
  type Scene = Awaited<ReturnType<typeof held>>;

  test.each<[string, (scene: Scene) => unknown]>([
    ['resume()', ({ tab }) => tab.box.resume()],
    ['focus', ({ tab }) => tab.page.window.dispatchEvent(new Event('focus'))],
    ['reconnect', ({ world }) => world.setOnline(true)],
    ['half a minute', ({ world }) => world.pass(1000)],
  ])('holds the whole queue until %s', async (_, act) => {
    const scene = await held();
    await act(scene);
    await scene.world.idle();
    expect(scene.world.applied.sort()).toEqual(['edit a new', 'edit b other']);
  });

  test('that answers a request from before resume() holds nothing', async () => {
    const { world, tab } = await online();
    world.fates.push('request waits');
    vi.spyOn(world.server, 'handle').mockReturnValueOnce({ status: 401 });
    tab.edit('a', 'new');
    await world.idle();
    tab.box.resume();
    await world.release();
    expect(world.applied).toEqual(['edit a new']);
  });

  test('lets a tab with a good token take over', async () => {
    const { world, tab } = await online();
    const second = await world.open();
    world.fateOf = () => (world.requests.at(-1)!.page === tab.page ? 401 : undefined);
    tab.edit('a', 'new');
    await world.idle();
    second.box.resume();
    await world.idle();
    expect(world.applied).toEqual(['edit a new']);
  });
});

describe('a refusal', () => {
  test.each([400, 403, 404, 409, 422])('%s rolls back, rejects, reports and stays listed', async (status) => {
    const { world, tab } = await online();
    world.fates.push(status);
    const { done, id } = tab.edit('a', 'typed');
    const error = await done.catch((thrown) => thrown);
    await world.pass(100_000);
    expect(error).toMatchObject({ status });
    expect(tab.texts()).toEqual(['A', 'B']);
    expect(tab.failures).toEqual([{ kind: 'run', name: 'edit', error, hasValue: false }]);
    expect(tab.writes()[0]!.error).toBe(error);

    const next = await world.reload(tab);
    expect(next.writes()).toMatchObject([
      { id, status: 'failed', args: { text: 'typed' }, error: { status } },
    ]);
    expect([next.texts(), next.failures, world.requests.length]).toEqual([['A', 'B'], [], 1]);
  });

  test('a HeadwatersError is one, and keeps its code', async () => {
    const broken = queuedMutation('broken', { send: async (tx) => void notes.put(tx, {} as any) });
    const { world, tab } = await online({}, { also: [broken] });
    broken.enqueue(tab.container, undefined);
    const [{ error }] = (await world.reload(tab, { also: [broken] })).writes() as any;
    expect(error).toBeInstanceOf(HeadwatersError);
    expect(error.code).toBe('missing-id');
  });

  test("keeps the server's reasons through a reload, and nothing of the request", async () => {
    const response = { status: 422, data: { text: 'too long' }, json() {} };
    const config = { headers: { Authorization: 'token' } };
    const refused = queuedMutation('refused', {
      send: () => Promise.reject(Object.assign(new Error('Refused'), { response, config })),
    });
    const { world, tab } = await online({}, { also: [refused] });
    refused.enqueue(tab.container, undefined);
    const next = await world.reload(tab, { also: [refused] });
    expect(next.writes()[0]!.error).toMatchObject({ status: 422, response: { data: response.data } });
    expect([...world.browser.stored.values()].join()).not.toContain('token');
  });

  test('reaches the tab that made the write, when another sends it', async () => {
    const { world } = await online();
    const second = await world.open();
    await expect(second.edit('a', 'bad').done).rejects.toMatchObject({ status: 422, message: 'HTTP 422' });
    await world.idle();
    expect([second.texts(), second.failures.length]).toEqual([['A', 'B'], 1]);
  });

  test('holds up no later edit of the row', async () => {
    const { world, tab } = await online();
    tab.edit('a', 'bad');
    tab.edit('a', 'good');
    await world.idle();
    expect([tab.texts(), tab.statuses()]).toEqual([['good', 'B'], ['edit failed']]);
  });

  async function refusedFamily() {
    const { world, tab } = await online();
    world.server.isRefused = () => true;
    const parent = tab.add('parent');
    const child = tab.add('child', parent.noteId);
    const edit = tab.edit(child.noteId, 'renamed');
    await world.idle();
    world.server.isRefused = () => false;
    return { world, tab, parent, edit };
  }

  test('fails its dependants, however indirect or late, with one report', async () => {
    const { tab, parent, edit } = await refusedFamily();
    const error = { code: 'creation-failed', cause: { status: 422 } };
    await expect(edit.done).rejects.toMatchObject(error);
    await expect(tab.add('late', parent.noteId).done).rejects.toMatchObject(error);
    expect([tab.texts(), tab.failures.length]).toEqual([['A', 'B'], 1]);
  });

  test.each([0, 2])(
    'retry() of write %s sends the creation under a new key, and then the rest',
    async (index) => {
      const { world, tab } = await refusedFamily();
      await world.setOnline(false);
      tab.writes()[index]!.retry();
      await world.idle();
      expect(tab.texts()).toEqual(['A', 'B', 'parent', 'renamed']);
      await world.setOnline(true);
      expect(world.applied).toEqual(['add parent', 'add child n1', 'edit n2 renamed']);
      expect(world.requests[1]!.key).not.toBe(world.requests[0]!.key);
    },
  );

  test('retry() twice, and in two tabs, is one retry', async () => {
    const { world, tab } = await refusedFamily();
    const second = await world.open();
    for (const each of [tab, tab, second]) each.writes()[0]!.retry();
    await world.idle();
    expect(world.sent.filter((line) => line === 'add parent')).toHaveLength(2);
  });

  test('discard() takes the dependants too, in every tab', async () => {
    const { world, tab } = await refusedFamily();
    const second = await world.open();
    second.writes()[1]!.discard();
    await world.idle();
    expect([tab.statuses(), world.cells.length]).toEqual([['add failed'], 1]);
  });
});

test('discard() of a write in flight aborts it, and shows what the server has', async () => {
  const { world, tab } = await online();
  world.fates.push('reply waits');
  const { done } = tab.edit('a', 'new');
  await world.idle();
  tab.writes()[0]!.discard();
  await expect(done).rejects.toMatchObject({ code: 'write-discarded' });
  await world.release();
  expect([tab.texts(), tab.writes(), tab.failures]).toEqual([['new', 'B'], [], []]);
});

describe('classify', () => {
  test('overrules the defaults, unless it gives undefined', async () => {
    const verdicts: any = { 404: 'retry', 403: 'hold', 500: 'refuse' };
    const { world, tab } = await online({}, { classify: (error: any) => verdicts[error.status] });
    world.fates.push(404, 503, 403, 500);
    tab.edit('a', 'new');
    await world.pass(60_000);
    expect(gapsOf(world)[2]).toBe(30_000);
    expect(tab.writes()).toMatchObject([{ status: 'failed', attempts: 4 }]);
  });

  test.each([() => 'later' as any, () => JSON.parse('{')])(
    'is reported if it is broken',
    async (classify) => {
      const { world, tab } = await online({}, { classify });
      world.fates.push(503);
      tab.edit('a', 'new');
      await world.pass(1000);
      expect([world.applied, tab.errors.length]).toEqual([['edit a new'], 1]);
    },
  );
});

test.each([undefined, null, 'text', { response: httpError(503) }])(
  'a thrown %o is retried',
  async (thrown) => {
    const send = vi.fn(async () => {}).mockRejectedValueOnce(thrown);
    const odd = queuedMutation('odd', { send });
    const { world, tab } = await online({}, { also: [odd] });
    odd.enqueue(tab.container, undefined);
    await world.pass(1000);
    expect([send.mock.calls.length, tab.writes()]).toEqual([2, []]);
  },
);
