/* eslint-disable no-empty-pattern -- Vitest reads a fixture's needs from its pattern, so even none needs one. */
import { fileURLToPath } from 'node:url';
import type { HttpHandler } from 'msw';
import type { Browser } from 'playwright-core';
import { test as base, expect } from 'vitest';
import { createBackend, generateCatalog, type Backend } from '../../../examples/books/backend/index.js';
import { serve } from '../../../examples/books/server/serve.js';
import { launchChromium } from './chromium.js';
import { Visitor } from './visitor.js';

/** Ids 1 to 400. Library 1 has 1, 6, 11 and so on; the favourites are 5, 14, 23 and so on. */
const catalog = generateCatalog({ size: 400 });

/** The library's entries that the app imports. The main one is last, as its name is the start of the others'. */
const alias = Object.fromEntries(
  ['/react', '/persist', '/offline', '/devtools', ''].map((path) => [
    `headwaters${path}`,
    fileURLToPath(new URL(`../../../src${path}/index.ts`, import.meta.url)),
  ]),
);

export const titleOf = (id: number) => catalog[id - 1]!.title;
export const authorOf = (id: number) => catalog[id - 1]!.author.name;

interface Fixtures {
  browser: Browser;
  server: { url: string; handlers: HttpHandler[] };
  backend: Backend;
  /** The requests that have reached this test's backend, as in 'GET /api/books/1'. */
  requests: () => string[];
  visitor: Visitor;
}

/** Each test has a fresh backend and browser profile, and fails if its pages complain. */
export const test = base.extend<Fixtures>({
  browser: [
    async ({}, use) => {
      const browser = await launchChromium();
      await use(browser);
      await browser.close();
    },
    { scope: 'worker' },
  ],
  server: [
    async ({}, use) => {
      const server = { url: '', handlers: [] };
      // A saved file must not reload a page under test, nor these tests disturb a running `npm start`.
      const cacheDir = fileURLToPath(new URL('../../../node_modules/.vite-e2e', import.meta.url));
      // Each test starts with an empty cache, and would fetch the library as hundreds of files.
      const optimizeDeps = { include: Object.keys(alias), force: true };
      const vite = { cacheDir, optimizeDeps, resolve: { alias }, server: { watch: { ignored: () => true } } };
      const { url, close } = await serve({ port: 0, handlers: () => server.handlers, vite });
      server.url = url;
      await use(server);
      await close();
    },
    { scope: 'worker' },
  ],
  backend: async ({ server }, use) => {
    const backend = createBackend({ catalog });
    server.handlers = backend.handlers;
    await use(backend);
    backend.close();
  },
  requests: ({ backend }, use) => use(() => backend.controls.log.map(({ line }) => line)),
  visitor: async ({ browser, server, backend: _ }, use) => {
    const context = await browser.newContext({ baseURL: server.url, viewport: { width: 1360, height: 900 } });
    context.setDefaultTimeout(60_000);
    const visitor = new Visitor(context, server.url);
    await use(visitor);
    await context.close();
    expect(visitor.complaints).toEqual([]);
  },
});
