// `oneOf`: entities of several groups in one place.
import {
  Notifier,
  PaginatedNotifier,
  asyncProvider,
  group,
  notifierProvider,
  oneOf,
  type GroupUpdate,
} from 'headwaters';
import { describe, expect, it } from 'vitest';
import { codeThrownBy, loading } from '../groups/support.js';
import { begin, strictContainer, ticks } from '../mutations/harness.js';
import { watchList } from '../pagination/watch.js';
import { PAGINGS, show, showList, showPages, slices } from './support.js';

const users = group<any>('users');
const posts = group<any>('posts', { relations: { by: users } });
const ads = group<any>('ads');
const cards = oneOf({ post: posts, ad: ads }, 'type');
const alerts = group<any>('alerts', { relations: { subject: cards, about: cards, pinned: cards.orNull() } });

const post = (id: unknown, more?: object) => ({ type: 'post', id, ...more });
const ad = (id: unknown, more?: object) => ({ type: 'ad', id, ...more });
const poll = (id: unknown, more?: object) => ({ type: 'poll', id, ...more });
const names = (rows: readonly any[]) => rows.map((row) => `${row.type} ${row.id}`);

describe.each<[string, any, (rows: any[]) => unknown]>([
  ['bare', cards, (rows) => rows],
  [
    'by a function',
    oneOf({ p: posts, a: ads }, (card) => ({ post: 'p', ad: 'a' })[card.type as string]),
    (rows) => rows,
  ],
  ['with at', cards.at('edges.node'), (rows) => ({ edges: rows.map((node) => ({ node })) })],
  ['in a record', cards.asRecord(), (rows) => Object.fromEntries(rows.map((row) => [row.type, row]))],
  ['as keys', cards.asKeys(), (rows) => new Map(rows.map((row) => [row, row.type]))],
  ['in a relation', alerts, (about) => ({ id: 1, about })],
])('%s', (_, binding, wrap) => {
  const sent = wrap([post(1, { by: { id: 1 } }), ad(1), poll(1, { by: { id: 1 } })]);

  it('keeps equal ids apart, and an unknown kind as plain data, also in a snapshot', async () => {
    const container = strictContainer();
    const screen = await show(container, binding, sent);
    const { browser, read } = screen.hydrated();
    expect([screen.value, read()]).toEqual([sent, sent]);
    for (const target of [container, browser]) {
      ads.update(target, 1, { seen: true });
      users.update(target, 1, { name: 'N' });
    }
    const expected = wrap([
      post(1, { by: { id: 1, name: 'N' } }),
      ad(1, { seen: true }),
      poll(1, { by: { id: 1 } }),
    ]);
    expect([screen.value, read()]).toEqual([expected, expected]);
  });

  it("follows one group's removal, rollback and replaced id", async () => {
    const container = strictContainer();
    const screen = await show(container, binding, wrap([post(1), ad(1), poll(1)]));
    const run = begin(container, (tx) => posts.remove(tx.optimistic, 1));
    expect(screen.value).toEqual(wrap([ad(1), poll(1)]));
    await run.fail();
    ads.put(container, ad(2), { replaces: 1 });
    expect(screen.value).toEqual(wrap([post(1), ad(2), poll(1)]));
  });
});

it.each([undefined, null, 'constructor', '__proto__', 7, {}])(
  'takes the kind %o as unknown',
  async (type) => {
    const sent = [{ type, id: 1 }, { type }, 'divider', post(null)];
    expect((await show(strictContainer(), cards, sent)).value).toEqual(sent);
  },
);

it('takes numbers as kinds, and one group under two kinds', async () => {
  const container = strictContainer();
  const binding = oneOf({ 1: posts, 2: ads, 3: posts }, 'type');
  const screen = await show(
    container,
    binding,
    [1, 2, 3].map((type) => ({ type, id: type })),
  );
  posts.remove(container, 3);
  ads.remove(container, 2);
  expect(screen.value).toEqual([{ type: 1, id: 1 }]);
});

it.each<[unknown, unknown]>([
  [[posts], 'type'],
  [{}, 'type'],
  [{ post: posts.at('a') }, 'type'],
  [{ post: posts }, undefined],
])('refuses bad arguments (%#)', (groups, kind) => {
  expect(codeThrownBy(() => oneOf(groups as never, kind as never))).toBe('invalid-argument');
});

