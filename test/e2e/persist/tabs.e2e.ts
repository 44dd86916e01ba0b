import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { describe, expect } from 'vitest';
import type { Setup } from './page.js';
import { test, type Profile } from './profile.js';

const flush = (page: Page) => page.evaluate(() => window.app.flush());
const reloaded = (page: Page, act: () => Promise<unknown>) => Promise.all([page.waitForEvent('load'), act()]);

async function setLifecycle(page: Page, state: 'frozen' | 'active') {
  const session = await page.context().newCDPSession(page);
  await session.send('Page.setWebLifecycleState', { state });
}

describe.for<Setup['storage']>(['indexedDB', 'localStorage'])('with %s', (storage) => {
  const setup = { storage };
  // Another tab's process hears of a write to localStorage a moment later.
  const heard = async (from: Page, to: Page) => {
    const read = (page: Page) => page.evaluate(() => localStorage.getItem('headwaters'));
    await expect.poll(() => read(to)).toBe(await read(from));
  };

  test('a change just before a reload is kept', async ({ profile }) => {
    const page = await profile.tab(setup);
    for (let width = 1; width <= 5; width++) {
      await reloaded(page, () =>
        page.evaluate((width) => {
          window.app.container.set(window.app.width, width);
          // Every other time, a save is under way as the page goes.
          if (width % 2) void window.app.flush();
          location.reload();
        }, width),
      );
      await profile.tab(setup, page);
      expect(await page.evaluate(() => window.app.container.read(window.app.width))).toBe(width);
    }
  });

  test.for(['visibilitychange', 'pagehide'])(
    "a write in the app's own %s handler is kept",
    async (event, { profile }) => {
      const page = await profile.tab(setup);
      await reloaded(page, () =>
        page.evaluate((event) => {
          addEventListener(event, () => window.app.container.set(window.app.theme, 'dark'));
          location.reload();
        }, event),
      );
      await expect.poll(() => profile.saved(setup)).toMatchObject({ theme: 'dark' });
    },
  );

  test('a change just before the tab closes is kept', async ({ profile }) => {
    const [, page] = [await profile.blankTab(), await profile.tab(setup)];
    await page.evaluate(() => addEventListener('beforeunload', () => window.app.publish(1, 100)));
    await Promise.all([page.waitForEvent('close'), page.close({ runBeforeUnload: true })]);
    await expect.poll(() => profile.saved(setup)).toMatchObject({ edition: 1, count: 100 });
  });

  test('old results make room when the quota is full', async ({ profile }) => {
    const page = await profile.tab(setup);
    const session = await profile.context.newCDPSession(page);
    const origin = new URL(profile.url).origin;
    await session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 5_000_000 });
    await page.evaluate(async () => {
      const { container, search, theme, flush } = window.app;
      for (let index = 0; index < 10; index++) {
        // Random, or IndexedDB would compress it.
        const result = Array.from({ length: 80_000 }, () => Math.random().toString(36).slice(2)).join('');
        const subscription = container.listen(search(index), () => {});
        container.set(search(index), result);
        await flush();
        subscription.unsubscribe();
      }
      container.set(theme, 'dark');
      await flush();
    });
    expect(await page.evaluate(() => window.app.errors)).toEqual([]);
    await page.reload();
    await profile.tab(setup, page);
    const found = await page.evaluate(() => {
      const { container, search, theme } = window.app;
      return [container.read(theme), ...[0, 9].map((index) => container.read(search(index)).hasValue)];
    });
    expect(found).toEqual(['dark', false, true]);
  });

  test('a sign-out just before a reload leaves nothing', async ({ profile }) => {
    const page = await profile.tab(setup);
    await page.evaluate(() => (window.app.publish(1, 100), window.app.flush()));
    await reloaded(page, () => page.evaluate(() => (window.app.container.reset(), location.reload())));
    await expect.poll(() => profile.saved(setup)).toMatchObject({ edition: 0, count: undefined });
  });

  test("two tabs keep each other's settings and fields", async ({ profile }) => {
    const a = await profile.tab(setup);
    await a.evaluate(() => (window.app.publish(1, 3), window.app.flush()));
    const b = await profile.blankTab();
    await heard(a, b);
    await profile.tab(setup, b);
    await b.evaluate(() => {
      const { container, books, theme } = window.app;
      container.set(theme, 'dark');
      books.update(container, 0, { title: 'From B' });
    });
    await flush(b);
    await heard(b, a);
    await a.evaluate(() => {
      const { container, books, width } = window.app;
      container.set(width, 200);
      books.update(container, 0, { edition: 2 });
    });
    await flush(a);
    await expect
      .poll(() => profile.saved(setup))
      .toMatchObject({ theme: 'dark', width: 200, first: { title: 'From B', edition: 2 } });
  });

  test('a tab that was frozen during a sign-out saves nothing from before it', async ({ profile }) => {
    const [a, b] = [await profile.tab(setup), await profile.tab(setup)];
    await b.evaluate(() => (window.app.publish(1, 3), window.app.flush()));
    await heard(b, a);
    await setLifecycle(b, 'frozen');
    await a.evaluate(() => (window.app.container.reset(), window.app.flush()));
    await setLifecycle(b, 'active');
    await heard(a, b);
    await b.evaluate(() => (window.app.publish(2, 3), window.app.flush()));
    await reloaded(b, () => b.evaluate(() => (window.app.publish(3, 3), location.reload())));
    expect(await profile.saved(setup)).toMatchObject({ edition: 0, count: undefined });
  });

  test("a shared sign-out resets the other tab, which leaves the next user's data alone", async ({
    profile,
  }) => {
    const sharing = { storage, sharesResets: true };
    const [a, b] = [await profile.tab(sharing), await profile.tab(sharing)];
    await b.evaluate(() => (window.app.publish(1, 3), window.app.flush()));
    await heard(b, a);
    await a.evaluate(() => {
      window.app.container.reset();
      window.app.container.set(window.app.theme, 'next');
      return window.app.flush();
    });
    await expect.poll(() => b.evaluate(() => window.app.rows())).toBeUndefined();
    await flush(b);
    await expect
      .poll(() => profile.saved(setup))
      .toMatchObject({ theme: 'next', edition: 0, count: undefined });
  });
});

