// Pages that shift, fail, or meet rows that have joined here.
import { group } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { open, tick } from '../groups/support.js';
import { begin } from '../mutations/harness.js';
import { range } from '../pagination/watch.js';
import { PAGINGS, showList, slices } from './support.js';

const rows = group<any>('rows');
const numbered = (first: number, last: number) => range(first, last).map((id) => ({ id, rank: id }));
const BINDINGS = [
  ['a group', rows],
  ['no group', undefined],
] as const;

describe.each(BINDINGS)('numbered pages with %s', (_, binding) => {
  it.each([
    [1, 'here'],
    [9, 'here'],
    [10, 'here'],
    [19, 'here'],
    [21, 'here'],
    [1, 'elsewhere'],
    [7, 'elsewhere'],
  ])('add at least half a page after %i rows were deleted %s', async (count, where) => {
    const server = numbered(1, 200);
    const list = await showList(slices(server, 20, 'page'), { group: binding, paging: 'page' });
    await list.loadNext();
    for (const { id } of server.splice(0, count)) if (where === 'here') list.notifier.remove(id);
    const last = list.ids().length;
    await list.loadNext();
    expect(list.ids().length - last).toBeGreaterThanOrEqual(10);
    expect(list.ids()).toEqual(range(where === 'here' ? count + 1 : 1, list.ids().at(-1) as number));
  });

  it.each([15, 19, 20])('add at least half a page after %i rows were created elsewhere', async (count) => {
    const server = numbered(1, 200);
    const list = await showList(slices(server, 20, 'page'), { group: binding, paging: 'page' });
    server.unshift(...numbered(-count, -1));
    await list.loadNext();
    expect(list.ids().length).toBeGreaterThanOrEqual(30);
  });

  it('add at least half a page going back, after a row was created', async () => {
    const server = numbered(1, 200);
    const list = await showList(slices(server, 20, 'page'), {
      group: binding,
      paging: 'page',
      initialCursor: 5,
    });
    server.unshift({ id: 0, rank: 0 });
    await list.notifier.loadPrevious();
    expect(list.ids()).toEqual(range(list.ids()[0] as number, 120));
    expect(list.ids().length).toBeGreaterThanOrEqual(30);
  });

  it.each([1, 2, 3])('skip no row with maxPages %i', async (maxPages) => {
    const server = numbered(1, 100);
    const list = await showList(slices(server, 10, 'page'), { group: binding, paging: 'page', maxPages });
    const seen = new Set(list.ids());
    while (list.pages().hasNext) {
      const id = list.ids().at(-2)!;
      server.splice(
        server.findIndex((row) => row.id === id),
        1,
      );
      list.notifier.remove(id);
      await list.loadNext();
      expect(list.pages().pageError).toBeUndefined();
      for (const each of list.ids()) seen.add(each);
    }
    expect([...seen]).toEqual(range(1, 100));
  });
});

