import { asyncProvider, paginatedProvider } from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { describe, expect, it } from 'vitest';
import { microtasks } from '../../support/deferred.js';
import { app, remote, type App } from '../support.js';
import { browser } from '../tabs.js';
import { ads, feed, groups, posts, shapes, users } from './shapes.js';
import { inEachStorage } from './storages.js';

const cases = Object.entries(shapes).flatMap(([shape, { binding, sent, writes }]) =>
  Object.entries(writes).map(([name, [write, expected]]) => {
    const list = remote<any>('list', { group: binding });
    const shown = ({ open }: App) => open(list.provider).value;
    return {
      name: `${shape}, and ${name}`,
      sent,
      write,
      expected,
      shown,
      load: (to: App) => list.load(to, sent),
    };
  }),
);

describe.for(cases.map((each) => [each.name, each] as const))(
  '%s',
  ([, { sent, write, expected, shown, load }]) => {
    inEachStorage((newProfile) => {
      it.each(['as it was loaded', 'once it was restored', 'before it opens', 'while it stays closed'])(
        'is saved with the write, made %s',
        async (when) => {
          const profile = newProfile();
          await profile.visit(async (first) => {
            await load(first);
            await first.flush();
            if (when === 'as it was loaded') write(first.container);
          });
          await profile.visit((next) => {
            if (when === 'as it was loaded') return;
            if (when === 'once it was restored') expect(shown(next)).toEqual(sent);
            write(next.container);
            if (when !== 'while it stays closed') expect(shown(next)).toEqual(expected);
          });
          expect(await profile.visit(shown)).toEqual(expected);
        },
      );
    });

    it('is hydrated, before the write and after it', async () => {
      const [server, early, late] = [app(), app(), app()];
      await load(server);
      hydrate(early.container, dehydrate(server.container));
      expect(shown(early)).toEqual(sent);
      for (const { container } of [server, early]) write(container);
      hydrate(late.container, dehydrate(server.container));
      expect([server, early, late].map(shown)).toEqual([expected, expected, expected]);
      expect([...early.errors, ...late.errors]).toEqual([]);
    });

    it('follows the write in another tab', async () => {
      const { tab, deliver } = browser(groups);
      const [a, b] = [tab(), tab()];
      await load(a);
      await load(b);
      write(a.container);
      deliver();
      expect([shown(b), b.errors]).toEqual([expected, []]);
    });
  },
);

it('a snapshot has nothing of an entity that only a bare id names', async () => {
  const server = app();
  const named = remote<any>('named', { group: posts });
  await remote<any>('private', { group: users }).load(server, { id: 1, name: 'Secret' });
  await named.load(server, [{ id: 1, by: 1 }]);
  expect(dehydrate(server.container, { only: [named.provider] })).not.toContain('Secret');
});

it('what was derived from a mixed list on the server loads again when one of its groups changes', async () => {
  const [server, client] = [app(), app({ defaults: { staleTime: Infinity } })];
  const rows = asyncProvider(() => [{ id: 1, kind: 'ad' }], { group: feed });
  const count = asyncProvider(async (ref) => (await ref.watch(rows.future)).length, { name: 'count' });
  server.open(count);
  await server.container.read(count.future);
  hydrate(client.container, dehydrate(server.container));
  expect(client.open(count).isLoading).toBe(false);
  ads.put(client.container, { id: 2, kind: 'ad' });
  expect(client.open(count).isLoading).toBe(true);
});

it('a whole put clears a field that only the other tab has', async () => {
  const { tab, deliver } = browser(groups);
  const [a, b] = [tab(), tab()];
  const list = remote<any>('list', { group: posts });
  await list.load(b, [{ id: 1, text: 'Hello', note: 'Old' }]);
  posts.put(a.container, { id: 1, text: 'Hi' }, { whole: true });
  deliver();
  expect(b.open(list.provider).value).toEqual([{ id: 1, text: 'Hi' }]);
});

const list = remote<any>('list', { group: posts });
const other = remote<any>('other', { group: posts });
const rowsOf = ({ open }: App, { provider } = list) => open(provider).value;

