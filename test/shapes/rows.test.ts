// What tells one row of a paginated list from another.
import { group } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { codeOf } from '../groups/support.js';
import { begin, strictContainer } from '../mutations/harness.js';
import { PAGINGS, show, showList, showPages, slices } from './support.js';

const users = group<any>('users');
const songs = group<any>('songs');
const play = (playedAt: number, id: number) => ({ playedAt, song: { id } });
const bySong = songs.at('song');
const times = (rows: readonly any[]) => rows.map((row) => row?.playedAt ?? row);

describe.each(PAGINGS)('by %s', (paging) => {
  async function all(pages: unknown[][], options: Parameters<typeof showPages>[1]) {
    const list = await showPages(pages, { paging, ...options });
    await list.toEnd();
    const items = list.items();
    expect((await list.hydrated()).items()).toEqual(items);
    await list.refresh();
    await list.toEnd();
    expect(list.items()).toEqual(items);
    return items;
  }

  it('tells entities apart by their id, of whichever type', async () => {
    const pages = [
      [{ id: 1 }, { id: 2 }, { id: 1 }],
      [{ id: '2' }, { id: 3 }],
    ];
    expect(await all(pages, { group: songs })).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
  });

  it('tells wrappers apart by their own id', async () => {
    const row = (id: number) => ({ id, by: { id: 7 } });
    const pages = [[row(1), row(2)], [{ ...row(2), seen: true }, row(3)], [row(4)]];
    expect(await all(pages, { group: users.at('by') })).toEqual([1, 2, 3, 4].map(row));
  });

  it('lets rowKey outrank an id', async () => {
    const rows = [1, 2, 3].map((at) => ({ id: 0, ...play(at, 7) }));
    const options = { group: bySong, rowKey: (row: any) => row.playedAt };
    expect(await all([rows.slice(0, 2), rows.slice(1)], options)).toEqual(rows);
    expect(await all([rows.slice(0, 2), rows.slice(1)], { rowKey: options.rowKey })).toEqual(rows);
    const entities = rows.map(({ id, playedAt }) => ({ id, playedAt }));
    const local = { ...options, group: songs.local('playedAt') };
    expect(await all([entities.slice(0, 2), entities.slice(1)], local)).toEqual(entities);
  });

  it.each<[string, (row: any) => any]>([
    ['its id', (row) => row.song.id],
    ['a text made of its id', (row) => `song ${row.song.id}`],
    ['a field deep inside it', (row) => row.song.codes.isrc],
  ])('shows an entity once with a rowKey that reads %s', async (_, rowKey) => {
    const row = (at: number, id: number) => ({ playedAt: at, song: { id, codes: { isrc: `c${id}` } } });
    const pages = [
      [row(1, 7), row(2, 8)],
      [row(3, 8), row(4, 9), row(5, 7)],
    ];
    expect(times(await all(pages, { group: bySong, rowKey }))).toEqual([1, 2, 4]);
  });

  it('shows every play of one song, in a page and across pages', async () => {
    const pages = [[play(1, 7), play(2, 7), play(3, 8)], [play(4, 7), play(5, 8)], [play(6, 9)]];
    const rows = await all(paging === 'cursor' ? pages : pages.with(1, [play(4, 9), play(5, 7)]), {
      group: bySong,
    });
    expect(times(rows)).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it('drops a row with the same entities and equal data', async () => {
    const reordered = { song: { id: 7, title: 'More' }, playedAt: 1 };
    const pages = [
      [play(1, 7), play(1, 7), play(1, 8)],
      [play(2, 9), reordered],
    ];
    expect((await all(pages, { group: bySong })).map(({ song }) => song.id)).toEqual([7, 8, 9]);
  });

  it.each<[string, (n: number) => unknown]>([
    ['a date', (n) => new Date(n)],
    ['a nested object', (n) => ({ a: [{ n }] })],
    ['a set', (n) => new Set([n])],
    ['a map', (n) => new Map([['n', n]])],
    ['the type of a number', (n) => (n > 1 ? '1' : 1)],
    ['a bigint', (n) => BigInt(n)],
  ])('keeps rows that differ only in %s', async (_, make) => {
    const rows = [1, 2].map((n) => ({ at: make(n), song: { id: 7 } }));
    expect(await all([rows], { group: bySong })).toEqual(rows);
  });

  it('keeps wrappers that differ only in a second entity, or in a local field', async () => {
    const pairs = [1, 2].map((id) => ({ song: { id: 7 }, by: { id } }));
    expect(await all([pairs], { group: [bySong, users.at('by')] })).toEqual(pairs);
    const scored = [1, 2].map((score) => ({ song: { id: 7, score } }));
    expect(await all([scored], { group: bySong.local('score') })).toEqual(scored);
  });

  it.each([
    ['bare', songs, { id: 1 }],
    ['under a path', songs.at('node'), { node: { id: 1 } }],
    ['with no group', undefined, { id: 1 }],
  ])('keeps null rows, %s', async (_, binding, row) => {
    const pages = [[null, row, null], [null, null], [null]];
    expect(await all(pages, { group: binding })).toEqual(pages.flat());
    expect(await all(pages, { group: binding, rowKey: (each) => (each.node ?? each).id })).toEqual(
      pages.flat(),
    );
  });

  it('keeps equal rows that have no entity', async () => {
    const pages = [[{ song: null }, { song: null }], [{ song: { id: null } }], [{ song: { id: null } }]];
    expect(await all(pages, { group: bySong })).toEqual(pages.flat());
    expect(await all([['a', 'a'], ['a'], [{ n: 1 }], [{ n: 1 }]], {})).toEqual([
      'a',
      'a',
      'a',
      { n: 1 },
      { n: 1 },
    ]);
  });

  it('drops the leading rows that repeat the last entities, only where cursors count rows', async () => {
    const pages = [
      [play(1, 6), play(2, 7), play(3, 8)],
      [play(4, 7), play(5, 8), play(6, 9)],
    ];
    const expected = paging === 'cursor' ? [1, 2, 3, 4, 5, 6] : [1, 2, 3, 6];
    expect(times(await all(pages, { group: bySong }))).toEqual(expected);
  });

  it('keeps leading rows that repeat the last entities in another order', async () => {
    const pages = [
      [play(1, 6), play(2, 7), play(3, 8)],
      [play(4, 7), play(5, 6), play(6, 8)],
    ];
    expect(times(await all(pages, { group: bySong }))).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it('loses no row of a history when scrolling both ways with maxPages', async () => {
    const rows = Array.from({ length: 12 }, (_, at) => (at % 4 === 3 ? null : play(at, at % 5)));
    const list = await showList(slices(rows, 3, paging), { group: bySong, paging, maxPages: 2 });
    for (const from of [0, 3, 6]) {
      await list.loadNext();
      expect(list.items()).toEqual(rows.slice(from, from + 6));
    }
    for (const from of [3, 0]) {
      await list.notifier.loadPrevious();
      expect(list.items()).toEqual(rows.slice(from, from + 6));
    }
  });
});

it("drops an earlier page's last rows that repeat the first entities", async () => {
  const rows = [1, 2, 3, 4, 5, 6].map((id) => play(id, id));
  const list = await showList((cursor) => ({ ...slices(rows, 3)(cursor), total: undefined }), {
    group: bySong,
    paging: 'offset',
    initialCursor: 3,
  });
  rows.splice(0, 4, play(2, 2), play(3, 3), play(40, 4));
  await list.notifier.loadPrevious();
  expect(list.items().map(({ song }) => song.id)).toEqual([2, 3, 4, 5, 6]);
});

it('keeps rows whose data cannot be compared', async () => {
  class Money {
    readonly #cents: number;
    constructor(cents: number) {
      this.#cents = cents;
    }
    get cents() {
      return this.#cents;
    }
  }
  const loop: any = {};
  loop.self = loop;
  const data = [
    new Money(1),
    new Money(2),
    new URL('app:a'),
    new URL('app:b'),
    () => 1,
    () => 2,
    loop,
    { loop },
  ];
  const list = await showPages([data.map((each) => ({ each, song: { id: 7 } }))], { group: bySong });
  expect(list.items().map(({ each }) => each)).toEqual(data);
});

it('refuses a rowKey that is no function, or that gives no id', async () => {
  await expect(showPages([[]], { rowKey: 'id' as never })).rejects.toThrow('rowKey');
  const error = await showPages([[{ at: new Date() }]], { rowKey: (row) => row.at }).catch((cause) => cause);
  expect([codeOf(error), error.message]).toEqual([
    'invalid-argument',
    expect.stringContaining('a string, a number'),
  ]);
});

describe.each([
  ['no key', {}],
  ['a rowKey', { rowKey: (row: any) => row.playedAt }],
])('a history with %s', (_, options) => {
  const history = (rows = [play(1, 7), null, play(2, 8), play(3, 7)], size = 4) =>
    showList(slices(rows, size), { group: bySong, ...options });

  it("loses all of an entity's rows to a remove of its id", async () => {
    const list = await history();
    list.notifier.remove(7);
    expect(list.pages()).toMatchObject({ items: [null, play(2, 8)], total: 2 });
    expect(songs.get(list.container, 7)).toEqual({ id: 7 });
  });

  it('gets them back in their places from a rollback', async () => {
    const list = await history();
    const run = begin(list.container, (tx) => songs.remove(tx.optimistic, 7));
    expect(list.pages()).toMatchObject({ items: [null, play(2, 8)], total: 2 });
    await run.fail();
    expect([times(list.items()), list.pages().total]).toEqual([[1, null, 2, 3], 4]);
  });

  it('takes another play of a song, but not the same play twice', async () => {
    const list = await history();
    for (const row of [play(4, 7), play(4, 7), play(1, 7)]) list.notifier.insert(row);
    expect([times(list.items()), list.pages().total]).toEqual([[4, 1, null, 2, 3], 5]);
  });

  it('takes a play again after it was removed', async () => {
    const list = await history();
    list.notifier.insert(play(4, 9));
    list.notifier.remove(9);
    list.notifier.insert(play(4, 9));
    expect(times(list.items())).toEqual([4, 1, null, 2, 3]);
  });

  it('knows an inserted play under its real id when a page brings it', async () => {
    const list = await history([play(1, 7), play(2, 9)], 1);
    list.notifier.insert(play(2, -1), 'end');
    songs.put(list.container, { id: 9 }, { replaces: -1 });
    await list.toEnd();
    expect(list.items()).toEqual([play(1, 7), play(2, 9)]);
  });

  it('keeps each play when an id is replaced by one that it has', async () => {
    const list = await history([play(1, 7), play(2, -1)]);
    songs.put(list.container, { id: 7 }, { replaces: -1 });
    expect(list.items()).toEqual([play(1, 7), play(2, 7)]);
  });
});

it('keeps null rows and repeats in a list that is not paginated, through writes', async () => {
  const container = strictContainer();
  const sorted = songs.where(() => true, { insert: (a, b) => a.id - b.id });
  const list = await show(container, sorted, [{ id: 1 }, null, { id: 3 }, null, { id: 3 }]);
  const edges = await show(container, songs.at('node'), [null, { node: null }, { node: { id: 1 } }]);
  songs.put(container, { id: 2 });
  songs.remove(container, 1);
  expect(list.value).toEqual([null, { id: 2 }, { id: 3 }, null, { id: 3 }]);
  expect(edges.value).toEqual([null, { node: null }]);
});

it('shows the same as its snapshot after a later page has taken a cyclic relation deeper', async () => {
  const people: any = group<any>('people', { relations: { boss: () => people, friend: () => people } });
  const chain = (name: string, id: number) => ({ id, [name]: { id: id + 1, [name]: { id: id + 2 } } });
  const first = [chain('friend', 10), { id: 1, boss: { id: 2 } }, { id: 2, boss: { id: 3 } }];
  const list = await showPages([first, [chain('boss', 20)]], { group: people });
  await list.toEnd();
  expect((await list.hydrated()).items()).toEqual(list.items());
});
