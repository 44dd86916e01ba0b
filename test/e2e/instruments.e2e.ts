import { expect } from 'vitest';
import { test, titleOf } from './support/fixtures.js';
import { button, expectLike, heading, likeButton, row, submitDialog } from './support/screen.js';

test('the controls set the server’s latency and failure rate', async ({ visitor, backend }) => {
  visitor.expectApiFailures();
  const page = await visitor.open('/');
  await row(page, titleOf(1)).waitFor();
  await page.getByLabel('Latency').selectOption('0.3 s');
  await page.getByLabel('Failure rate').selectOption('100%');
  await expect.poll(() => backend.controls.settings).toMatchObject({ latency: 300, failureRate: 1 });

  await likeButton(row(page, titleOf(1))).click();
  expect(await page.getByRole('alert').textContent()).toContain('The server is having trouble.');
});

test('the counter agrees with the server, for reads, writes and empty replies', async ({
  visitor,
  requests,
}) => {
  const page = await visitor.open('/books/1');
  await likeButton(page).click();
  await button(page, /^Delete/).click();
  await submitDialog(page, 'Delete');
  await row(page, titleOf(6)).waitFor();

  await expect.poll(requests).toContain('DELETE /api/books/1');
  await expect
    .poll(async () => Number(await page.getByLabel('Requests').textContent()) - requests().length)
    .toBe(0);
});

test('the live feed brings other people’s changes, and hangs up when switched off', async ({
  visitor,
  backend,
}) => {
  const { controls, database, liveFeed } = backend;
  controls.set({ liveInterval: 3_600_000 });
  const page = await visitor.open('/books/1');
  await heading(page, titleOf(1)).waitFor();
  await page.getByRole('switch', { name: 'Live feed' }).check();
  await page.getByText('Listening for other readers').waitFor();

  const book = database.addLike(1);
  liveFeed.publish({ type: 'book-changed', book });
  await expectLike(page, { isLiked: false, likes: book.likes });
  liveFeed.publish({ type: 'book-removed', id: 1 });
  await heading(page, 'This book is not in the catalogue').waitFor();

  expect(liveFeed.connectionCount).toBe(1);
  await page.getByRole('switch', { name: 'Live feed' }).uncheck();
  await expect.poll(() => liveFeed.connectionCount).toBe(0);
});

test('the inspector is fetched only when asked for, lists the providers, and closes', async ({ visitor }) => {
  const fetched: string[] = [];
  visitor.context.on('request', (request) => fetched.push(request.url()));
  const page = await visitor.open('/');
  await row(page, titleOf(1)).waitFor();
  expect(fetched.filter((url) => url.includes('devtools'))).toEqual([]);

  const toggle = page.getByRole('button', { name: 'Inspector', exact: true });
  await toggle.click();
  await page.getByText('homePage(1)').filter({ visible: true }).first().waitFor();
  expect(fetched.some((url) => url.includes('devtools'))).toBe(true);
  await toggle.click();
  await expect.poll(() => page.getByText('homePage(1)').count()).toBe(0);
});
