import { createContainer, type Override } from 'headwaters';
import { HttpResponse, http } from 'msw';
import { setupServer } from 'msw/node';
import { Subject, of } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { apiBaseUrl, books, homePage, type LiveEvent } from '../../examples/books/data/index.js';
import { startServer } from '../support/server.js';
import { snippetsOf } from './markdown.js';
import { runSnippet } from './run-snippet.js';

function recipe(title: string) {
  return runSnippet(snippetsOf('docs/recipes.md').find(({ heading }) => heading.includes(title))!);
}

/** Untyped, like the providers that a snippet exports. */
function open(...overrides: Override[]): any {
  const container = createContainer({ overrides });
  onTestFinished(() => container.dispose());
  return container;
}

async function openHome(...overrides: Override[]) {
  const server = startServer();
  const container = open(apiBaseUrl.overrideWithValue(server.baseUrl), ...overrides);
  const [first] = (await container.read(homePage(1).future)).items;
  return { server, container, first };
}

test("a detail page shows a list's title at once, and loads without one", async () => {
  const { bookPage } = await recipe('deep link');
  const { server, container, first } = await openHome();
  const fromList = container.listen(bookPage(String(first.id)), () => {});
  expect(fromList.read()).toEqual({ title: first.title });

  const fromLink = open(apiBaseUrl.overrideWithValue(server.baseUrl)).listen(
    bookPage(String(first.id)),
    () => {},
  );
  expect(fromLink.read()).toEqual({});
  const whole = { title: first.title, summary: expect.any(String) };
  await expect.poll(() => [fromList.read(), fromLink.read()], { timeout: 10_000 }).toEqual([whole, whole]);
});

test('a search makes one request for a burst of keystrokes', async () => {
  const { query, results } = await recipe('debounce');
  const { server, container, first } = await openHome();
  container.listen(results, () => {});
  for (let length = 1; length <= first.title.length; length++)
    container.set(query, first.title.slice(0, length));

  expect(await container.read(results.future)).toContainEqual(expect.objectContaining({ id: first.id }));
  expect(server.requests(/search/)).toHaveLength(1);
});

test('the database opens on sign-in and closes on sign-out', async () => {
  const close = vi.fn();
  vi.stubGlobal('openDatabase', (id: string) => ({ notes: () => of([`note of ${id}`]), close }));
  onTestFinished(() => void vi.unstubAllGlobals());
  const { userId, notes, signOut } = await recipe('database');
  const container = open();
  const shown = container.listen(notes, () => {});

  container.set(userId, 'user-1');
  expect(shown.read().value).toEqual(['note of user-1']);
  signOut(container);
  expect(shown.read().value).toEqual([]);
  expect(close).toHaveBeenCalledOnce();
});

test('a new token refetches nothing, and goes with the next request', async () => {
  const sent: unknown[] = [];
  const server = setupServer(
    http.get('https://shop.example/orders', ({ request }) => {
      sent.push(request.headers.get('Authorization'));
      return HttpResponse.json([]);
    }),
  );
  server.listen({ onUnhandledRequest: 'error' });
  onTestFinished(() => server.close());
  const { token, orders } = await recipe('token');
  const container = open();

  for (const value of ['first', 'unused', 'last']) {
    container.set(token, value);
    await container.read(orders.future);
  }
  await container.refresh(orders.future);
  expect(sent).toEqual(['Bearer first', 'Bearer last']);
});

test("invalidating the group refetches all of the object's providers", async () => {
  const { catalogue } = await recipe('one object');
  const { server, container, first } = await openHome();
  const providers = [catalogue.page(2), catalogue.liked, catalogue.byId(first.id)];
  const loadAll = () => Promise.all(providers.map(({ future }) => container.read(future)));
  await loadAll();

  const before = server.requests().length;
  container.invalidate(books);
  await loadAll();
  expect(server.requests()).toHaveLength(before + providers.length);
});

test("a socket's messages reach the lists while the feed is listened to", async () => {
  const { socket, feed } = await recipe('socket');
  const messages = new Subject<LiveEvent>();
  const { container, first } = await openHome(socket.overrideWithValue(messages));
  const subscription = container.listen(feed, () => {});
  const topRow = () => container.read(homePage(1)).value.items[0];

  messages.next({ type: 'book-changed', book: { ...first, title: 'Changed', version: first.version + 1 } });
  expect(topRow().title).toBe('Changed');
  messages.next({ type: 'book-removed', id: first.id });
  expect(topRow().id).not.toBe(first.id);
  subscription.unsubscribe();
  await expect.poll(() => messages.observed).toBe(false);
});
