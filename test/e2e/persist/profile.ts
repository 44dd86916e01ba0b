/* eslint-disable no-empty-pattern -- Vitest reads a fixture's needs from its pattern, so even none needs one. */
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import type { Browser, BrowserContext, Page } from 'playwright-core';
import { test as base, expect } from 'vitest';
import { launchChromium } from '../support/chromium.js';
import type { Setup } from './page.js';

/** The tabs of one browser profile. */
export class Profile {
  readonly errors: string[] = [];

  constructor(
    readonly context: BrowserContext,
    readonly url: string,
  ) {}

  async blankTab() {
    const page = await this.context.newPage();
    page.on('pageerror', (error) => this.errors.push(String(error)));
    await page.goto(this.url);
    return page;
  }

  async tab(setup: Setup, page?: Page) {
    page ??= await this.blankTab();
    await page.evaluate((setup) => (window.app = window.start(setup)).restored, setup);
    return page;
  }

  /** What a new tab finds. */
  async saved(setup: Setup) {
    const page = await this.tab(setup);
    const { errors, ...found } = await page.evaluate(() => {
      const { container, theme, width, edition, settings, rows, errors, stop } = window.app;
      const found = {
        theme: container.read(theme),
        width: container.read(width),
        edition: container.read(edition),
        hasSettings: !!container.read(settings),
        count: rows()?.length,
        first: rows()?.[0],
        editions: [...new Set(rows()?.map((row) => row.edition))],
      };
      stop();
      return { ...found, errors };
    });
    this.errors.push(...errors);
    await page.close();
    return found;
  }
}

async function serve() {
  const entry = fileURLToPath(new URL('page.ts', import.meta.url));
  const define = { 'process.env.NODE_ENV': '"production"' };
  const { outputFiles } = await build({ entryPoints: [entry], bundle: true, write: false, define });
  const server = createServer(({ url }, response) => {
    const isScript = url === '/page.js';
    response.setHeader('content-type', isScript ? 'text/javascript' : 'text/html');
    response.end(isScript ? outputFiles[0]!.text : '<!doctype html><script src="/page.js"></script>');
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return server;
}

/** Each test has a fresh profile, and fails if a page throws or a new tab reports an error. */
export const test = base.extend<{ site: { browser: Browser; url: string }; profile: Profile }>({
  site: [
    async ({}, use) => {
      const [browser, server] = await Promise.all([launchChromium(), serve()]);
      await use({ browser, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` });
      await browser.close();
      server.close();
    },
    { scope: 'file' },
  ],
  profile: async ({ site }, use) => {
    const profile = new Profile(await site.browser.newContext(), site.url);
    await use(profile);
    await profile.context.close();
    expect(profile.errors).toEqual([]);
  },
});
