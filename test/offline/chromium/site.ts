// The notes server over HTTP, and a profile of Chromium whose tabs use it.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import type { Browser } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import type { App } from '../support/notes-app.js';
import { NotesServer, describeCommand, type Request } from '../support/notes-server.js';

/** In the page. */
declare const app: App;

type Fate = number | 'reply lost' | 'request waits' | 'reply waits';

const entryPoints = [fileURLToPath(new URL('page.ts', import.meta.url))];
const script = buildSync({ entryPoints, bundle: true, write: false }).outputFiles[0]!.text;

async function serve() {
  const server = new NotesServer();
  const requests: Request[] = [];
  const fates: Fate[] = [];
  const waiting: (() => void)[] = [];
  const wait = () => new Promise<void>((resolve) => waiting.push(resolve));

  const http = createServer(async (incoming, outgoing) => {
    const user = /user=(\w+)/.exec(incoming.headers.cookie ?? '')?.[1] ?? 'nobody';
    // Chromium repeats by itself a request that fails on a connection which it has used before.
    const reply = (status: number, body: unknown) =>
      outgoing.writeHead(status, { Connection: 'close' }).end(JSON.stringify(body));
    if (incoming.method === 'GET') return reply(200, server.notesOf(user));
    const body = await text(incoming).catch(() => '');
    if (!body) return;
    const request = { user, key: String(incoming.headers['idempotency-key']), command: JSON.parse(body) };
    requests.push(request);
    const fate = fates.shift();
    if (typeof fate === 'number') return reply(fate, {});
    if (fate === 'request waits') await wait();
    const { status, note } = server.handle(request);
    if (fate === 'reply waits') await wait();
    return fate === 'reply lost' ? outgoing.destroy() : reply(status, note);
  });
  await new Promise<void>((resolve) => http.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void http.close().closeAllConnections());
  return {
    ...{ server, requests, fates },
    origin: `http://127.0.0.1:${(http.address() as AddressInfo).port}`,
    sent: () => requests.map(({ command }) => describeCommand(command)),
    applied: () => server.applied.map(({ command }) => describeCommand(command)),
    release: () => waiting.splice(0).forEach((proceed) => proceed()),
  };
}

export async function visit(browser: Browser, storage: string) {
  const site = await serve();
  const context = await browser.newContext();
  const thrown: Error[] = [];
  context.on('weberror', (error) => thrown.push(error.error()));
  onTestFinished(async () => {
    await context.close();
    expect(thrown).toEqual([]);
  });
  // As a service worker would, so that the page opens with the network off.
  await context.route(/\/notes\?/, (route) =>
    route.fulfill({ contentType: 'text/html', body: '<!doctype html><script src="/app.js"></script>' }),
  );
  await context.route('**/app.js', (route) =>
    route.fulfill({ contentType: 'text/javascript', body: script }),
  );
  const signIn = (user: string) => context.addCookies([{ name: 'user', value: user, url: site.origin }]);
  await signIn('ann');

  async function open(query = '') {
    const page = await context.newPage();
    const texts = () => page.evaluate(() => app.texts());
    await page.goto(`${site.origin}/notes?storage=${storage}&${query}`);
    await expect.poll(texts).not.toEqual([]);
    return {
      page,
      texts,
      statuses: () => page.evaluate(() => app.statuses()),
      /** Ends its process, with no event. */
      async crash() {
        const crashed = page.waitForEvent('crash');
        (await context.newCDPSession(page)).send('Page.crash').catch(() => {});
        await crashed;
      },
    };
  }

  return { ...site, open, signIn, setOffline: (isOffline: boolean) => context.setOffline(isOffline) };
}