describe.each(BINDINGS)('a refresh of five pages with %s', (_, binding) => {
  async function limited(paging: (typeof PAGINGS)[number], period: number, retry = 3) {
    const server: any[] = numbered(1, 12);
    const serve = slices(server, 2, paging);
    let requests = -Infinity;
    const answer = (cursor: number) => {
      if (++requests > 0 && requests % period === 0)
        throw Object.assign(new Error('Too many'), { status: 429 });
      return structuredClone(serve(cursor));
    };
    const list = await showList(answer, { group: binding, paging, retry }, open());
    await list.loadNext(4);
    requests = 0;
    list.fetchPage.mockClear();
    for (const row of server) row.isNew = true;
    list.container.refresh(list.list);
    await tick();
    return {
      ...list,
      server,
      steps: () => list.cursors().map((cursor) => (paging === 'page' ? cursor : cursor / 2)),
    };
  }

  it.each(PAGINGS)('goes on from the page that failed, by %s', async (paging) => {
    const list = await limited(paging, 4);
    expect(list.items()).toEqual(numbered(1, 10));
    await tick(60_000);
    expect(list.steps()).toEqual([0, 1, 2, 3, 3, 4]);
    expect(list.container.read(list.list)).toMatchObject({ status: 'data', isLoading: false });
    expect(list.items()).toEqual(list.server.slice(0, 10));
  });

  it('has its retries anew for each page', async () => {
    const list = await limited('cursor', 2, 1);
    await tick(60_000);
    expect(list.steps()).toEqual([0, 1, 1, 2, 2, 3, 3, 4, 4]);
    expect(list.items()).toEqual(list.server.slice(0, 10));
  });

  it('starts from the top when it is asked for again', async () => {
    const list = await limited('cursor', 4);
    list.container.refresh(list.list);
    await tick(60_000);
    expect(list.steps().slice(0, 6)).toEqual([0, 1, 2, 3, 0, 1]);
  });

  it('does not bring back a row that was removed while it waited', async () => {
    const list = await limited('offset', 4);
    list.server.shift();
    if (binding) rows.remove(list.container, 1);
    else list.notifier.remove(1);
    await tick(60_000);
    expect(list.ids().slice(0, 9)).toEqual(range(2, 10));
  });

  it.runIf(binding)('does not undo a write that was made while it waited', async () => {
    const list = await limited('cursor', 4);
    rows.update(list.container, 1, { rank: 99 });
    await tick(60_000);
    expect(list.items()[0]).toEqual({ id: 1, rank: 99, isNew: true });
  });
});

describe.each(PAGINGS)('a row that joins at an end, by %s', (paging) => {
  const atEnd = rows.where(() => true, { insert: 'end' });
  const joins: [string, any, (list: any, row: object) => unknown][] = [
    ['a rule', atEnd, (list, row) => rows.put(list.container, row)],
    ['insert', rows, (list, row) => list.notifier.insert(row, 'end')],
    ['insert with no group', undefined, (list, row) => list.notifier.insert(row, 'end')],
    [
      'a run',
      atEnd,
      (list, row) =>
        begin(list.container, (tx) => rows.put(tx.optimistic, { id: -1 })).succeed((tx) =>
          rows.put(tx, row, { replaces: -1 }),
        ),
    ],
  ];

  describe.each(joins)('through %s', (_, binding, join) => {
    async function joined(place: number) {
      const server = numbered(1, 6);
      const list = await showList(slices(server, 2, paging), { group: binding, paging });
      server.splice(place, 0, { id: 7, rank: 7 });
      await join(list, { id: 7, rank: 7 });
      expect([list.ids(), list.pages().total]).toEqual([[1, 2, 7], 7]);
      return list;
    }

    it('stays last as the rest load', async () => {
      const list = await joined(6);
      await list.loadNext();
      expect(list.ids()).toEqual([1, 2, 3, 4, 7]);
      await list.toEnd();
      expect([list.ids(), list.pages().total]).toEqual([range(1, 7), 7]);
    });

    it('takes the place that a page gives it', async () => {
      const list = await joined(3);
      await list.toEnd();
      expect(list.ids()).toEqual([1, 2, 3, 7, 4, 5, 6]);
    });

    it('ends in its place after a snapshot too', async () => {
      const copy = await (await joined(6)).hydrated();
      await copy.toEnd();
      expect(copy.ids()).toEqual(range(1, 7));
    });

    it('stays last after an edit of the list', async () => {
      const list = await joined(6);
      list.container.set(list.list, (pages) => ({
        ...pages!,
        items: pages!.items.map((row) => ({ ...row, seen: true })),
      }));
      await list.toEnd();
      expect(list.ids()).toEqual(range(1, 7));
    });
  });

  it('stays first as earlier pages load', async () => {
    const server = numbered(1, 6);
    const options = { group: rows.where(() => true), paging, initialCursor: paging === 'page' ? 2 : 4 };
    const list = await showList(slices(server, 2, paging), options);
    rows.put(list.container, { id: 0 });
    await list.toStart();
    expect(list.ids()).toEqual(range(0, 6));
  });

  it('stays last while its run is pending, and goes when that fails', async () => {
    const list = await showList(slices(numbered(1, 6), 2, paging), { group: atEnd, paging });
    const run = begin(list.container, (tx) => rows.put(tx.optimistic, { id: 7 }));
    await list.toEnd();
    expect([list.ids(), list.pages().total]).toEqual([range(1, 7), 7]);
    await run.fail();
    expect([list.ids(), list.pages().total]).toEqual([range(1, 6), 6]);
  });

  it('is not lost when maxPages drops the first pages', async () => {
    const server = numbered(1, 8);
    const list = await showList(slices(server, 2, paging), { group: atEnd, paging, maxPages: 2 });
    server.push(rows.put(list.container, { id: 9, rank: 9 }));
    await list.loadNext(2);
    expect(list.ids()).toEqual([3, 4, 5, 6, 9]);
    await list.toEnd();
    expect(list.ids()).toEqual([5, 6, 7, 8, 9]);
  });
});

