import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { Browser } from 'playwright-core';
import { preview, type PreviewServer } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../../../test/e2e/support/chromium.js';
import { createBackend, generateCatalog, type Backend } from '../../books/backend/index.js';
import { apiMiddleware } from '../../books/server/api-middleware.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const catalog = generateCatalog({ size: 100 });
let backend: Backend;
let browser: Browser;
let server: PreviewServer;

beforeAll(async () => {
  const env = { ...process.env, NODE_ENV: 'production', VITEST: undefined };
  await promisify(execFile)('npx', ['--no', '--', 'vite', 'build', root], { cwd: `${root}/../..`, env });
  const api = apiMiddleware(() => backend.handlers);
  server = await preview({
    root,
    configFile: false,
    build: { outDir: 'dist/screens' },
    preview: { port: 0 },
    plugins: [{ name: 'books-api', configurePreviewServer: ({ middlewares }) => void middlewares.use(api) }],
  });
  browser = await launchChromium();
});

afterAll(() => Promise.all([browser?.close(), server?.close()]));

describe.each(['vue', 'svelte', 'angular'])('the books screen in %s', (framework) => {
  /** Opens the screen, and the detail of the first book that is not liked. */
  async function open() {
    backend = createBackend({ catalog });
    const page = await browser.newPage();
    const complaints: unknown[] = [];
    page.on('pageerror', (error) => complaints.push(error));
    onTestFinished(async () => {
      await page.close();
      backend.close();
      expect(complaints).toEqual([]);
    });
    await page.goto(`${server.resolvedUrls!.local[0]}${framework}/`);
    const region = (name: string) => page.getByRole('region', { name });
    const [list, detail, favourites] = [region('Books'), region('Detail'), region('Favourites')];
    const label = (await list.locator('[aria-pressed=false]').first().getAttribute('aria-label'))!;
    await favourites.getByRole('listitem').first().waitFor();
    await list.getByRole('button', { name: label.replace('Like ', ''), exact: true }).click();
    const likes = async () => Number(/(\d+) likes/.exec(await detail.getByText(/\d+ likes/).innerText())![1]);
    const heart = { name: label, exact: true };
    return {
      list,
      likes,
      likesBefore: await likes(),
      like: () => list.getByRole('button', heart).click(),
      isFavourite: () => favourites.getByRole('button', heart).isVisible(),
    };
  }

  test('a like in the list shows in the detail and the favourites, with no further load', async () => {
    const { like, likes, likesBefore, isFavourite } = await open();
    expect(await isFavourite()).toBe(false);
    await like();
    await expect.poll(likes).toBe(likesBefore + 1);
    await expect.poll(isFavourite).toBe(true);
    await expect
      .poll(() => backend.controls.log.map(({ line, status }) => `${line.split(' ')[0]} ${status}`))
      .toEqual(['GET 200', 'GET 200', 'GET 200', 'PUT 200']);
  });

  test('a refused like shows at once, and is then taken back everywhere', async () => {
    const { list, like, likes, likesBefore, isFavourite } = await open();
    const request = backend.controls.holdRequest(/^PUT /);
    await like();
    await expect.poll(likes).toBe(likesBefore + 1);
    await expect.poll(isFavourite).toBe(true);
    await request.arrived;
    request.fail(403);
    await list.getByRole('alert').waitFor();
    expect([await likes(), await isFavourite()]).toEqual([likesBefore, false]);
  });

  test('the rows stay while the next page loads', async () => {
    const { list } = await open();
    const rows = () => list.getByRole('listitem').allInnerTexts();
    const before = await rows();
    const request = backend.controls.holdRequest(/page=2/);
    await list.getByRole('button', { name: 'Next', exact: true }).click();
    await list.locator('[aria-busy=true]').waitFor();
    expect(await rows()).toEqual(before);
    await request.arrived;
    request.release();
    await list.locator('[aria-busy=false]').waitFor();
    expect((await rows())[0]).not.toBe(before[0]);
  });
});
