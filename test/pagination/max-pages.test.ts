import { describe, expect, it } from 'vitest';
import { record, ticks } from '../mutations/harness.js';
import { openLocal, twelveRows } from './local.js';
import { MODES, openRemote } from './remote.js';
import { range } from './watch.js';

describe.each(MODES)('maxPages, paging by %s', (paging) => {
  const open = (from = 1) => openRemote(paging, { maxPages: 2, from });

  it('drops the far page each way, and loads it again', async () => {
    const { toEnd, toStart, seenIds, seenTotals, pages } = await open();
    await toEnd();
    expect(pages().hasPrevious).toBe(true);
    await toStart();
    expect(pages().hasNext).toBe(true);
    const [top, upper, lower] = [range(1, 10), range(6, 15), range(11, 20)];
    expect(seenIds()).toEqual([range(1, 5), top, upper, lower, range(16, 23), lower, upper, top]);
    expect(seenTotals()).toEqual([23]);
  });

  it('frees the entities of dropped pages, unless something else holds them', async () => {
    const { container, books, loadNext } = await open();
    record(container, books.entity(2));
    await loadNext(3);
    await ticks();
    expect(range(1, 23).filter((id) => books.get(container, id))).toEqual([2, ...range(11, 20)]);
  });

  it('refreshes the pages that show', async () => {
    const { server, loadNext, refresh, ids, toStart } = await open();
    await loadNext(3);
    server.controls.clearLog();
    await refresh();
    expect(ids()).toEqual(range(11, 20));
    expect(server.requests()).toHaveLength(2);
    await toStart();
    expect(ids()).toEqual(range(1, 10));
  });

  it('refreshes from the very top once it has been scrolled back there', async () => {
    const { toEnd, toStart, createOnServer, refresh, ids } = await open();
    await toEnd();
    await toStart();
    const { id } = createOnServer();
    await refresh();
    expect(ids()).toEqual([id, ...range(1, 9)]);
  });

  it('leaves no gap when both ends load at once', async () => {
    const { notifier, loadNext, seenIds, pages } = await open(2);
    await loadNext();
    await Promise.all([notifier.loadNext(), notifier.loadPrevious()]);
    for (const ids of seenIds()) expect(ids).toEqual(range(Number(ids[0]), Number(ids.at(-1))));
    expect(pages().items).toHaveLength(10);
    expect(pages()).toMatchObject({ isLoadingNext: false, isLoadingPrevious: false });
  });

  it.each([1, 2])('shows every row on the way down and up, with deletions and %i pages', async (maxPages) => {
    const { notifier, pages, remove, ids, serverIds } = await openRemote(paging, { maxPages });
    for (const [more, load] of [
      ['hasNext', 'loadNext'],
      ['hasPrevious', 'loadPrevious'],
    ] as const) {
      const shown = new Set(ids());
      for (let step = 0; pages()[more] && step < 30; step++) {
        if (step < 3) remove(Number(ids()[0]));
        await notifier[load]();
        expect(ids()).toEqual(ids().toSorted((a, b) => Number(a) - Number(b)));
        expect(pages().pageError).toBeUndefined();
        for (const id of ids()) shown.add(id);
      }
      expect(serverIds().filter((id) => !shown.has(id))).toEqual([]);
      expect(pages().total).toBe(serverIds().length);
    }
  });

  it('skips nothing after rows of a dropped page are deleted', async () => {
    const { loadNext, remove, ids } = await open();
    await loadNext(2);
    await ticks();
    remove(1, 2);
    await loadNext();
    expect(ids().join()).toContain('15,16,17');
  });

  it.each([3, 12, 40])('goes on in order after %i entities of other lists are deleted', async (count) => {
    const { container, books, loadNext, ids, pages } = await openRemote(paging, { maxPages: 2, size: 60 });
    await loadNext(7);
    for (const id of range(1, count)) books.remove(container, `elsewhere ${id}`);
    await loadNext();
    expect(pages().pageError).toBeUndefined();
    expect(ids()).toEqual(range(Number(ids()[0]), Number(ids().at(-1))));
    expect(ids()).toContain(41);
    expect(ids().length).toBeLessThanOrEqual(10);
  });

  it('drops a row that joined at the top with its page, and finds it there again', async () => {
    const { create, loadNext, toStart, ids } = await open();
    const id = create();
    await loadNext(3);
    expect(ids()).not.toContain(id);
    await toStart();
    expect(ids().slice(0, 3)).toEqual([id, 1, 2]);
  });

  it('shows a row that was created far down the list at the top, on scrolling back', async () => {
    const { create, loadNext, toStart, ids, pages } = await open();
    await loadNext(3);
    const id = create();
    await toStart();
    expect(ids()).toEqual([id, ...range(1, ids().length - 1)]);
    expect(pages().total).toBe(24);
  });

  it('counts a row again whose deletion is refused after its page was dropped', async () => {
    const { startRemoving, loadNext, toStart, ids, pages } = await open();
    const run = startRemoving(2);
    await loadNext(4);
    await run.fail();
    expect(ids()).toEqual(range(Number(ids()[0]), Number(ids().at(-1))));
    await toStart();
    expect(ids().slice(0, 5)).toEqual(range(1, 5));
    expect(pages().total).toBe(23);
  });
});

describe('maxPages, with a server that gives no way back', () => {
  it('returns by the cursors that it came by, after a refresh too', async () => {
    const forwardOnly = (offset: number) => ({ ...twelveRows(offset), previous: undefined });
    const { toEnd, toStart, refresh, ids } = await openLocal(forwardOnly, { maxPages: 2 });
    for (let round = 0; round < 2; round++) {
      await toEnd();
      await refresh();
      expect(ids()).toEqual(range(7, 12));
      await toStart();
      expect(ids()).toEqual(range(1, 6));
    }
  });
});
