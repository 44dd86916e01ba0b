import type { Route } from 'playwright-core';
import { expect } from 'vitest';
import { authorOf, test, titleOf } from './support/fixtures.js';
import { addBook, button, isGreyed, retitle, row, savingMark, titles } from './support/screen.js';

test('a new book can be edited before it is saved, and is grey until both are confirmed', async ({
  visitor,
  backend,
  requests,
}) => {
  const page = await visitor.open('/libraries/1');
  const create = backend.controls.holdRequest('POST /api/books');
  const edit = backend.controls.holdRequest('PATCH /api/books/401');
  await addBook(page, 'A New Leaf', authorOf(6));
  await retitle(page, 'A New Leaf', 'A Newer Leaf');
  const book = row(page, 'A Newer Leaf');
  await expect.poll(() => isGreyed(book)).toBe(true);
  expect(await isGreyed(row(page, titleOf(6))), 'another book by its author').toBe(false);
  await savingMark(page).getByText('Saving 2 changes…').waitFor();
  expect(requests().filter((line) => line.startsWith('PATCH'))).toEqual([]);

  create.release();
  await edit.arrived;
  await expect.poll(() => book.getByRole('link').getAttribute('href')).toBe('/books/401');
  expect(await isGreyed(book)).toBe(true);

  edit.release();
  await expect.poll(() => isGreyed(book)).toBe(false);
  await savingMark(page).waitFor({ state: 'detached' });
  expect(backend.database.row(401).title).toBe('A Newer Leaf');
});

test('a second edit of a book waits for the first, and another book’s does not', async ({
  visitor,
  backend,
  requests,
}) => {
  const page = await visitor.open('/libraries/1');
  const first = backend.controls.holdRequest('PATCH /api/books/1');
  await retitle(page, titleOf(1), 'First');
  await retitle(page, 'First', 'Second');
  await retitle(page, titleOf(6), 'Unrelated');
  await expect.poll(() => backend.database.row(6).title).toBe('Unrelated');
  expect(requests().filter((line) => line === 'PATCH /api/books/1')).toHaveLength(1);

  first.release();
  await savingMark(page).waitFor({ state: 'detached' });
  expect(backend.database.row(1).title).toBe('Second');
  expect((await titles(page))[0]).toBe('Second');
});

test('two choices of latency take turns, and one that is refused gives way with a toast', async ({
  visitor,
  backend,
}) => {
  visitor.expectApiFailures();
  const page = await visitor.open('/');
  const held: Route[] = [];
  await page.route('**/api/controls', (route) =>
    route.request().method() === 'PATCH' ? void held.push(route) : route.continue(),
  );
  const latency = page.getByLabel('Latency');
  await latency.selectOption('0.3 s');
  await latency.selectOption('3 s');
  await savingMark(page).getByText('Saving a change…').waitFor();
  expect(await latency.inputValue()).toBe('3000');
  await expect.poll(() => held.length).toBe(1);

  await held[0]!.continue();
  await expect.poll(() => held.length).toBe(2);
  expect(backend.controls.settings.latency).toBe(300);
  await held[1]!.fulfill({ status: 403, json: { message: 'Too slow.' } });
  expect(await page.getByRole('alert').textContent()).toContain('Could not save the change. Too slow.');
  await expect.poll(() => latency.inputValue()).toBe('300');
});

test('search keeps its rows until the next ones come', async ({ visitor, backend }) => {
  const page = await visitor.open(`/search?query=${encodeURIComponent(titleOf(250))}`);
  await row(page, titleOf(250)).waitFor();
  const before = await titles(page);
  const next = backend.controls.holdReply('GET /api/search');
  await page.getByRole('searchbox').fill(titleOf(30));
  await next.arrived;
  await page.getByText('Searching…').waitFor();
  expect(await titles(page)).toEqual(before);

  next.release();
  await expect.poll(async () => (await titles(page))[0]).toBe(titleOf(30));
  expect(await page.getByText('Searching…').count()).toBe(0);
});

test('a search that fails does not pass off the last one’s rows as its own', async ({ visitor, backend }) => {
  visitor.expectApiFailures();
  const page = await visitor.open(`/search?query=${encodeURIComponent(titleOf(250))}`);
  await row(page, titleOf(250)).waitFor();
  backend.controls.holdRequest('GET /api/search').fail(403, 'Search is closed.');
  await page.getByRole('searchbox').fill(titleOf(30));
  expect(await page.getByRole('alert').textContent()).toContain('Search is closed.');
  expect(await titles(page)).toEqual([]);
});

test('a numbered page stays, under a progress bar, until the next one comes', async ({
  visitor,
  backend,
}) => {
  const page = await visitor.open('/');
  const next = backend.controls.holdReply('GET /api/books?page=2');
  await page.getByRole('link', { name: 'Next page' }).click();
  await next.arrived;
  await page.getByRole('progressbar').waitFor();
  expect((await titles(page))[0]).toBe(titleOf(1));

  next.release();
  await row(page, titleOf(21)).waitFor();
  await page.getByRole('progressbar').waitFor({ state: 'detached' });
});

test('a card fetches its book on hover, and the book’s page then needs no request', async ({
  visitor,
  backend,
  requests,
}) => {
  const page = await visitor.open('/');
  const link = row(page, titleOf(3)).getByRole('link');
  await link.hover();
  await expect.poll(requests).toContain('GET /api/books/3');

  await link.click();
  await page.getByText(backend.database.details(3).summary).waitFor();
  expect(requests().filter((line) => line.startsWith('GET /api/books/'))).toEqual(['GET /api/books/3']);
});

test('a prefetch that fails says nothing, and the book’s page tries again', async ({ visitor, backend }) => {
  visitor.expectApiFailures();
  const page = await visitor.open('/');
  backend.controls.holdRequest('GET /api/books/3').fail(403);
  const link = row(page, titleOf(3)).getByRole('link');
  await Promise.all([page.waitForResponse('**/api/books/3'), link.hover()]);
  await page.getByRole('progressbar').waitFor({ state: 'detached' });
  expect(await page.getByRole('alert').count()).toBe(0);

  await link.click();
  await page.getByText(backend.database.details(3).summary).waitFor();
});

test('Refresh is busy until the books on screen have loaded again', async ({ visitor, backend }) => {
  const page = await visitor.open('/libraries/1');
  await row(page, titleOf(1)).waitFor();
  backend.database.editBook(1, { title: 'Changed Meanwhile' });
  const reload = backend.controls.holdReply('GET /api/libraries/1/books');
  const refresh = button(page, 'Refresh');
  await refresh.click();
  await reload.arrived;
  expect(await refresh.getAttribute('aria-busy')).toBe('true');

  reload.release();
  await expect.poll(() => refresh.getAttribute('aria-busy')).toBe('false');
  expect((await titles(page))[0]).toBe('Changed Meanwhile');
});
