import { group, paginatedProvider, type Page } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, strictContainer } from '../mutations/harness.js';
import { openLocal, rows, rowsWith, slice, twelveRows, type Row } from './local.js';
import { range, watchList } from './watch.js';

describe.each([
  { name: 'with a group', options: {} },
  { name: 'with no group', options: { group: undefined } },
])('a list $name', ({ options }) => {
  it('inserts at either end, once, and counts it', async () => {
    const { notifier, seenIds, seenTotals, states } = await openLocal(twelveRows, options);
    notifier.insert({ id: 'a' });
    notifier.insert({ id: 'z' }, 'end');
    notifier.insert({ id: 'a' }, 'end');
    notifier.insert({ id: '2' });
    expect(seenIds().at(-1)).toEqual(['a', 1, 2, 3, 'z']);
    expect(seenTotals()).toEqual([12, 13, 14]);
    expect(states).toHaveLength(3);
  });

  it('removes by either spelling of an id, and ignores one that it lacks', async () => {
    const { notifier, ids, seenTotals, states } = await openLocal(twelveRows, options);
    notifier.remove('2');
    notifier.remove(2);
    notifier.remove(99);
    expect(ids()).toEqual([1, 3]);
    expect(seenTotals()).toEqual([12, 11]);
    expect(states).toHaveLength(2);
  });

  it('does not repeat or count twice an inserted row that a later page has', async () => {
    const { notifier, toEnd, ids, pages } = await openLocal(twelveRows, options);
    notifier.insert({ id: 5 });
    await toEnd();
    expect(ids()).toEqual([5, 1, 2, 3, 4, ...range(6, 12)]);
    expect(pages().total).toBe(12);
  });

  it('steps back for a removed row', async () => {
    const all = rowsWith(...range(1, 9));
    const answer = (offset: number) => ({ ...slice(all, offset), total: undefined });
    const { notifier, toEnd, ids } = await openLocal(answer, { ...options, paging: 'offset' });
    notifier.remove(all.shift()!.id);
    await toEnd();
    expect(ids()).toEqual(range(2, 9));
  });

  it('does not get a removed row back from a page that was already on its way', async () => {
    const answer = (offset: number) => (offset ? { items: rowsWith(3, 4) } : twelveRows(0));
    const { notifier, delayNextPage, loadNext, ids } = await openLocal(answer, options);
    const release = delayNextPage();
    const loading = loadNext();
    notifier.remove(3);
    release();
    await loading;
    expect(ids()).toEqual([1, 2, 4]);
  });

  it('keeps its array through an equal refresh, and its rows through a new page', async () => {
    const { loadNext, refresh, pages } = await openLocal(twelveRows, options);
    const [first] = pages().items;
    await loadNext();
    const { items } = pages();
    expect(items[0]).toBe(first);
    expect((await refresh()).items).toBe(items);
  });

  it('never modifies the pages that it was given', async () => {
    const frozen = (offset: number) => {
      const page = twelveRows(offset);
      return Object.freeze({ ...page, items: Object.freeze(page.items.map((row) => Object.freeze(row))) });
    };
    const { notifier, toEnd, ids } = await openLocal(frozen, { ...options, maxPages: 3 });
    notifier.remove(1);
    await toEnd();
    expect(ids()).toEqual(range(4, 12));
  });
});