describe.each([
  ['a function', (row: any) => row.isOpen],
  ['fields', { isOpen: true }],
])('the total of a list that is sorted, with %s', (_, matches) => {
  const row = (id: number, rank = id) => ({ id, rank, isOpen: true });
  async function sorted() {
    const server = range(1, 4).map((id) => row(id));
    const list = await showList(slices(server, 2), {
      group: rows.where(matches, { insert: (a, b) => a.rank - b.rank }),
    });
    return { ...list, server, summary: () => [list.ids(), list.pages().total] };
  }

  it('counts a newcomer beyond the loaded pages at once, and once', async () => {
    const list = await sorted();
    list.server.push(rows.put(list.container, row(5)));
    expect(list.summary()).toEqual([[1, 2], 5]);
    rows.update(list.container, 5, { rank: 6 });
    expect((await list.hydrated()).pages().total).toBe(5);
    await list.toEnd();
    expect([list.ids(), list.seenTotals()]).toEqual([range(1, 5), [4, 5]]);
  });

  it.each<[string, (container: any) => unknown]>([
    ['is removed', (container) => rows.remove(container, 5)],
    ['stops matching', (container) => rows.update(container, 5, { isOpen: false })],
  ])('stops counting it when it %s', async (_, leave) => {
    const list = await sorted();
    rows.put(list.container, row(5));
    leave(list.container);
    expect(list.summary()).toEqual([[1, 2], 4]);
  });

  it('stays as rows move in and out of the loaded pages', async () => {
    const list = await sorted();
    rows.put(list.container, row(5));
    rows.update(list.container, 5, { rank: 0 });
    expect(list.summary()).toEqual([[5, 1, 2], 5]);
    rows.update(list.container, 1, { rank: 9 });
    expect(list.summary()).toEqual([[5, 2], 5]);
  });

  it('follows an optimistic newcomer, which a snapshot leaves out', async () => {
    const list = await sorted();
    const failing = begin(list.container, (tx) => rows.put(tx.optimistic, row(-1, 5)));
    expect(list.summary()).toEqual([[1, 2], 5]);
    expect((await list.hydrated()).pages().total).toBe(4);
    await failing.fail();
    const creating = begin(list.container, (tx) => rows.put(tx.optimistic, row(-2, 5)));
    await creating.succeed((tx) => list.server.push(rows.put(tx, row(5), { replaces: -2 })));
    await list.toEnd();
    expect([list.ids(), list.seenTotals()]).toEqual([range(1, 5), [4, 5, 4, 5]]);
  });

  it("is the server's again after a refresh", async () => {
    const list = await sorted();
    list.server.push(rows.put(list.container, row(5)), row(6));
    await list.refresh();
    expect(list.summary()).toEqual([[1, 2], 6]);
  });
});