it('changes the kind in a single relation, and keeps an object against its bare id', async () => {
  const container = strictContainer();
  const screen = await show(container, alerts, { id: 1, subject: post(1), pinned: ad(1) });
  await screen.reload({ id: 1, subject: ad(1), pinned: 1 });
  ads.update(container, 1, { seen: true });
  expect(screen.value).toEqual({ id: 1, subject: ad(1, { seen: true }), pinned: ad(1, { seen: true }) });
  ads.remove(container, 1);
  expect(screen.value).toEqual({ id: 1, subject: ad(1, { seen: true }), pinned: null });
  alerts.update(container, 1, { subject: poll(1), pinned: 2 });
  expect(screen.hydrated().read()).toEqual({ id: 1, subject: poll(1), pinned: 2 });
});

it('keeps local fields to their rows', async () => {
  const container = strictContainer();
  const sent = [post(1, { score: 1 }), ad(1, { score: 2 }), poll(1, { score: 3 })];
  const screen = await show(container, cards.local('score'), sent);
  expect([screen.value, posts.get(container, 1), ads.get(container, 1)]).toEqual([sent, post(1), ad(1)]);
});

it.each([
  ['a field', group<any>('notes')],
  ['a function', group<any>('notes', { id: (note) => note.id })],
])('knows an entity that lacks its kind when its group has handed it out (id from %s)', async (_, notes) => {
  const container = strictContainer();
  const screen = await show(container, oneOf({ ad: ads, note: notes }, 'type'), [ad(1)]);
  container.set(screen.provider, (rows: any) => [...rows, notes.put(container, { id: 1 })]);
  notes.update(container, 1, { text: 'T' });
  expect(screen.value).toEqual([ad(1), { id: 1, text: 'T' }]);
});

it('loads again when any of its groups is invalidated, and follows an isolated one', async () => {
  const container = strictContainer();
  const feed = loading<any>(container, cards);
  await feed.answer([ad(1)]);
  container.invalidate(ads);
  await ticks();
  await feed.answer([ad(2)]);
  expect(feed.value).toEqual([ad(2)]);

  const tenant = container.child({ overrides: [ads.isolate()] });
  const shared = asyncProvider(() => [ad(2), post(2)], { group: cards });
  for (const each of [container, tenant]) each.listen(shared, () => {});
  ads.update(tenant, 2, { seen: true });
  posts.update(container, 2, { seen: true });
  expect(container.read(shared).value).toEqual([ad(2), post(2, { seen: true })]);
  expect(tenant.read(shared).value).toEqual([ad(2, { seen: true }), post(2, { seen: true })]);
});

describe.each([
  ['a function', (card: any) => card.isOpen],
  ['fields', { isOpen: true }],
])('where, with %s', (_, matches) => {
  const open = (rank: number) => ({ isOpen: true, rank });

  it('sorts newcomers of each group in among the others, and takes them back', async () => {
    const container = strictContainer();
    const sent = [post(1, open(1)), poll(1), ad(1, open(3))];
    const screen = await show(container, cards.where(matches, { insert: (a, b) => a.rank - b.rank }), sent);
    const run = begin(container, ({ optimistic }) => {
      ads.put(optimistic, ad(2, open(0)));
      posts.put(optimistic, post(2, open(2)));
      ads.update(optimistic, 1, { isOpen: false });
    });
    expect(names(screen.value)).toEqual(['ad 2', 'post 1', 'poll 1', 'post 2']);
    await run.fail();
    expect(screen.value).toEqual(sent);
  });

  it('catches up on what changed while it loaded', async () => {
    const container = strictContainer();
    const feed = loading<any>(container, cards.where(matches));
    ads.put(container, ad(2, open(0)));
    posts.put(container, post(1, { isOpen: false }));
    await feed.answer([post(1, open(1)), ad(1, open(2))]);
    expect(names(feed.value)).toEqual(['ad 2', 'ad 1']);
  });

  it("never sorts by a row that is no entity, at a page's edge", async () => {
    const rows = [post(1, open(1)), post(null), poll(1), ad(1, open(5))];
    const binding = cards.where(matches, { insert: (a, b) => a.rank.toFixed() - b.rank.toFixed() });
    const list = await showList(slices(rows, 3), { group: binding });
    for (const { container, items, pages } of [await list.hydrated(), list]) {
      ads.put(container, [ad(2, open(0)), ad(3, open(9))]);
      expect([names(items()), pages().total]).toEqual([['ad 2', 'post 1', 'post null', 'poll 1'], 6]);
    }
  });
});

