import {
  AsyncNotifier,
  AsyncValue,
  asyncProvider,
  notifierProvider,
  paginatedProvider,
  type GroupUpdate,
} from 'headwaters';
import { describe, expect, it } from 'vitest';
import { microtasks } from '../../support/deferred.js';
import { book, books, idsOf, never, remote, startRun, visit, type Book } from '../support.js';
import { inEachStorage } from './storages.js';

const shelf = [1, 2, 3, 4].map((id) => book(id, { isFavorite: id <= 2 }));
const all = remote('all', { group: books });
let isOnline = true;
const load = async () => (isOnline ? shelf.filter(({ isFavorite }) => isFavorite) : never<Book[]>());
const options = { name: 'favourites', restorable: true };
const favourite = books.where((each) => !!each.isFavorite);
const told: string[] = [];

class Favourites extends AsyncNotifier<Book[]> {
  build = load;
  handleGroupUpdate(updates: readonly GroupUpdate<Book>[]) {
    for (const { id, value, previous, source } of updates) {
      if (source === 'cache') continue;
      told.push(`${id}: ${previous?.isFavorite} to ${value?.isFavorite}`);
      const others = this.state.value!.filter((each) => each.id !== id);
      if (!value?.isFavorite) this.state = AsyncValue.data(others);
      else if (!previous?.isFavorite) this.state = AsyncValue.data([value, ...others]);
    }
  }
}

const byRule = asyncProvider(load, { ...options, group: favourite });
const paged = paginatedProvider(async () => ({ items: await load() }), {
  ...options,
  group: favourite,
  initialCursor: 0,
});
const byHook = notifierProvider(() => new Favourites(), { ...options, group: books });

inEachStorage((newProfile) => {
  async function saved(list: typeof byRule | typeof paged) {
    const profile = newProfile();
    isOnline = true;
    await profile.visit(async (first) => {
      await all.load(first, shelf);
      await first.container.read<Promise<unknown>>(list.future);
    });
    isOnline = false;
    told.length = 0;
    return profile;
  }

  describe.each([
    ['where', byRule, byRule.select(({ value }) => idsOf(value))],
    ['where and pages', paged, paged.select(({ value }) => idsOf(value?.items))],
    ['handleGroupUpdate', byHook, byHook.select(({ value }) => idsOf(value))],
  ])('a restored list with %s', (_, list, ids) => {
    it.each(['the same visit', 'the next'])('follows the writes from before it opens in %s', async (when) => {
      const profile = await saved(list);
      const tab = await profile.tab();
      books.update(tab.container, 3, { isFavorite: true });
      books.update(tab.container, 1, { isFavorite: false });
      if (when === 'the next') await tab.flush();
      books.put(tab.container, book(9, { isFavorite: true }));
      if (when === 'the next') tab.container.dispose();
      const opening = when === 'the next' ? await profile.tab() : tab;
      await microtasks();
      expect([...opening.open(ids)!].sort()).toEqual([2, 3, 9]);
    });

    it('follows what another provider has loaded', async () => {
      const profile = await saved(list);
      const other = remote('other', { group: books, restorable: false });
      await profile.visit((second) =>
        other.load(second, [book(1, { isFavorite: false }), book(4, { isFavorite: true })]),
      );
      expect(await profile.visit(({ open }) => open(ids))).toEqual([4, 2]);
    });

    it('follows a write from before the storage answered', async () => {
      const { container, open, restored } = visit((await saved(list)).connect());
      books.put(container, [book(9, { isFavorite: true }), book(1, { isFavorite: false })]);
      open(ids);
      await restored;
      expect(open(ids)).toEqual([9, 2]);
    });

    it.each([
      ['fail', [1, 2]],
      ['succeed', [9, 2]],
    ] as const)('shows a pending run, and is saved right when that does %s', async (end, expected) => {
      const profile = await saved(list);
      const { container, open, flush } = await profile.tab();
      const run = startRun(container, (tx) => {
        books.put(tx.optimistic, book(9, { isFavorite: true }));
        books.update(tx.optimistic, 1, { isFavorite: false });
      });
      await flush();
      expect(open(ids)).toEqual([9, 2]);
      await flush();
      expect(await profile.visit((other) => other.open(ids))).toEqual([1, 2]);
      await run[end]();
      await flush();
      const next = await profile.visit((other) => other.open(ids));
      expect([[...open(ids)!].sort(), [...next!].sort()]).toEqual([
        [...expected].sort(),
        [...expected].sort(),
      ]);
    });

    it('gets the row of a run that succeeded while it was not open', async () => {
      const profile = await saved(list);
      await profile.visit(async ({ container, flush }) => {
        const run = startRun(container, (tx) =>
          books.put(tx.optimistic, book('draft', { isFavorite: true })),
        );
        await flush();
        await run.succeed((tx) => books.put(tx, book(9, { isFavorite: true }), { replaces: 'draft' }));
      });
      expect(await profile.visit(({ open }) => open(ids))).toEqual([9, 1, 2]);
    });
  });

  it('a hook is told of each change once', async () => {
    const profile = await saved(byHook);
    await profile.visit(({ container }) => books.update(container, 3, { isFavorite: true }));
    await profile.visit(({ container }) => books.update(container, 4, { likes: 1 }));
    for (let visits = 0; visits < 2; visits++) await profile.visit(({ open }) => open(byHook));
    expect(told).toEqual(['3: false to true', '4: false to false']);
    expect(await profile.text()).not.toContain('before');
  });
});
