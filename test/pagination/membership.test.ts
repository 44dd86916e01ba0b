import {
  PaginatedNotifier,
  asyncProvider,
  notifierProvider,
  paginatedProvider,
  type GroupUpdate,
  type Id,
  type PaginatedOptions,
} from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, record, strictContainer } from '../mutations/harness.js';
import { deferred } from '../support/deferred.js';
import { openLocal, rows, slice, type Row } from './local.js';
import { range, watchList } from './watch.js';

describe.each(['`where`', 'a hook'])('favourites by offset, kept by %s', (way) => {
  /** Rows 1 to 12 are favourites, and 20 is not. Another provider has them all. The server gives no total. */
  async function open(options: PaginatedOptions<Row> = {}) {
    const container = strictContainer();
    const everything = () => [...range(1, 12), 20].map((id) => ({ id, isFavorite: id < 20 }));
    record(container, asyncProvider(everything, { group: rows }));
    const server = { ids: range(1, 12) as Id[], gate: Promise.resolve() };
    async function fetchPage(_: unknown, offset: number) {
      const page = slice(server.ids, offset);
      await server.gate;
      return { ...page, items: page.items.map((id): Row => ({ id, isFavorite: true })), total: undefined };
    }
    class Favourites extends PaginatedNotifier<Row, number> {
      initialCursor = 0;
      fetchPage = fetchPage;
      handleGroupUpdate(updates: readonly GroupUpdate<Row>[]) {
        for (const { id, value, previous } of updates) {
          if (!value?.isFavorite) this.remove(id);
          else if (previous && !previous.isFavorite) this.insert(value);
        }
      }
    }
    const shared = { paging: 'offset', ...options } as const;
    const list =
      way === 'a hook'
        ? notifierProvider(() => new Favourites(), { ...shared, group: rows })
        : paginatedProvider(fetchPage, {
            ...shared,
            initialCursor: 0,
            group: rows.where((row) => !!row.isFavorite),
          });
    const scene = await watchList<Row, number>(container, list);
    const save = (id: Id, isFavorite: boolean) =>
      (server.ids = [...(isFavorite ? [id] : []), ...server.ids.filter((each) => each !== id)]);
    return {
      ...scene,
      server,
      save,
      start: (id: Id, isFavorite: boolean) =>
        begin(container, (tx) => rows.update(tx.optimistic, id, { isFavorite })),
      set(id: Id, isFavorite: boolean) {
        save(id, isFavorite);
        rows.update(container, id, { isFavorite });
      },
      async whileLoading(work: () => unknown) {
        const gate = deferred();
        server.gate = gate.promise;
        const loading = scene.loadNext();
        await work();
        gate.resolve();
        await loading;
      },
    };
  }

  it('skip nothing after rows join and leave', async () => {
    const { set, toEnd, ids, server } = await open();
    set(1, false);
    set(2, false);
    set(20, true);
    await toEnd();
    expect(ids()).toEqual(server.ids);
  });

  it('lack a row of the next page that is unfavourited while it is on its way', async () => {
    const { set, whileLoading, toEnd, ids, server, seenIds } = await open();
    await whileLoading(() => set(5, false));
    await toEnd();
    expect(seenIds().flat()).not.toContain(5);
    expect(ids()).toEqual(server.ids);
  });

  it('hide a row of a new page whose unfavouriting is pending, and give it its place on a refusal', async () => {
    const { start, loadNext, seenIds } = await open();
    const run = start(5, false);
    await loadNext();
    await run.fail();
    expect(seenIds().map(String)).toEqual(['1,2,3', '1,2,3,4,6', '1,2,3,4,5,6']);
  });

  it('leave a row to its own page when its unfavouriting is refused before that loads', async () => {
    const { start, toEnd, ids } = await open();
    await start(8, false).fail();
    expect(ids()).toEqual([1, 2, 3]);
    await toEnd();
    expect(ids()).toEqual(range(1, 12));
  });

  it('show no trace of runs that failed while a page was on its way', async () => {
    const { start, whileLoading, ids } = await open();
    await whileLoading(async () => {
      await start(5, false).fail();
      await start(20, true).fail();
    });
    expect(ids()).toEqual(range(1, 6));
  });

  it.each(['succeed', 'fail'] as const)(
    'keep a row out that an overlapping page has, until it may %s',
    async (end) => {
      const { start, save, loadNext, toEnd, ids, server } = await open();
      const run = start(3, false);
      await loadNext();
      expect(ids()).not.toContain(3);
      if (end === 'succeed') save(3, false);
      await run[end]();
      await toEnd();
      expect(ids()).toEqual(server.ids);
    },
  );

  it('skip nothing when the server had applied a pending change before a refresh', async () => {
    const { start, save, refresh, toEnd, ids, server } = await open();
    const run = start(2, false);
    save(2, false);
    await refresh();
    await run.succeed();
    await toEnd();
    expect(ids()).toEqual(server.ids);
  });

  it('keep pending changes through several pages and a refresh, and undo them all', async () => {
    const { start, toEnd, refresh, ids } = await open();
    const runs = [start(20, true), start(2, false), start(8, false)];
    const expected = [20, 1, 3, 4, 5, 6, 7, 9, 10, 11, 12];
    await toEnd();
    expect(ids()).toEqual(expected);
    await refresh();
    await toEnd();
    expect(ids()).toEqual(expected);
    for (const run of runs) await run.fail();
    expect(ids()).toEqual(range(1, 12));
  });

  it('lose a pending newcomer on a refusal, though pages came meanwhile', async () => {
    const { start, toEnd, ids } = await open();
    const run = start(20, true);
    await toEnd();
    await run.fail();
    expect(ids()).toEqual(range(1, 12));
  });

  it('show a row of a later page once when it is unfavourited and favourited again', async () => {
    const { set, toEnd, ids, server } = await open();
    set(8, false);
    set(8, true);
    await toEnd();
    expect(ids()).toEqual(server.ids);
  });

  it('skip nothing when a row of a dropped page is unfavourited', async () => {
    const { set, loadNext, ids } = await open({ maxPages: 2 });
    await loadNext(2);
    set(1, false);
    await loadNext();
    expect(ids().join()).toContain('9,10');
  });

  it('go on in order after edits of rows that were never favourites', async () => {
    const { container, loadNext, ids, pages } = await open({ maxPages: 2 });
    await loadNext(2);
    for (const title of 'abcdef') rows.update(container, 20, { title });
    await loadNext();
    expect(pages().pageError).toBeUndefined();
    expect(ids().slice(0, 4)).toEqual(range(7, 10));
  });
});

