import { asyncProvider, family, stateProvider } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { KEY, book, books, memoryStorage, never, remote, type Book } from '../support.js';
import { inEachStorage, later, recordProfile, setting, textProfile, type Profile } from './storages.js';

const theme = setting('theme', 'light');
const padding = 'x'.repeat(2000);
const shared = book(0, { title: 'Shared' });
let isOnline = true;
const search = family(
  (id: number) =>
    asyncProvider(() => (isOnline ? [shared, book(id, { summary: `${id}${padding}` })] : never<Book[]>()), {
      restorable: true,
      group: books,
    }),
  { name: 'search' },
);

async function searched(profile: Profile, ids: number[], options?: { maxSize: number }) {
  isOnline = true;
  for (const id of ids) {
    later(1000);
    await profile.visit(({ container }) => container.read(search(id)), options);
  }
  isOnline = false;
}
const savedSearches = (profile: Profile) =>
  profile.visit(({ open }) => [1, 2, 3, 4, 5].filter((id) => open(search(id)).value?.length === 2));

/** Saves a state that is too large beside one that is not. */
async function expectOnlyEssayRefused(profile: Profile) {
  const { container, errors, flush } = await profile.tab();
  container.set(setting('essay', ''), padding.repeat(10));
  container.set(theme, 'dark');
  await flush();
  expect(errors).toMatchObject([{ code: 'storage-failed', message: expect.stringContaining('essay') }]);
  expect(await profile.visit(({ open }) => open(theme))).toBe('dark');
}

inEachStorage((newProfile) => {
  describe('over maxSize', () => {
    const limit = { maxSize: 8500 };

    it('the results that were used longest ago go, with the entities that only they had', async () => {
      const profile = newProfile();
      await searched(profile, [1, 2, 3], limit);
      later(1000);
      await profile.visit(({ open }) => open(search(1)), limit);
      await searched(profile, [4], limit);
      expect((await profile.text()).length).toBeLessThan(limit.maxSize + 20);
      expect(await profile.text()).not.toContain('Book 2');
      expect(await savedSearches(profile)).toEqual([1, 3, 4]);
    });

    it('a result that is listened to outlasts one that was loaded later', async () => {
      const profile = newProfile();
      isOnline = true;
      await profile.visit(async ({ container, open, flush }) => {
        open(search(1));
        for (const id of [2, 3, 4]) {
          await flush();
          later(1000);
          container.read(search(id));
        }
      }, limit);
      isOnline = false;
      expect(await savedSearches(profile)).toEqual([1, 3, 4]);
    });

    it('a state stays, however old and large', async () => {
      const profile = newProfile();
      await profile.visit(({ container }) => container.set(theme, padding.repeat(5)), limit);
      await searched(profile, [1], limit);
      expect(await profile.visit(({ open }) => open(theme))).toBe(padding.repeat(5));
      expect(await savedSearches(profile)).toEqual([]);
    });

    it('a result that could never fit pushes out no other', async () => {
      const profile = newProfile();
      await searched(profile, [1, 2], limit);
      await profile.visit((next) => remote<string>('huge').load(next, padding.repeat(5)), limit);
      expect(await savedSearches(profile)).toEqual([1, 2]);
    });
  });

  describe('forget', () => {
    it('removes a member, or its whole family, and nothing else', async () => {
      const profile = newProfile();
      await searched(profile, [1, 2]);
      await profile.visit(({ container }) => container.set(setting('search box', ''), 'dune'));
      await profile.visit(({ forget }) => forget(search(1)));
      expect(await savedSearches(profile)).toEqual([2]);
      const { forget, open } = await profile.tab();
      const forgotten = forget(search);
      expect(open(search(2)).hasValue).toBe(false);
      await forgotten;
      expect(await profile.text()).not.toMatch(/Book|Shared/);
      expect(await profile.text()).toContain('dune');
    });

    it('finds a family whose name is on its members', async () => {
      const profile = newProfile();
      const draft = family((_id: number) => setting('draft', ''));
      await profile.visit(({ container }) => container.set(draft(1), 'Dear Ann'));
      await profile.visit(({ forget }) => forget(draft));
      expect(await profile.text()).not.toContain('Dear');
    });

    it('leaves an open provider its value, and saves it again only when it changes', async () => {
      const profile = newProfile();
      await profile.visit(async ({ container, forget }) => {
        container.set(theme, 'dark');
        await forget(theme);
        container.set(setting('width', 0), 1);
        expect(container.read(theme)).toBe('dark');
      });
      expect(await profile.text()).not.toContain('dark');
      await profile.visit(({ container, forget }) => (void forget(theme), container.set(theme, 'blue')));
      expect(await profile.visit(({ open }) => open(theme))).toBe('blue');
    });
  });

  it.each([
    [403, false],
    [404, false],
    [410, false],
    [401, true],
    [500, true],
  ])('a saved result that now gets %i is kept: %s', async (status, isKept) => {
    const profile = newProfile();
    const detail = remote<Book>('detail', { group: books });
    await profile.visit((first) => detail.load(first, book(1)));
    await profile.visit(async ({ container, open, flush }) => {
      open(detail.provider);
      await detail.fail({ response: { status } });
      await flush();
      books.update(container, 1, { likes: 1 });
    });
    expect(await profile.visit(({ open }) => open(detail.provider).hasValue)).toBe(isKept);
    expect((await profile.text()).includes('Book 1')).toBe(isKept);
  });
});

it('forget refuses what is no provider, or has no name', async () => {
  const { forget } = await textProfile().tab();
  expect(() => forget('theme' as never)).toThrow(expect.objectContaining({ code: 'invalid-argument' }));
  expect(() => forget(stateProvider(() => 1))).toThrow(expect.objectContaining({ code: 'missing-name' }));
});

const full = () => new DOMException('No room', 'QuotaExceededError');

describe('on a full quota', () => {
  async function filled() {
    const storage = memoryStorage();
    const profile = textProfile(storage);
    await searched(profile, [1, 2, 3, 4, 5]);
    const quota = storage.items.get(KEY)!.length;
    storage.setItem.mockImplementation((key, value) => {
      if (value.length > quota) throw full();
      storage.items.set(key, value);
    });
    return profile;
  }

  it('old results make room for a setting', async () => {
    const profile = await filled();
    await profile.visit(({ container }) => container.set(theme, 'dark'));
    expect(await profile.visit(({ open }) => open(theme))).toBe('dark');
    expect(await savedSearches(profile)).toEqual([2, 3, 4, 5]);
  });

  it('a state that could never fit is reported, and costs nothing else', async () => {
    const profile = await filled();
    await expectOnlyEssayRefused(profile);
    expect(await savedSearches(profile)).toEqual([2, 3, 4, 5]);
  });

  it('IndexedDB keeps its results when a state could never fit', async () => {
    const profile = recordProfile();
    await searched(profile, [1, 2]);
    const { put } = IDBObjectStore.prototype;
    vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (this: IDBObjectStore, ...args) {
      if (String(args[0]).length > 9 * padding.length) throw full();
      return put.apply(this, args);
    });
    await expectOnlyEssayRefused(profile);
    expect(await savedSearches(profile)).toEqual([1, 2]);
  });

  it('IndexedDB makes room too', async () => {
    const profile = recordProfile();
    await searched(profile, [1, 2, 3, 4, 5]);
    vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementationOnce(() => {
      throw full();
    });
    await profile.visit(({ container }) => container.set(theme, 'dark'));
    expect(await profile.visit(({ open }) => open(theme))).toBe('dark');
    expect(await savedSearches(profile)).toEqual([2, 3, 4, 5]);
  });
});
