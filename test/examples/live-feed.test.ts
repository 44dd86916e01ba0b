import { getResponse } from 'msw';
import { afterEach, expect, it, vi } from 'vitest';
import { createBackend, generateCatalog } from '../../examples/books/backend/index.js';
import type { LiveEvent } from '../../examples/books/data/types.js';
import { startServer } from '../support/server.js';

afterEach(() => void vi.useRealTimers());

async function listen(seed: number, count: number) {
  const server = startServer({ seed, size: 1, liveInterval: 1 });
  const client = new AbortController();
  const events: LiveEvent[] = [];
  for await (const event of server.api.liveEvents(client.signal)) {
    if (events.push(event) === count) client.abort();
  }
  expect(server.liveFeed.connectionCount).toBe(0);
  server.close();
  return { events, database: server.database };
}

it('sends every kind of change, and the same ones for the same seed', async () => {
  const { events } = await listen(3, 100);
  expect(events[0]).toEqual({ type: 'connected' });
  expect(new Set(events.map(({ type }) => type)).size).toBe(5);
  expect((await listen(3, 100)).events.slice(0, 100)).toEqual(events.slice(0, 100));
});

it('sends what it wrote to the database', async () => {
  const { events, database } = await listen(4, 60);
  const versions = new Map<unknown, number>([[1, 1]]);
  for (const event of events) {
    if ('book' in event) versions.set(event.book.id, event.book.version);
    if (event.type === 'book-removed') versions.delete(event.id);
  }
  expect(versions).toEqual(new Map(database.books.all().map(({ id, version }) => [id, version])));
});

it('has one timer while anyone is connected, and none otherwise', async () => {
  vi.useFakeTimers();
  const { handlers } = createBackend({ catalog: generateCatalog({ size: 5 }) });
  const connect = (signal?: AbortSignal) =>
    getResponse(handlers, new Request('http://books.test/api/events', { signal }));
  await connect(AbortSignal.abort());
  expect(vi.getTimerCount()).toBe(0);

  const first = new AbortController();
  await connect(first.signal);
  const second = await connect();
  expect(second?.headers.get('Content-Type')).toBe('text/event-stream');
  vi.advanceTimersByTime(10_000);
  expect(vi.getTimerCount()).toBe(1);
  first.abort();
  expect(vi.getTimerCount()).toBe(1);
  await second?.body?.cancel();
  expect(vi.getTimerCount()).toBe(0);
});

it('hears an abort that comes after a garbage collection', async () => {
  const { api, liveFeed } = startServer();
  const client = new AbortController();
  await api.liveEvents(client.signal).next();
  await new Promise((resolve) => setTimeout(resolve, 10));
  globalThis.gc!();
  await new Promise((resolve) => setTimeout(resolve, 10));
  client.abort();
  expect(liveFeed.connectionCount).toBe(0);
});

it('leaves no connection behind when the reply to it is failed', async () => {
  const { api, liveFeed, holdReply } = startServer();
  holdReply('GET /api/events').fail(502);
  await expect(api.liveEvents(new AbortController().signal).next()).rejects.toMatchObject({ status: 502 });
  expect(liveFeed.connectionCount).toBe(0);
});

it('fails the client when the server hangs up', async () => {
  const { api, liveFeed } = startServer();
  const events = api.liveEvents(new AbortController().signal);
  await events.next();
  liveFeed.disconnectAll();
  await expect(events.next()).rejects.toThrow('The server closed the live feed.');
});