describe('a row of a group', () => {
  it('stays in the group when it is removed from one list', async () => {
    const { container, notifier, list } = await openLocal();
    const other = await watchList(
      container,
      paginatedProvider(async () => twelveRows(0), { initialCursor: 0, group: rows }),
    );
    notifier.remove(2);
    expect(container.read(list).value?.items).toEqual(rowsWith(1, 3));
    expect(other.ids()).toEqual([1, 2, 3]);
  });

  it('leaves with the failed run that created and inserted it', async () => {
    const { container, notifier, seenIds, seenTotals } = await openLocal();
    const run = begin(container, (tx) => notifier.insert(rows.put(tx.optimistic, { id: 'temp' })));
    await run.fail();
    expect(seenIds().map(String)).toEqual(['1,2,3', 'temp,1,2,3', '1,2,3']);
    expect(seenTotals()).toEqual([12, 13, 12]);
  });

  it('is not confirmed by inserting it while it has an optimistic change', async () => {
    const { container, notifier, pages } = await openLocal();
    rows.put(container, { id: 0, title: 'old' });
    const run = begin(container, (tx) => rows.update(tx.optimistic, 0, { title: 'guess' }));
    notifier.insert(rows.get(container, 0)!);
    await run.fail();
    expect(pages().items[0]).toEqual({ id: 0, title: 'old' });
  });

  it('keeps its local fields on every page', async () => {
    const answer = (offset: number) =>
      slice(
        range(1, 6).map((id) => ({ id, rank: id })),
        offset,
      );
    const { container, toEnd, pages } = await openLocal(answer, { group: rows.local('rank') });
    await toEnd();
    rows.update(container, 5, { title: 'edited' });
    expect(pages().items.slice(3, 5)).toEqual([
      { id: 4, rank: 4 },
      { id: 5, rank: 5, title: 'edited' },
    ]);
    expect(rows.get(container, 5)).toEqual({ id: 5, title: 'edited' });
  });

  it('may sit inside an edge', async () => {
    const container = strictContainer();
    const edges = [1, 2, 3, 3, 4, 5].map((id) => ({ node: { id } as Row, note: `#${id}` }));
    const list = paginatedProvider(async (_, offset) => slice(edges, offset), {
      initialCursor: 0,
      group: rows.at('node'),
    });
    const { toEnd, pages, notifier } = await watchList(container, list);
    await toEnd();
    rows.remove(container, 2);
    notifier.remove(4);
    notifier.insert({ node: { id: 0 }, note: 'new' });
    rows.update(container, 5, { title: 'edited' });
    expect(pages().items.map(({ note }) => note)).toEqual(['new', '#1', '#3', '#5']);
    expect(pages().items.at(-1)!.node.title).toBe('edited');
  });

  it('is not taken for a repeat because another row relates to it', async () => {
    interface Post {
      id: number;
      quoted?: Post;
    }
    const posts = group<Post>('posts', { relations: { quoted: () => posts } });
    const all: Post[] = [{ id: 1, quoted: { id: 5 } }, ...range(2, 6).map((id) => ({ id }))];
    const list = paginatedProvider(async (_, offset) => slice(all, offset), {
      initialCursor: 0,
      group: posts,
    });
    const { toEnd, pages } = await watchList(strictContainer(), list);
    await toEnd();
    expect(pages().items).toEqual(all);
  });
});

describe('rows that have no id and no group', () => {
  const open = <T>(fetchPage: (offset: number) => Page<T, number>, maxPages?: number) =>
    watchList(
      strictContainer(),
      paginatedProvider(async (_, offset) => fetchPage(offset), {
        initialCursor: 0,
        paging: 'offset',
        maxPages,
      }),
    );

  it('are all kept, equal ones too', async () => {
    const { toEnd, pages } = await open((offset) => slice([...'aaaaaabb'], offset));
    await toEnd();
    expect(pages().items.join('')).toBe('aaaaaabb');
  });

  it('are dropped and loaded again by the page', async () => {
    const { toEnd, toStart, pages } = await open((offset) => slice([...'abcdefghijk'], offset), 2);
    await toEnd();
    expect(pages().items.join('')).toBe('ghijk');
    await toStart();
    expect(pages().items.join('')).toBe('abcdef');
  });

  it('leave nothing of a dropped page behind after an insert', async () => {
    const letters = [...'abcdefghijk'];
    const { notifier, toEnd, pages } = await open((offset) => slice(letters, offset), 2);
    notifier.insert('new');
    await toEnd();
    expect(pages().items.join('')).toBe('ghijk');
  });
});