/** The id `a` is replaced by `b`, and a later load gives it to a new entity. */
async function reuse(opened: App & { flush?(): Promise<void> }) {
  await list.load(opened, [{ id: 'a', n: 1 }]);
  await opened.flush?.();
  posts.put(opened.container, { id: 'b', n: 1 }, { replaces: 'a' });
  await other.load(opened, [{ id: 'a', n: 2 }]);
}

inEachStorage((newProfile) => {
  it('a whole load clears a saved field, though its saved provider is closed', async () => {
    const profile = newProfile();
    await profile.visit((first) => list.load(first, [{ id: 1, text: 'Hello', note: 'Old' }]));
    const whole = remote<any>('whole', { group: posts.whole() });
    await profile.visit(async (next) => {
      await whole.load(next, [{ id: 1, text: 'Hi' }]);
      expect(rowsOf(next, whole)).toEqual([{ id: 1, text: 'Hi' }]);
    });
    expect(await profile.visit(rowsOf)).toEqual([{ id: 1, text: 'Hi' }]);
  });

  it.each([false, true])('a placeholder id makes a row each time, with saves between: %s', async (saves) => {
    const profile = newProfile();
    const all = remote<any>('all', { group: posts.where(() => true, { insert: 'end' }) });
    await profile.visit(async (first) => {
      await all.load(first, []);
      for (const id of [1, 2]) {
        posts.put(first.container, { id: -1, n: id });
        if (saves) await first.flush();
        posts.put(first.container, { id, n: id }, { replaces: -1 });
        if (saves) await first.flush();
      }
      expect(rowsOf(first, all)).toEqual([1, 2].map((id) => ({ id, n: id })));
    });
    expect(await profile.visit((next) => rowsOf(next, all))).toEqual([1, 2].map((id) => ({ id, n: id })));
  });

  it('an id that is reused stays apart from its successor, also when that is replaced', async () => {
    const profile = newProfile();
    const both = () => profile.visit((next) => [rowsOf(next), rowsOf(next, other)]);
    const first = await profile.tab();
    await reuse(first);
    await first.flush();
    expect(await both()).toEqual([[{ id: 'b', n: 1 }], [{ id: 'a', n: 2 }]]);
    posts.put(first.container, { id: 'c', n: 1 }, { replaces: 'b' });
    await first.flush();
    expect(await both()).toEqual([[{ id: 'c', n: 1 }], [{ id: 'a', n: 2 }]]);
  });

  it('an id that is reused gets nothing of what was saved under it', async () => {
    const profile = newProfile();
    await profile.visit((first) => list.load(first, [{ id: 'a', n: 1, note: 'Old' }]));
    const expected = [[{ id: 'b', n: 1, note: 'Old' }], [{ id: 'a', n: 2 }]];
    const both = (opened: App) => [rowsOf(opened), rowsOf(opened, other)];
    await profile.visit(async (next) => {
      posts.put(next.container, { id: 'b' }, { replaces: 'a' });
      await other.load(next, [{ id: 'a', n: 2 }]);
      expect(both(next)).toEqual(expected);
    });
    expect(await profile.visit(both)).toEqual(expected);
  });

  it('a closed list that has both an id and its successor shows one row', async () => {
    const profile = newProfile();
    await profile.visit((first) => list.load(first, [{ id: 'a' }, { id: 'x' }, { id: 'b' }]));
    await profile.visit(({ container }) => posts.put(container, { id: 'b' }, { replaces: 'a' }));
    expect(await profile.visit(rowsOf)).toEqual([{ id: 'b' }, { id: 'x' }]);
  });

  it('an id that another tab has saved again is a new entity in the tab that replaced it', async () => {
    const profile = newProfile();
    const first = await profile.tab();
    await list.load(first, [{ id: 'a', n: 1 }]);
    await first.flush();
    posts.put(first.container, { id: 'b', n: 1 }, { replaces: 'a' });
    await first.flush();
    await profile.visit((next) => other.load(next, [{ id: 'a', n: 2 }]));
    posts.update(first.container, 'b', { n: 3 });
    await first.flush();
    expect([rowsOf(first), rowsOf(first, other)]).toEqual([[{ id: 'b', n: 3 }], [{ id: 'a', n: 2 }]]);
  });
});

