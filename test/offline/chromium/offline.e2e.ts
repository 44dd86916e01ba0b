// Real tabs, real storages, real Web Locks and HTTP, with the network switched off.
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launchChromium } from '../../e2e/support/chromium.js';
import type { App } from '../support/notes-app.js';
import { visit } from './site.js';

/** In the page. */
declare const app: App;

let browser: Browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser.close());

describe.each(['IndexedDB', 'localStorage'])('with %s', (storage) => {
  async function offline() {
    const site = await visit(browser, storage);
    const tab = await site.open();
    await site.setOffline(true);
    await expect.poll(() => tab.page.evaluate(() => navigator.onLine)).toBe(false);
    return { site, tab, page: tab.page };
  }

  test('a creation, its edit and its child survive a reload, and apply once with the real id', async () => {
    const { site, tab, page } = await offline();
    await page.evaluate(async () => {
      const { noteId } = app.add('parent');
      app.edit(noteId, 'renamed');
      await app.add('child', noteId).saved;
    });
    await page.reload();
    await expect.poll(tab.texts).toEqual(['A', 'B', 'renamed', 'child']);
    expect(site.requests).toEqual([]);

    await site.setOffline(false);
    await expect.poll(tab.statuses).toEqual([]);
    expect(site.sent()).toEqual(['add parent', 'edit n1 renamed', 'add child n1']);
    expect(await page.evaluate(() => [app.rows(), app.errors])).toEqual([site.server.notesOf('ann'), []]);
  });

  test('five edits and a reload in one task stay in order through two 503s', async () => {
    const { site, tab, page } = await offline();
    const reloaded = page.waitForEvent('load');
    await page.evaluate(() => {
      for (const text of '12345') app.edit('a', text);
      location.reload();
    });
    await reloaded;
    await expect.poll(tab.texts).toEqual(['5', 'B']);
    site.fates.push(503, 503);
    await site.setOffline(false);
    await expect.poll(site.sent).toEqual([...'1112345'].map((text) => `edit a ${text}`));
  });

  test("two tabs show each other's edits, close, and two new ones send each once", async () => {
    const { site, tab, page } = await offline();
    await page.evaluate(() => app.edit('a', 'from first').saved);
    const second = await site.open();
    await second.page.evaluate(() => app.edit('b', 'from second').saved);
    const like = () => Promise.all(Array.from({ length: 20 }, () => app.like('a').saved));
    await Promise.all([tab, second].map((each) => each.page.evaluate(like)));
    for (const each of [tab, second]) {
      await expect.poll(each.texts).toEqual(['from first', 'from second']);
      await expect.poll(() => each.page.evaluate(() => app.rows()[0]!.likes)).toBe(40);
    }
    await Promise.all([page.close(), second.page.close()]);

    const later = [await site.open(), await site.open()];
    await site.setOffline(false);
    for (const each of later) {
      await expect.poll(each.statuses).toEqual([]);
      await expect.poll(() => each.page.evaluate(() => app.rows())).toEqual(site.server.notesOf('ann'));
    }
    expect([site.requests.length, site.applied().length]).toEqual([42, 42]);
  });

  test('a tab finishes, with no reload, when the sender crashes in mid-request', async () => {
    const site = await visit(browser, storage);
    const [first, second] = [await site.open(), await site.open()];
    site.fates.push('reply waits');
    await first.page.evaluate(() => app.edit(app.add('parent').noteId, 'renamed').saved);
    await expect.poll(site.applied).toEqual(['add parent']);
    await expect.poll(second.statuses).toEqual(['add sending', 'edit waiting']);

    await first.crash();
    await expect.poll(second.statuses).toEqual([]);
    expect(site.applied()).toEqual(['add parent', 'edit n1 renamed']);
    expect(site.requests[1]!.key).toBe(site.requests[0]!.key);
    await expect.poll(second.texts).toEqual(['A', 'B', 'renamed']);
  });

  test('a lost answer and a reload in mid-request apply each like once, and never show more', async () => {
    const site = await visit(browser, storage);
    const tab = await site.open();
    site.fates.push('reply lost', 'reply waits');
    await tab.page.evaluate(() => Promise.all([app.like('a').saved, app.like('a').saved]));
    await expect.poll(() => site.requests.length).toBe(2);
    await tab.page.reload();
    await expect.poll(site.applied).toEqual(['like a', 'like a']);
    await expect.poll(tab.statuses).toEqual([]);
    expect(await tab.page.evaluate(() => [...new Set(app.history.map((rows) => rows[0]!.likes))])).toEqual([
      2,
    ]);
  });

  test('a refused creation stays listed with its dependant, and an unknown write is kept', async () => {
    const { site, page } = await offline();
    await page.evaluate(() => {
      app.edit(app.add('bad').noteId, 'renamed');
      app.like('b');
      return app.edit('b', 'other').saved;
    });
    await page.close();
    await site.setOffline(false);
    const next = await site.open('lacks=like');
    await expect.poll(next.statuses).toEqual(['add failed', 'edit failed', 'like unknown']);
    expect([await next.texts(), site.sent().sort()]).toEqual([
      ['A', 'other'],
      ['add bad', 'edit b other'],
    ]);
  });

  test('after a sign-out in another tab, nothing is shown to or sent as the next user', async () => {
    const { site, tab, page } = await offline();
    await page.evaluate(() => app.edit('a', 'secret').saved);
    const second = await site.open();
    await site.signIn('bob');
    await second.page.evaluate(() => app.container.reset());
    await expect.poll(tab.statuses).toEqual([]);
    expect(await tab.texts()).toEqual(['A', 'B']);

    await site.setOffline(false);
    await second.page.evaluate(() => app.edit('b', "bob's").done);
    await site.signIn('ann');
    const again = await site.open();
    await again.page.evaluate(() => app.edit('a', "ann's").done);
    expect(site.sent()).toEqual(["edit b bob's", "edit a ann's"]);
  });

  test.each([false, true])('the old value never shows under a fast refetch (reload: %s)', async (reloads) => {
    const { site, tab, page } = await offline();
    await page.evaluate(() => {
      app.history.length = 0;
      return app.edit('a', 'new').saved;
    });
    site.fates.push('request waits', 'request waits');
    site.server.notesOf('ann')[1]!.text = 'fetched';
    await site.setOffline(false);
    await expect.poll(() => site.requests.length).toBe(1);
    if (reloads) await page.reload();
    await expect.poll(tab.texts).toEqual(['new', 'fetched']);
    await expect.poll(() => site.requests.length).toBe(reloads ? 2 : 1);
    site.release();
    await expect.poll(tab.statuses).toEqual([]);
    expect(await page.evaluate(() => [...new Set(app.history.map((rows) => rows[0]!.text))])).toEqual([
      'new',
    ]);
  });
});
