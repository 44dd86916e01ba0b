import { describe, expect, it, vi } from 'vitest';
import { startServer } from '../support/server.js';

describe('settings', () => {
  it('delays a reply, but not the write', async () => {
    const { call, controls, database } = startServer({ latency: 60_000 });
    const client = new AbortController();
    const reply = call('PUT /api/books/1/like', { signal: client.signal });
    await vi.waitFor(() => expect(database.row(1).isFavorite).toBe(true));
    expect(controls.log).toEqual([{ line: 'PUT /api/books/1/like', status: 'pending' }]);
    client.abort();
    await expect(reply).rejects.toMatchObject({ name: 'AbortError' });
    expect(controls.log[0]?.status).toBe('aborted');
  });

  it('fails requests without writing, while the controls still answer', async () => {
    const { call, database } = startServer();
    await call('PATCH /api/controls', { body: { failureRate: 1, latency: 5 } });
    await expect(call('PUT /api/books/1/like')).rejects.toMatchObject({ status: 503 });
    expect(database.row(1).version).toBe(1);
    const settings = await call('PATCH /api/controls', { body: { failureRate: 0 } });
    expect(settings).toMatchObject({ failureRate: 0, latency: 5, requestCount: 1 });
    expect(await call('PUT /api/books/1/like')).toMatchObject({ version: 2 });
  });

  it('fails the same requests for the same seed', async () => {
    const statuses = async (seed: number) => {
      const server = startServer({ seed, failureRate: 0.5 });
      for (let count = 0; count < 12; count++) await server.call('GET /api/libraries').catch(() => {});
      server.close();
      return server.controls.log.map(({ status }) => status);
    };
    const first = await statuses(7);
    expect(new Set(first)).toEqual(new Set([200, 503]));
    expect(await statuses(7)).toEqual(first);
    expect(await statuses(8)).not.toEqual(first);
  });

  it('refuses a setting out of range, in code and over HTTP', async () => {
    const { call, controls } = startServer();
    expect(() => controls.set({ failureRate: 2 })).toThrow('failureRate must be a number from 0 to 1.');
    await expect(call('PATCH /api/controls', { body: { latency: -1 } })).rejects.toMatchObject({
      status: 422,
    });
  });
});

it('logs requests, and clears the log over HTTP', async () => {
  const { call, requests } = startServer();
  await call('GET /api/books?page=2&limit=5');
  await call('DELETE /api/books/1');
  expect(requests('GET /api/books?page=2')).toEqual(['GET /api/books?page=2&limit=5']);
  expect(requests('GET /api/books?page=1')).toEqual([]);
  expect(await call('GET /api/controls/log')).toMatchObject([{ status: 200 }, { status: 204 }]);
  await call('DELETE /api/controls/log');
  expect(requests()).toEqual([]);
});

describe('holding by hand', () => {
  it('lets a held reply go stale, and holds one request only', async () => {
    const { call, holdReply } = startServer();
    const hold = holdReply('GET /api/books/1');
    const late = call('GET /api/books/1');
    await hold.arrived;
    await call('PUT /api/books/1/like');
    expect(await call('GET /api/books/1')).toMatchObject({ isFavorite: true });
    hold.release();
    expect(await late).toMatchObject({ isFavorite: false });
  });

  it('applies held requests in the order of their release', async () => {
    const { call, holdRequest, database } = startServer();
    const [first, second] = [holdRequest(/^PATCH/), holdRequest(/^PATCH/)];
    const firstReply = call('PATCH /api/books/1', { body: { title: 'First' } });
    await first.arrived;
    second.release();
    await call('PATCH /api/books/1', { body: { title: 'Second' } });
    first.release();
    await firstReply;
    expect(database.row(1)).toMatchObject({ title: 'First', version: 3 });
  });

  it('refuses a request without writing, or loses the reply to a write', async () => {
    const { call, failNext, holdReply, database } = startServer();
    failNext('PUT /api/books/1/like', 403, 'No.');
    await expect(call('PUT /api/books/1/like')).rejects.toMatchObject({ status: 403, message: 'No.' });
    expect(database.row(1).isFavorite).toBe(false);

    holdReply('PUT /api/books/1/like').disconnect();
    await expect(call('PUT /api/books/1/like')).rejects.toThrow(TypeError);
    expect(database.row(1).isFavorite).toBe(true);
  });
});