describe('paginated', () => {
  it.each(PAGINGS)('drops only true repeats, by %s', async (paging) => {
    const pages = [
      [post(1), poll(1), ad(1)],
      [ad(1), { type: 'quiz', id: 1 }, post(2)],
      [poll(1), ad(2)],
    ];
    const list = await showPages(pages, { group: cards, paging });
    await list.toEnd();
    const expected = ['post 1', 'poll 1', 'ad 1', 'quiz 1', 'post 2', 'ad 2'];
    expect([names(list.items()), names((await list.hydrated()).items())]).toEqual([expected, expected]);
  });

  it('inserts by group and id, and removes by id where that is clear', async () => {
    const list = await showPages([[post(1), post(2)]], { group: cards });
    for (const row of [ad(1), post(1), poll(1), poll(1)]) list.notifier.insert(row, 'end');
    expect(codeThrownBy(() => list.notifier.remove(1))).toBe('invalid-argument');
    expect(codeThrownBy(() => list.notifier.remove(1, users))).toBe('invalid-argument');
    expect(names(list.items())).toEqual(['post 1', 'post 2', 'ad 1', 'poll 1']);
    ads.put(list.container, ad(2));
    list.notifier.remove(2);
    list.notifier.remove(1, posts);
    expect(names(list.items())).toEqual(['ad 1', 'poll 1']);
  });

  it("keeps another group's row in a page that was on its way during a remove", async () => {
    const list = await showPages(
      [
        [post(1), post(2)],
        [ad(1), post(1), ad(2)],
      ],
      { group: cards },
    );
    ads.put(list.container, ad(2));
    const next = list.notifier.loadNext();
    list.notifier.remove(1);
    list.notifier.remove(2);
    await next;
    expect(names(list.items())).toEqual(['ad 1', 'ad 2']);
  });

  it('takes a union of wrappers', async () => {
    const pages = [
      [{ post: { id: 1 } }, { ad: { id: 1 } }],
      [{ ad: { id: 1 } }, { other: 1 }, { post: { id: 2 } }],
    ];
    const list = await showPages(pages, { group: [posts.at('post'), ads.at('ad')] });
    await list.toEnd();
    posts.remove(list.container, 1);
    expect(list.items()).toEqual(pages[1]);
  });
});

describe('with a hook', () => {
  it('tells a notifier of each group, and drops only its own repeats', () => {
    class Recent extends Notifier<any[]> {
      build() {
        return [poll(1), poll(1)];
      }
      handleGroupUpdate(updates: readonly GroupUpdate<any>[]) {
        for (const { value } of updates) this.state = [value, ...this.state];
      }
    }
    const container = strictContainer();
    const recent = container.listen(
      notifierProvider(() => new Recent(), { group: cards }),
      () => {},
    );
    posts.put(container, post(1));
    ads.put(container, ad(1));
    posts.update(container, 1, { seen: true });
    expect(names(recent.read())).toEqual(['ad 1', 'post 1', 'poll 1', 'poll 1']);
  });

  class Saved extends PaginatedNotifier<any, number> {
    readonly initialCursor = 0;
    async fetchPage() {
      return { items: [post(1, { isSaved: true }), ad(1, { isSaved: true }), ad(2, { isSaved: true })] };
    }
    handleGroupUpdate(updates: readonly GroupUpdate<any>[]) {
      for (const { id, value } of updates) {
        if (value?.isSaved) this.insert(value);
        else this.remove(id);
      }
    }
  }
  const openSaved = () =>
    watchList(strictContainer(), notifierProvider(() => new Saved(), { group: cards }) as any);

  it('lets a paginated one remove by the id of the entity that it is told of', async () => {
    const { container, pages } = await openSaved();
    const run = begin(container, (tx) => ads.update(tx.optimistic, 1, { isSaved: false }));
    posts.put(container, post(2, { isSaved: false }));
    posts.put(container, post(3, { isSaved: true }));
    expect(names(pages().items)).toEqual(['post 3', 'post 1', 'ad 2']);
    await run.fail();
    expect(names(pages().items)).toEqual(['post 3', 'post 1', 'ad 1', 'ad 2']);
  });

  it('does not guess which of two entities with one id it means, when told of both at once', async () => {
    const reported: any[] = [];
    const container = strictContainer({ onError: (error) => reported.push(error) });
    const { pages } = await watchList(
      container,
      notifierProvider(() => new Saved(), { group: cards }) as any,
    );
    container.batch(() => {
      posts.put(container, post(2, { isSaved: false }));
      ads.update(container, 2, { seen: true });
    });
    expect(names(pages().items)).toEqual(['post 1', 'ad 1', 'ad 2']);
    expect(reported.map(({ message }) => message)).toEqual([expect.stringContaining('pass its group')]);
  });
});
