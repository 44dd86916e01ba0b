import { asyncProvider } from 'headwaters';
import { expect, it } from 'vitest';
import { authors, book, books, idsOf, remote, type Book } from '../support.js';
import { inEachStorage, setting, type Profile } from './storages.js';

const theme = setting('theme', 'light');
const width = setting('width', 100);
const ann = { id: 1, name: 'Ann' };
const shelf = [book(1, { author: ann, likes: 0 }), book(2, { author: ann })];
const list = remote('list', { group: books });
const savedList = (profile: Profile) => profile.visit(({ open }) => open(list.provider).value);

inEachStorage((newProfile) => {
  async function twoTabs() {
    const profile = newProfile();
    await profile.visit((first) => list.load(first, shelf));
    const [a, b] = [await profile.tab(), await profile.tab()];
    for (const { open } of [a, b]) open(list.provider);
    return { profile, a, b };
  }

  it.each(['never read it', 'shows its initial value'])(
    "keeps one tab's setting when another that %s saves",
    async (how) => {
      const profile = newProfile();
      const [a, b] = [await profile.tab(), await profile.tab()];
      if (how !== 'never read it') a.open(theme);
      b.container.set(theme, 'dark');
      await b.flush();
      a.container.set(width, 200);
      await a.flush();
      expect(await profile.visit(({ open }) => [open(theme), open(width)])).toEqual(['dark', 200]);
    },
  );

  it('keeps both when two tabs save at the same moment', async () => {
    const { profile, a, b } = await twoTabs();
    a.container.set(width, 200);
    b.container.set(theme, 'dark');
    await Promise.all([a.flush(), b.flush()]);
    expect(await profile.visit(({ open }) => [open(theme), open(width)])).toEqual(['dark', 200]);
  });

  it('does not write back a setting that a tab only restored', async () => {
    const profile = newProfile();
    await profile.visit(({ container }) => container.set(theme, 'dark'));
    const a = await profile.tab();
    a.open(theme);
    await profile.visit(({ container }) => container.set(theme, 'blue'));
    a.container.set(width, 200);
    a.container.dispose();
    expect(await profile.visit(({ open }) => open(theme))).toBe('blue');
  });

  it("merges an entity's fields, and the later save wins a field that both wrote", async () => {
    const { profile, a, b } = await twoTabs();
    books.update(a.container, 1, { title: 'From A', likes: 5 });
    books.update(a.container, 2, { author: undefined });
    await a.flush();
    books.update(b.container, 1, { summary: 'From B', likes: 0 });
    books.update(b.container, 2, { likes: 2 });
    await b.flush();
    expect(await savedList(profile)).toEqual([
      book(1, { title: 'From A', summary: 'From B', likes: 0, author: ann }),
      book(2, { likes: 2 }),
    ]);
  });

  it('does not bring back a removed row for an edit, and does not drop a new one', async () => {
    const { profile, b } = await twoTabs();
    await profile.visit((third) => list.load(third, [...shelf, book(3)]));
    await profile.visit(({ container }) => books.remove(container, 2));
    books.update(b.container, 2, { likes: 1 });
    authors.update(b.container, 1, { name: 'Anne' });
    await b.flush();
    expect(await savedList(profile)).toEqual([{ ...shelf[0], author: { id: 1, name: 'Anne' } }, book(3)]);
  });

  it('saves again the entities that another tab has taken out', async () => {
    const { profile, a, b } = await twoTabs();
    await a.forget(list.provider);
    expect(await profile.text()).not.toMatch(/Book|Ann/);
    b.container.set(list.provider, (rows) => [...rows!].reverse());
    await b.flush();
    expect(await savedList(profile)).toEqual([shelf[1], shelf[0]]);
  });

  it('opens a detail that another tab saved with all of its fields', async () => {
    const { profile, a } = await twoTabs();
    const detail = remote<Book>('detail', { group: books });
    await profile.visit((other) => detail.load(other, book(1, { summary: 'Long' })));
    books.update(a.container, 1, { likes: 3 });
    await a.flush();
    expect(a.open(detail.provider).value).toEqual({ ...shelf[0], likes: 3, summary: 'Long' });
  });

  it('saves an entity that a changed relation leads to, and drops the one that it led to', async () => {
    const { profile, a } = await twoTabs();
    for (const id of [1, 2]) books.update(a.container, id, { author: { id: 2, name: 'Bo' } });
    await a.flush();
    expect((await savedList(profile))!.map(({ author }) => author!.name)).toEqual(['Bo', 'Bo']);
    expect(await profile.text()).not.toContain('Ann');
  });

  it('follows temporary ids to the real ones', async () => {
    const profile = newProfile();
    const all = remote('all', { group: books.where(() => true, { insert: 'end' }) });
    await profile.visit(async (first) => {
      await all.load(first, []);
      for (const id of [7, 8]) {
        books.put(first.container, book(`draft ${id}`));
        await first.flush();
        books.put(first.container, book(id), { replaces: `draft ${id}` });
      }
    });
    expect(await profile.visit(({ open }) => idsOf(open(all.provider).value))).toEqual([7, 8]);
    expect(await profile.text()).not.toContain('draft');
  });

  it('reaches the entities of a provider that is not open', async () => {
    const profile = newProfile();
    await profile.visit((first) => list.load(first, [...shelf, book('draft'), book(4)]));
    await profile.visit(async (second) => {
      const { container, open } = second;
      expect(open(books.entity(4))).toEqual(book(4));
      expect(books.update(container, 1, (draft) => void draft.likes!++)).toEqual({ ...shelf[0], likes: 1 });
      books.remove(container, 2);
      books.put(container, book(3), { replaces: 'draft' });
      await remote('other', { group: books, restorable: false }).load(second, [book(4, { likes: 4 })]);
      expect(idsOf(open(books.all))!.sort()).toEqual([1, 3, 4]);
    });
    expect(await savedList(profile)).toEqual([{ ...shelf[0], likes: 1 }, book(3), book(4, { likes: 4 })]);
  });

  it('drops a result whose arguments no longer hold', async () => {
    const profile = newProfile();
    const search = asyncProvider(
      (ref) => (ref.watch(theme) === 'light' ? 'for light' : new Promise(() => {})),
      {
        name: 'search',
        restorable: true,
      },
    );
    await profile.visit(async ({ container, open, flush }) => {
      open(search);
      await flush();
      container.set(theme, 'dark');
    });
    expect(await profile.visit(({ open }) => [open(theme), open(search).hasValue])).toEqual(['dark', false]);
  });
});
