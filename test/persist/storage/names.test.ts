import { family, group } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { book, remote, type Book } from '../support.js';
import { inEachStorage, setting } from './storages.js';

/** Each call stands for one evaluation of a module. */
function evaluate() {
  const books = group<Book>('books');
  return {
    books,
    theme: setting('theme', 'light'),
    draft: family((_id: number) => setting('draft', '')),
    list: remote('list', { group: books }),
  };
}

inEachStorage((newProfile) => {
  async function started() {
    const profile = newProfile();
    const old = evaluate();
    await profile.visit((first) => (first.container.set(old.theme, 'dark'), old.list.load(first, [book(1)])));
    const tab = await profile.tab();
    const listening = [old.theme, old.draft(1), old.list.provider].map((each) =>
      tab.container.listen<unknown>(each, () => {}),
    );
    const saved = () => {
      const { theme, list } = evaluate();
      return profile.visit(({ open }) => [open(theme), open(list.provider).value]);
    };
    return { ...tab, old, saved, leave: () => listening.forEach((each) => each.unsubscribe()) };
  }

  describe('after hot reloading', () => {
    it.each(['before', 'after'])(
      'the new definitions take over, with the old listeners gone %s they open',
      async (when) => {
        const { container, open, flush, errors, old, leave, saved } = await started();
        container.set(old.draft(1), 'not saved yet');
        old.books.update(container, 1, { likes: 1 });
        const next = evaluate();
        const show = () => [open(next.theme), open(next.draft(1)), open(next.list.provider).value];
        if (when === 'after') show();
        leave();
        expect(show()).toEqual(['dark', 'not saved yet', [book(1, { likes: 1 })]]);
        container.set(next.theme, 'blue');
        next.books.update(container, 1, { likes: 2 });
        await flush();
        expect([await saved(), errors]).toEqual([['blue', [book(1, { likes: 2 })]], []]);
      },
    );

    it('they do so any number of times', async () => {
      const { container, flush, errors, leave, saved } = await started();
      leave();
      for (const round of [1, 2, 3]) {
        const { theme } = evaluate();
        container.set(theme, (last) => `${last} ${round}`);
        if (round === 2) await flush();
      }
      await flush();
      expect([(await saved())[0], errors]).toEqual(['dark 1 2 3', []]);
    });
  });

  describe('two that are in use together', () => {
    it('are an error, keep their own values, and erase nothing', async () => {
      const { container, open, flush, codes, old, saved } = await started();
      const twin = setting('theme', 'twin');
      expect(open(twin)).toBe('twin');
      for (const value of ['one', 'two']) {
        container.set(old.theme, value);
        container.set(twin, value);
        await flush();
      }
      expect([codes(), await saved()]).toEqual([['duplicate-name'], ['dark', [book(1)]]]);
    });

    it('are an error when the one that was replaced is written again', async () => {
      const { container, flush, codes, old, leave, saved } = await started();
      leave();
      container.read(setting('theme', 'twin'));
      container.set(old.theme, 'again');
      await flush();
      expect([codes(), (await saved())[0]]).toEqual([['duplicate-name'], 'dark']);
    });

    it('are an error in production, though nothing listens', async () => {
      const { container, flush, codes, leave, saved } = await started();
      leave();
      vi.stubEnv('NODE_ENV', 'production');
      const twin = setting('theme', 'twin');
      expect(container.read(twin)).toBe('twin');
      container.set(twin, 'changed');
      await flush();
      expect([codes(), (await saved())[0]]).toEqual([['duplicate-name'], 'dark']);
    });

    it("are an error for groups, and the second neither gets nor changes the first's entities", async () => {
      const tab = await started();
      const twins = group<Book>('books');
      expect(twins.get(tab.container, 1)).toBeUndefined();
      await remote('other', { group: twins }).load(tab, [book(1, { title: 'Twin' })]);
      await tab.flush();
      expect([tab.codes(), await tab.saved()]).toEqual([['duplicate-name'], ['dark', [book(1)]]]);
    });
  });
});
