// With `fetch`, fake-indexeddb and the platform's own BroadcastChannel, and with no page or Web Locks.
import 'fake-indexeddb/auto';
import { createContainer, settled } from 'headwaters';
import { outbox, queuedMutation, queuedWrites } from 'headwaters/offline';
import { indexedDbStorage } from 'headwaters/persist';
import { HttpResponse, http } from 'msw';
import { setupServer } from 'msw/node';
import { expect, onTestFinished, test } from 'vitest';

const ADDRESS = 'http://notes.test/notes';

const post = queuedMutation('post', {
  async send({ idempotencyKey, signal }, body: string) {
    const response = await fetch(ADDRESS, {
      method: 'POST',
      headers: { 'Idempotency-Key': idempotencyKey },
      body,
      signal,
    });
    if (!response.ok) throw response;
    return response.text();
  },
});

function serve(...replies: Response[]) {
  const keys: unknown[] = [];
  const server = setupServer(
    http.post(ADDRESS, ({ request }) => replies[keys.push(request.headers.get('Idempotency-Key')) - 1]),
  );
  server.listen({ onUnhandledRequest: 'error' });
  onTestFinished(() => server.close());
  return keys;
}

function start(key: string) {
  const container = createContainer();
  onTestFinished(() => container.dispose());
  return { container, box: outbox(container, { storage: indexedDbStorage(), mutations: [post], key }) };
}

test('a network error and a thrown 409 are retried with one key', async () => {
  const keys = serve(
    HttpResponse.error(),
    new HttpResponse(null, { status: 409 }),
    HttpResponse.text('saved'),
  );
  const { container } = start('retries');
  expect(await post.enqueue(container, 'text').done).toBe('saved');
  expect(keys).toEqual(Array(3).fill(expect.stringMatching(/^[\da-f-]{36}$/)));
  expect(new Set(keys).size).toBe(1);
});

test('a write that was saved before dispose is sent by the next container, and its refusal is listed', async () => {
  serve(new HttpResponse(null, { status: 403 }));
  const first = start('refusal');
  first.box.pause();
  await post.enqueue(first.container, 'text').saved;
  first.container.dispose();

  const { container } = start('refusal');
  await settled(container);
  expect(container.read(queuedWrites)).toMatchObject([
    { args: 'text', status: 'failed', error: { status: 403 } },
  ]);
});
