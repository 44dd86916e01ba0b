import { AsyncValue, family, paginatedProvider, stateProvider } from 'headwaters';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { record, refusal, strictContainer, ticks } from '../mutations/harness.js';
import { deferred, microtasks } from '../support/deferred.js';
import { openLocal, rows, rowsWith, slice, twelveRows } from './local.js';
import { range, watchList } from './watch.js';

const twelve = (options = {}) =>
  paginatedProvider(async (_, offset) => twelveRows(offset), { initialCursor: 0, group: rows, ...options });

describe('loadNext', () => {
  it('waits for the first page', async () => {
    const container = strictContainer();
    const list = twelve();
    const notifier = container.read(list.notifier);
    await Promise.all([notifier.loadNext(), notifier.loadNext()]);
    expect(container.read(list).value?.items).toEqual(rowsWith(...range(1, 6)));
  });

  it('does not reject if the first page fails', async () => {
    const container = strictContainer();
    const list = paginatedProvider(() => Promise.reject(refusal), { initialCursor: 0 });
    await container.read(list.notifier).loadNext();
    expect(container.read(list)).toMatchObject({ status: 'error', error: refusal, hasValue: false });
  });

  it('waits for a refresh, and follows its cursor', async () => {
    const { refresh, loadNext, cursors, ids, fetchPage } = await openLocal();
    const refreshed = deferred<ReturnType<typeof twelveRows>>();
    fetchPage.mockReturnValueOnce(refreshed.promise);
    void refresh();
    const loading = loadNext();
    await microtasks();
    expect(cursors()).toEqual([0, 0]);
    refreshed.resolve({ items: rowsWith(1, 2), next: 2 });
    await loading;
    expect(ids()).toEqual(range(1, 5));
  });

  it('waits for the refresh of an invalidation in the same tick', async () => {
    const { container, list, loadNext, ids } = await openLocal();
    container.invalidate(list);
    await loadNext();
    await ticks();
    expect(ids()).toEqual(range(1, 6));
  });

  it('goes on after a refresh that failed', async () => {
    const { fetchPage, refresh, loadNext, ids } = await openLocal();
    fetchPage.mockRejectedValueOnce(refusal);
    await expect(refresh()).rejects.toBe(refusal);
    await loadNext();
    expect(ids()).toEqual(range(1, 6));
  });

  it('can be called by a listener as each page lands', async () => {
    const { container, list, notifier, ids, cursors } = await openLocal();
    container.listen(list, () => void notifier.loadNext(), { fireImmediately: true });
    await expect.poll(ids).toEqual(range(1, 12));
    expect(cursors()).toEqual([0, 3, 6, 9]);
  });

  it('holds a list that nobody listens to until its page has come, and no longer', async () => {
    const container = strictContainer();
    const list = paginatedProvider(
      async (_, offset) => {
        await ticks();
        return twelveRows(offset);
      },
      { initialCursor: 0, keepAlive: false },
    );
    await container.read(list.notifier).loadNext();
    expect(container.read(list).value?.items).toHaveLength(6);
    await ticks();
    expect(container.exists(list)).toBe(false);
  });

  it('does not overlap with polling', async () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const { delayNextPage, loadNext, cursors } = await openLocal(twelveRows, { refetchInterval: 1000 });
    const release = delayNextPage();
    const loading = loadNext();
    await vi.advanceTimersByTimeAsync(5000);
    expect(cursors()).toEqual([0, 3]);
    release();
    await loading;
    await vi.advanceTimersByTimeAsync(1000);
    expect(cursors()).toEqual([0, 3, 0, 3]);
  });
});

describe('a page on its way', () => {
  async function open() {
    const scene = await openLocal();
    const release = scene.delayNextPage();
    const loading = scene.loadNext();
    const { signal } = scene.fetchPage.mock.lastCall![0];
    return { ...scene, signal, loading, land: () => (release(), loading) };
  }

  it('is aborted and dropped by a refresh', async () => {
    const { refresh, signal, land, pages, loadNext, seenIds } = await open();
    await refresh();
    expect(signal.aborted).toBe(true);
    await land();
    expect(pages()).toMatchObject({ isLoadingNext: false, pageError: undefined });
    await loadNext();
    expect(seenIds()).toEqual([range(1, 3), range(1, 6)]);
  });

  it('is dropped by a reset, after which the old notifier does nothing', async () => {
    const { container, notifier, signal, land, seenIds } = await open();
    container.reset();
    await land();
    await ticks();
    notifier.insert({ id: 99 });
    notifier.remove(1);
    await notifier.loadNext();
    expect(signal.aborted).toBe(true);
    expect(seenIds()).toEqual([range(1, 3), [], range(1, 3)]);
    expect([rows.get(container, 4), rows.get(container, 99)]).toEqual([undefined, undefined]);
  });

  it('is aborted by disposal, after which loadNext still does not reject', async () => {
    const { container, notifier, signal, land, cursors } = await open();
    container.dispose();
    await land();
    await notifier.loadNext();
    expect(signal.aborted).toBe(true);
    expect(cursors()).toEqual([0, 3]);
  });

  it('is added to the rows as they are when it lands', async () => {
    const { container, notifier, land, pages } = await open();
    notifier.insert({ id: 0 });
    notifier.remove(2);
    rows.update(container, 1, { title: 'edited' });
    await land();
    expect(pages().items).toEqual([{ id: 0 }, { id: 1, title: 'edited' }, ...rowsWith(3, 4, 5, 6)]);
    expect(pages().total).toBe(12);
  });
});

