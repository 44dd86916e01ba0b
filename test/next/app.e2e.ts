import type { Browser } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../e2e/support/chromium.js';
import { startSite } from './site.js';

let site: Awaited<ReturnType<typeof startSite>>;
let browser: Browser;
let readers = 0;
const problems: string[] = [];

beforeAll(async () => {
  site = await startSite();
  browser = await launchChromium();
});
afterAll(async () => {
  site?.close();
  await browser?.close();
});
afterEach(() => expect([...problems.splice(0), ...site.logged.splice(0)]).toEqual([]));

const LIBRARIES = 'browser GET /api/libraries';
const SHELF = 'GET /api/books?page=1';

async function newReader() {
  const name = `reader-${++readers}-`;
  const account = site.accountOf(name);
  const context = await browser.newContext({ baseURL: site.url });
  onTestFinished(() => context.close());
  await context.addCookies([{ name: 'reader', value: name, url: site.url }]);
  const page = await context.newPage();
  page.setDefaultTimeout(120_000);
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  const id = account.database.books.all().sort((a, b) => a.ranks.catalog - b.ranks.catalog)[0]!.id;
  const shown = (selector: string) => page.locator(`${selector}:visible`);
  const heart = shown('main button').first();
  return {
    ...account,
    name,
    page,
    id,
    shown,
    heart,
    rename: (title: string) => account.database.editBook(String(id), { title }),
    sees: (text: string) => page.getByText(text, { exact: true }).filter({ visible: true }).waitFor(),
    /** The header's own load starts when the page hydrates. */
    hydrated: () => page.getByText(/^\d+ libraries$/).waitFor(),
    /** Only a part that has hydrated answers, so all of its requests have been made by then. */
    async toggleLike() {
      const wanted = String((await heart.getAttribute('aria-pressed')) === 'false');
      await Promise.all([page.waitForResponse(/\/like$/), heart.click()]);
      await page.getByText('Saved', { exact: true }).waitFor();
      expect(await heart.getAttribute('aria-pressed')).toBe(wanted);
      return wanted;
    },
    reads: () => account.requests.filter((line) => line.includes('GET')).sort(),
  };
}

test('the build makes no request', () => {
  expect(site.askedByBuild).toEqual([]);
});

test('the list is in the HTML, and is fetched once', async () => {
  const { page, rename, hydrated, toggleLike, reads } = await newReader();
  rename('Prefetched');
  expect(await (await page.goto('/'))!.text()).toContain('>Prefetched</a>');
  await hydrated();
  await toggleLike();
  expect(reads()).toEqual([LIBRARIES, `server ${SHELF}`]);
});

test('a detail streams into a page that has hydrated, stays text, and is fetched once', async () => {
  const { page, id, controls, rename, sees, hydrated, toggleLike, reads } = await newReader();
  const title = '</script><!-- <script>throw new Error("ran")</script> $& 𝒜';
  rename(title);
  const hold = controls.holdReply(`GET /api/books/${id}`);
  await page.goto(`/books/${id}`, { waitUntil: 'commit' });
  await sees('Loading the book…');
  await hydrated();
  hold.release();
  await sees(title);
  await toggleLike();
  expect(reads()).toEqual([LIBRARIES, `server GET /api/books/${id}`]);
});

test('a like lasts through navigation, refresh and Back, and a refresh brings what is new', async () => {
  const reader = await newReader();
  const { page, id, database, shown, heart, rename, sees, hydrated, toggleLike, reads } = reader;
  const refresh = () => page.getByRole('button', { name: 'Refresh' }).click();
  await page.goto('/');
  await hydrated();
  const liked = await toggleLike();

  rename('Second');
  database.createBook({ title: 'A new row', authorId: database.authors.all()[0]!.id, libraryId: 1 });
  await refresh();
  await sees('Second');
  await sees('A new row');
  await page.getByRole('link', { name: 'Second' }).click();
  await shown('article').waitFor();
  expect(await heart.getAttribute('aria-pressed')).toBe(liked);
  const unliked = await toggleLike();

  await page.goBack();
  await shown('ul').waitFor();
  const row = shown('li').filter({ hasText: 'Second' });
  expect(await row.getByRole('button').getAttribute('aria-pressed')).toBe(unliked);
  // The browser had written the row that the refresh disagreed with, so it loaded the list once.
  expect(reads()).toEqual([
    `browser GET /api/books/${id}`,
    `browser ${SHELF}`,
    LIBRARIES,
    `server ${SHELF}`,
    `server ${SHELF}`,
  ]);
});

test('a navigation to the list takes its snapshot, with no request from the browser', async () => {
  const { page, id, shown, heart, hydrated, toggleLike, reads } = await newReader();
  await page.goto(`/books/${id}`);
  await hydrated();
  const liked = await toggleLike();
  await page.getByRole('link', { name: 'All books' }).click();
  await shown('ul').waitFor();
  expect(await heart.getAttribute('aria-pressed')).toBe(liked);
  expect(reads()).toEqual([LIBRARIES, `server GET /api/books/${id}`, `server ${SHELF}`]);
});

test('twenty readers whose renders overlap share nothing', async () => {
  const all = [];
  for (let count = 0; count < 20; count++) {
    const reader = await newReader();
    const [path, request] = count % 2 ? ['/', SHELF] : [`/books/${reader.id}`, `GET /api/books/${reader.id}`];
    reader.rename(`Book of ${reader.name}`);
    const hold = reader.controls.holdReply(request);
    const response = (await reader.page.goto(path, { waitUntil: 'commit' }))!;
    await hold.arrived;
    all.push({ ...reader, hold, request, response });
  }
  for (const { hold } of all.reverse()) hold.release();
  for (const { name, response, request, sees, hydrated, toggleLike, reads } of all) {
    await sees(`Book of ${name}`);
    await hydrated();
    await toggleLike();
    expect(new Set((await response.text()).match(/reader-\d+-/g))).toEqual(new Set([name]));
    expect(reads()).toEqual([LIBRARIES, `server ${request}`]);
  }
}, 900_000);