describe('a sorted paginated list', () => {
  async function open(initialCursor = 0) {
    let all = range(1, 9).map((id): Row => ({ id, rank: id * 10 }));
    const byRank = (a: Row, b: Row) => a.rank! - b.rank!;
    const scene = await openLocal((offset) => slice(all, offset), {
      initialCursor,
      paging: 'offset',
      group: rows.where(() => true, { insert: byRank }),
    });
    const save = (row: Row) => {
      all = [...all.filter(({ id }) => id !== row.id), row].sort(byRank);
      rows.put(scene.container, row);
    };
    return { ...scene, save, all: () => all };
  }

  it.each<[string, Row, Id[]]>([
    ['a newcomer among the loaded rows joins', { id: 'new', rank: 15 }, [1, 'new', 2, 3]],
    ['a newcomer beyond them waits for its page', { id: 'new', rank: 55 }, [1, 2, 3]],
    ['a row that moves beyond them leaves until its page', { id: 1, rank: 75 }, [2, 3]],
    ['a row that moves up from a later page joins', { id: 8, rank: 5 }, [8, 1, 2, 3]],
  ])('%s', async (_, row, expected) => {
    const { save, ids, toEnd, pages, all } = await open();
    save(row);
    expect(ids()).toEqual(expected);
    await toEnd();
    expect(pages()).toMatchObject({ items: all(), total: all().length });
  });

  it('keeps its total when a row only moves beyond the loaded pages', async () => {
    const { save, toEnd, seenTotals } = await open();
    save({ id: 1, rank: 75 });
    await toEnd();
    expect(seenTotals()).toEqual([9]);
  });

  it('lets a newcomer join at the end once the last page is loaded', async () => {
    const { save, toEnd, ids } = await open();
    await toEnd();
    save({ id: 'new', rank: 500 });
    expect(ids()).toEqual([...range(1, 9), 'new']);
  });

  it('finds a newcomer that sorts before the loaded pages on the way back', async () => {
    const { save, toStart, toEnd, ids, pages, all } = await open(3);
    save({ id: 'new', rank: 5 });
    expect(ids()).toEqual([4, 5, 6]);
    await toStart();
    await toEnd();
    expect(pages().items).toEqual(all());
  });

  it('gains a newcomer that belongs on a page that was already on its way', async () => {
    const { save, delayNextPage, loadNext, toEnd, pages, all } = await open();
    const release = delayNextPage();
    const loading = loadNext();
    save({ id: 'new', rank: 42 });
    save({ id: 'newer', rank: 45 });
    release();
    await loading;
    await toEnd();
    expect(pages().items).toEqual(all());
  });

  it('shows a pending newcomer when its page comes, and a pending move at its new place', async () => {
    const { container, toEnd, ids } = await open();
    const run = begin(container, (tx) => {
      rows.put(tx.optimistic, { id: 'temp', rank: 55 });
      rows.update(tx.optimistic, 1, { rank: 75 });
    });
    await toEnd();
    expect(ids()).toEqual([2, 3, 4, 5, 'temp', 6, 7, 1, 8, 9]);
    await run.fail();
    expect(ids()).toEqual(range(1, 9));
  });
});