describe('a changed dependency', () => {
  const start = stateProvider(() => 1);
  const open = (options = {}) =>
    openLocal(
      (offset, ref) => slice(rowsWith(...range(ref.watch(start), ref.watch(start) + 11)), offset),
      options,
    );

  it('starts again from the first page, showing the old rows meanwhile', async () => {
    const { container, list, loadNext, ids, cursors, pages } = await open({ maxPages: 2 });
    await loadNext(2);
    container.set(start, 101);
    expect(container.read(list)).toMatchObject({ status: 'loading', isReloading: true });
    expect(ids()).toEqual(range(4, 9));
    await container.read(list.future);
    expect(ids()).toEqual(range(101, 103));
    expect(pages().hasPrevious).toBe(false);
    expect(cursors()).toEqual([0, 3, 6, 0]);
  });

  it('drops a page of the old list that was on its way', async () => {
    const { container, delayNextPage, loadNext, seenIds } = await open();
    const release = delayNextPage();
    const old = loadNext();
    container.set(start, 101);
    const next = loadNext();
    release();
    await Promise.all([old, next]);
    expect(seenIds()).toEqual([range(1, 3), range(101, 103), range(101, 106)]);
  });

  it('never adds a page of the new list to the old rows when its first page fails', async () => {
    const { container, list, fetchPage, loadNext, refresh, seenIds } = await open();
    await loadNext();
    fetchPage.mockRejectedValueOnce(refusal);
    container.set(start, 101);
    await expect(container.read(list.future)).rejects.toBe(refusal);
    await loadNext();
    await refresh();
    expect(seenIds().slice(1)).toEqual([range(1, 6), range(101, 103)]);
  });

  it('starts again even if it comes during a refresh', async () => {
    const { container, loadNext, refresh, ids } = await open();
    await loadNext(2);
    const refreshing = refresh();
    container.set(start, 101);
    await refreshing;
    expect(ids()).toEqual(range(101, 103));
  });

  it('does not carry over the steps back that the old list needed', async () => {
    const { container, list, loadNext, cursors } = await open({ paging: 'offset' });
    rows.remove(container, 1);
    container.set(start, 101);
    await container.read(list.future);
    await loadNext();
    expect(cursors()).toEqual([0, 0, 3]);
  });
});

describe('a paginated provider', () => {
  it('has pages of its own for each member of a family, and shares their entities', async () => {
    const container = strictContainer();
    const from = family((first: number) =>
      paginatedProvider(async (_, offset) => slice(rowsWith(...range(first, 12)), offset), {
        initialCursor: 0,
        group: rows,
      }),
    );
    const [one, three] = [await watchList(container, from(1)), await watchList(container, from(3))];
    await container.read(from(1).notifier).loadNext();
    rows.update(container, 3, { title: 'shared' });
    container.invalidate(from);
    await ticks();
    expect([one.ids(), three.ids()]).toEqual([range(1, 6), range(3, 5)]);
    expect(one.pages().items[2]).toBe(three.pages().items[0]);
  });

  it('retries its first page', async () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const fetchPage = vi.fn(async () => twelveRows(0)).mockRejectedValueOnce(refusal);
    const states = record(strictContainer(), paginatedProvider(fetchPage, { initialCursor: 0, retry: 1 }));
    await vi.advanceTimersByTimeAsync(200);
    expect(states.map(({ status, error }) => [status, error])).toEqual([
      ['loading', undefined],
      ['loading', refusal],
      ['data', undefined],
    ]);
  });

  it('has a future with the rows as they are now', async () => {
    const { container, list, loadNext } = await openLocal();
    await loadNext();
    expect((await container.read(list.future)).items).toHaveLength(6);
  });

  it('loses its pageError on a refresh, and not on an update of an entity', async () => {
    const { container, fetchPage, loadNext, refresh, pages } = await openLocal();
    fetchPage.mockRejectedValueOnce(refusal);
    await loadNext();
    rows.update(container, 1, { title: 'edited' });
    expect(pages().pageError).toBe(refusal);
    expect((await refresh()).pageError).toBeUndefined();
  });

  it('can be overridden with a value', async () => {
    const list = twelve();
    const { pages } = await watchList(strictContainer(), list);
    const fixed = { ...pages(), items: rowsWith(7, 8), total: 2, hasNext: false };
    const container = strictContainer({ overrides: [list.overrideWithValue(AsyncValue.data(fixed))] });
    await container.read(list.notifier).loadNext();
    expect(container.read(list).value).toEqual(fixed);
  });
});