it('an id that is reused is hydrated apart from its successor', async () => {
  const [server, client] = [app(), app()];
  await reuse(server);
  hydrate(client.container, dehydrate(server.container));
  expect([rowsOf(client), rowsOf(client, other)]).toEqual([[{ id: 'b', n: 1 }], [{ id: 'a', n: 2 }]]);
});

it('a write to an id that is reused does not reach its successor in another tab', async () => {
  const { tab, deliver } = browser(groups);
  const [a, b] = [tab(), tab()];
  await list.load(b, [{ id: 'a', n: 1 }]);
  await reuse(a);
  posts.update(a.container, 'a', { n: 3 });
  deliver();
  expect(rowsOf(b)).toEqual([{ id: 'b', n: 1 }]);
});

it('a tab that opens after a replacement, and loads the old id, keeps it apart from the successor', async () => {
  const { tab, deliver } = browser(groups);
  const a = tab();
  await list.load(a, [{ id: 'a', n: 1 }]);
  posts.put(a.container, { id: 'b', n: 1 }, { replaces: 'a' });
  const b = tab();
  await other.load(b, [{ id: 'a', n: 2 }]);
  posts.update(a.container, 'b', { n: 3 });
  posts.update(b.container, 'a', { n: 4 });
  deliver();
  expect([rowsOf(a), rowsOf(b, other)]).toEqual([[{ id: 'b', n: 3 }], [{ id: 'a', n: 4 }]]);
});

it('a write that crosses a replacement reaches the successor', async () => {
  const { tab, deliver } = browser(groups);
  const [a, b] = [tab(), tab()];
  for (const each of [a, b]) await list.load(each, [{ id: 'a', n: 1 }]);
  posts.put(a.container, { id: 'b' }, { replaces: 'a' });
  posts.update(b.container, 'a', { n: 2 });
  deliver();
  expect([rowsOf(a), rowsOf(b)]).toEqual(Array(2).fill([{ id: 'b', n: 2 }]));
});

it('a placeholder id makes a row each time in another tab', async () => {
  const { tab, deliver } = browser(groups);
  const [a, b] = [tab(), tab()];
  const all = remote<any>('all', { group: posts.where(() => true, { insert: 'end' }) });
  for (const each of [a, b]) await all.load(each, []);
  for (const id of [1, 2]) {
    posts.put(a.container, { id: -1, n: id });
    posts.put(a.container, { id, n: id }, { replaces: -1 });
  }
  deliver();
  expect([rowsOf(a, all), rowsOf(b, all)]).toEqual(Array(2).fill([1, 2].map((id) => ({ id, n: id }))));
});

const ann = { id: 1, name: 'Ann' };
const plays = [1, 2, 3].map((at) => ({ at, by: ann }));
const mixed = ['post', 'ad', 'poll'].map((kind) => ({ id: 1, kind }));

describe.each<[string, object, unknown[]]>([
  ['a rowKey', { group: users.at('by'), rowKey: ({ at }: any) => at }, plays],
  ['a rowKey and no group', { rowKey: ({ at }: any) => at }, plays],
  ['rows without a key', { group: users.at('by') }, plays],
  ['mixed rows', { group: feed }, mixed],
])('a paginated list with %s', (_, options, [first, second, third]) => {
  // The next page repeats a row.
  const pages = [
    [first, null, second],
    [second, third],
  ];
  const paged = paginatedProvider<any, number>(
    async (_ref, page) => ({ items: pages[page]!, next: page ? null : 1 }),
    { name: 'paged', restorable: true, initialCursor: 0, ...options },
  );
  async function expectToGoOn({ open }: App) {
    expect(open(paged).value!.items).toEqual(pages[0]);
    await microtasks();
    await open(paged.notifier).loadNext();
    expect(open(paged).value!.items).toEqual([first, null, second, third]);
  }
  const start = async ({ open }: App) => (open(paged), microtasks());

  inEachStorage((newProfile) =>
    it('is restored, and goes on', async () => {
      const profile = newProfile();
      await profile.visit(start);
      await profile.visit(expectToGoOn);
    }),
  );

  it('is hydrated, and goes on', async () => {
    const [server, client] = [app(), app({ defaults: { staleTime: Infinity } })];
    await start(server);
    hydrate(client.container, dehydrate(server.container));
    await expectToGoOn(client);
  });
});
