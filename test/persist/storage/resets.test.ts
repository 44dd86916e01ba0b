import { syncTabs } from 'headwaters/persist';
import { describe, expect, it, vi } from 'vitest';
import { app, book, books, idsOf, remote } from '../support.js';
import { browser } from '../tabs.js';
import { inEachStorage, setting, textProfile, tick, type Profile } from './storages.js';

const user = setting('user', 'nobody');
const inbox = remote('inbox', { group: books.where(() => true) });
const secret = book(1, { title: 'Private' });

async function signedIn(profile: Profile, sync?: { reset: boolean }) {
  const network = browser();
  await profile.visit((first) => (first.container.set(user, 'Private Ann'), inbox.load(first, [secret])));
  async function tab() {
    const opened = await profile.tab();
    const resets = vi.spyOn(opened.container, 'reset');
    if (sync) syncTabs(opened.container, [books], sync);
    opened.open(user);
    opened.open(inbox.provider);
    await opened.flush();
    return { ...opened, resets };
  }
  return { ...network, a: await tab(), b: await tab(), tab };
}

inEachStorage((newProfile) => {
  describe('after a reset in another tab', () => {
    it.each(['flush', 'dispose'])('a tab that heard nothing saves nothing on %s', async (how) => {
      const profile = newProfile();
      const { a, b } = await signedIn(profile);
      a.container.reset();
      await a.flush();
      books.update(b.container, 1, { likes: 1 });
      b.container.set(user, (name) => `${name}!`);
      if (how === 'dispose') b.container.dispose();
      await b.flush();
      await profile.visit(() => {});
      expect(await profile.text()).not.toContain('Private');
      expect([...a.errors, ...b.errors]).toEqual([]);
    });

    it("it leaves the next user's data alone, and saves again after a reset of its own", async () => {
      const profile = newProfile();
      const { a, b } = await signedIn(profile);
      a.container.reset();
      a.container.set(user, 'Bo');
      await a.flush();
      b.container.set(user, 'Private again');
      await b.flush();
      expect(await profile.visit(({ open }) => open(user))).toBe('Bo');
      b.container.reset();
      b.container.set(user, 'Cy');
      await b.flush();
      expect(await profile.visit(({ open }) => open(user))).toBe('Cy');
    });

    it('both tabs save for the next user where the app resets each', async () => {
      const profile = newProfile();
      const { a, b } = await signedIn(profile);
      for (const { container } of [a, b]) container.reset();
      await Promise.all([a.flush(), b.flush()]);
      a.container.set(user, 'Bo');
      await a.flush();
      await inbox.load(b, [book(2)]);
      await b.flush();
      a.container.set(user, 'Bob');
      await a.flush();
      expect(await profile.visit(({ open }) => [open(user), idsOf(open(inbox.provider).value)])).toEqual([
        'Bob',
        [2],
      ]);
    });

    it('its writes do not reach the storage by way of a tab that syncs', async () => {
      const profile = newProfile();
      const { a, b, deliver } = await signedIn(profile, { reset: false });
      a.container.reset();
      await inbox.answer([]);
      books.put(b.container, secret);
      deliver();
      await a.flush();
      expect([a.open(inbox.provider).value, b.open(user)]).toEqual([[], 'Private Ann']);
      expect(await profile.text()).not.toContain('Private');
    });
  });

  describe('with shared resets', () => {
    it('the other tabs reset once, and go on saving', async () => {
      const profile = newProfile();
      const { a, b, deliver } = await signedIn(profile, { reset: true });
      a.container.reset();
      for (let round = 0; round < 3; round++) deliver();
      expect([a.resets.mock.calls.length, b.resets.mock.calls.length, b.open(user)]).toEqual([
        1,
        1,
        'nobody',
      ]);
      await a.flush();
      b.container.set(user, 'Bo');
      await b.flush();
      expect(await profile.text()).not.toContain('Private');
      expect(await profile.visit(({ open }) => open(user))).toBe('Bo');
    });

    it("one that hears late erases nothing of the next user's", async () => {
      const profile = newProfile();
      const { a, b, deliver } = await signedIn(profile, { reset: true });
      a.container.reset();
      a.container.set(user, 'Bo');
      await a.flush();
      deliver();
      await b.flush();
      a.container.set(setting('width', 0), 5);
      await a.flush();
      expect(await profile.visit(({ open }) => [open(user), open(setting('width', 0))])).toEqual(['Bo', 5]);
      expect([a.resets.mock.calls.length, b.resets.mock.calls.length]).toEqual([1, 1]);
    });

    it('one that finds out from the storage resets then, and not again for the message', async () => {
      const profile = newProfile();
      const { a, b, deliver } = await signedIn(profile, { reset: true });
      a.container.reset();
      a.container.set(user, 'Bo');
      await a.flush();
      books.put(b.container, book(3, { title: 'Private too' }));
      await b.flush();
      expect(books.get(b.container, 3)).toBeUndefined();
      deliver();
      await Promise.all([a.flush(), b.flush()]);
      expect([b.resets.mock.calls.length, books.get(a.container, 3)]).toEqual([1, undefined]);
      books.put(a.container, book(4));
      deliver();
      expect(books.get(b.container, 4)).toEqual(book(4));
      expect(await profile.visit(({ open }) => open(user))).toBe('Bo');
    });

    it('what a tab saved for the first time, between the reset and its message, is erased', async () => {
      const profile = newProfile();
      const { deliver } = browser();
      const [a, b] = [await profile.tab(), await profile.tab()];
      for (const { container } of [a, b]) syncTabs(container, [], { reset: true });
      b.container.set(user, 'Private');
      a.container.reset();
      await a.flush();
      await b.flush();
      deliver();
      await b.flush();
      expect(await profile.text()).not.toContain('Private');
    });
  });
});

it('does not take over a text that a tab from before the reset has started', async () => {
  const profile = textProfile();
  const [a, b] = [await profile.tab(), await profile.tab()];
  a.container.reset();
  await inbox.load(b, [secret]);
  await b.flush();
  a.container.set(user, 'Bo');
  await a.flush();
  expect([a.open(inbox.provider).hasValue, await profile.text()]).toEqual([
    false,
    expect.not.stringContaining('Private'),
  ]);
});

it('tries an erasure that failed again before it saves', async () => {
  const profile = textProfile();
  const { a } = await signedIn(profile);
  profile.storage.removeItem.mockRejectedValueOnce(new Error('busy') as never);
  a.container.reset();
  await tick();
  a.container.set(user, 'Bo');
  await a.flush();
  expect([a.codes(), await profile.text()]).toEqual([
    ['storage-failed'],
    expect.not.stringContaining('Private'),
  ]);
});

it('shares resets without a storage, and drops a write that crossed one', () => {
  const { deliver } = browser();
  const [a, b, unasked] = [app(), app(), app()];
  for (const each of [a, b, unasked]) {
    syncTabs(each.container, [books], { reset: each !== unasked });
    each.container.set(user, 'Ann');
  }
  a.container.reset();
  books.put(b.container, secret);
  deliver();
  expect([a, b, unasked].map(({ container }) => container.read(user))).toEqual(['nobody', 'nobody', 'Ann']);
  expect(books.get(a.container, 1)).toBeUndefined();
});

it('keeps the containers of a production server apart', () => {
  const { deliver } = browser();
  vi.stubEnv('NODE_ENV', 'production');
  const [a, b] = [app(), app()];
  for (const { container } of [a, b]) syncTabs(container, [books]);
  books.put(a.container, secret);
  deliver();
  expect(books.get(b.container, 1)).toBeUndefined();
});