describe('in IndexedDB', () => {
  const setup = { storage: 'indexedDB' } as const;
  const COUNT = 5000;

  /** Stops the tab for good once it has made this many writes. */
  async function stall(page: Page, writes: number, act: () => Promise<unknown>) {
    await page.evaluate((writes) => {
      const { put } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (...args) {
        if (writes-- === 0) for (console.log('stalled'); ;);
        return put.apply(this, args);
      };
    }, writes);
    const stalled = page.waitForEvent('console');
    act().catch(() => {});
    await stalled;
  }

  test.for([0, 1, 40, 75])(
    'a tab that is killed after %i writes of a save leaves the state before it',
    async (writes, { profile }) => {
      const page = await profile.tab(setup);
      await page.evaluate((count) => (window.app.publish(1, count), window.app.flush()), COUNT);
      await stall(page, writes, () =>
        page.evaluate((count) => (window.app.publish(2, count), window.app.flush()), COUNT),
      );
      await page.close();
      expect(await profile.saved(setup)).toMatchObject({ edition: 1, editions: [1], count: COUNT });
    },
  );

  test('a tab that is closed at any moment of a save leaves the state before it or after it', async ({
    profile,
  }) => {
    await profile.blankTab();
    for (const [index, delay] of [0, 10, 30, 60, 120, 250].entries()) {
      const page = await profile.tab(setup);
      const before = 2 * index + 1;
      await page.evaluate(([edition, count]) => (window.app.publish(edition, count), window.app.flush()), [
        before,
        COUNT,
      ] as const);
      await page.evaluate(
        ([edition, count]) => (window.app.publish(edition, count), void window.app.flush()),
        [before + 1, COUNT] as const,
      );
      await new Promise((resolve) => setTimeout(resolve, delay));
      await page.close();
      const { edition, editions, count } = await profile.saved(setup);
      expect([before, before + 1]).toContain(edition);
      expect([editions, count]).toEqual([[edition], COUNT]);
    }
  });

  test('tabs that save at the same time lose nothing', async ({ profile }) => {
    const tabs = [await profile.tab(setup), await profile.tab(setup)];
    await Promise.all(
      tabs.map((page, index) =>
        page.evaluate(async (index) => {
          const { container, width, edition, flush } = window.app;
          for (let value = 1; value <= 30; value++)
            await (container.set(index ? width : edition, value), flush());
        }, index),
      ),
    );
    expect(await profile.saved(setup)).toMatchObject({ width: 30, edition: 30 });
  });

  test('deleting the database is not blocked', async ({ profile }) => {
    const [a, b] = [await profile.tab(setup), await profile.blankTab()];
    await a.evaluate(() => (window.app.publish(1, 3), window.app.flush()));
    const outcome = await b.evaluate(
      () =>
        new Promise((resolve) => {
          const request = indexedDB.deleteDatabase('headwaters');
          request.onsuccess = request.onblocked = ({ type }: Event) => resolve(type);
        }),
    );
    expect([outcome, (await profile.saved(setup)).edition]).toEqual(['success', 0]);
  });

  describe('with a tab of the first release open', () => {
    const text = readFileSync(new URL('../../persist/fixtures/format-1.json', import.meta.url), 'utf8');
    const versioned = { ...setup, version: 'v7' };

    async function oldTab(profile: Profile) {
      await profile.context.clock.setFixedTime(new Date('2026-01-02T00:00:00Z'));
      const old = await profile.blankTab();
      await old.evaluate((text) => (window.old = window.firstRelease()).save(text), text);
      return old;
    }

    test('its text becomes records, which its later saves leave whole and its reset erases', async ({
      profile,
    }) => {
      const old = await oldTab(profile);
      const page = await profile.tab(versioned);
      await page.evaluate(() => (window.app.container.set(window.app.theme, 'dark'), window.app.flush()));
      expect(await old.evaluate(() => window.old.read())).toBeUndefined();
      expect(await profile.saved(versioned)).toMatchObject({ theme: 'dark', hasSettings: true });
      await old.evaluate((text) => window.old.save(text), text);
      expect(await profile.saved(versioned)).toMatchObject({ theme: 'dark', hasSettings: true });
      await old.evaluate(() => window.old.reset());
      expect(await profile.saved(versioned)).toMatchObject({ theme: 'light', hasSettings: false });
    });

    test('its text outlasts a tab that is killed in the migration', async ({ profile }) => {
      const old = await oldTab(profile);
      const page = await profile.blankTab();
      await stall(page, 10, () => profile.tab(versioned, page).then(flush));
      await page.close();
      expect(await old.evaluate(() => window.old.read())).toBe(text);
      expect(await profile.saved(versioned)).toMatchObject({ hasSettings: true });
    });
  });
});
