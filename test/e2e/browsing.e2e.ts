import { expect } from 'vitest';
import { test, titleOf } from './support/fixtures.js';
import { button, heading, profile, row, titles } from './support/screen.js';

test('numbered pages have addresses, and a page seen before needs no request', async ({
  visitor,
  requests,
}) => {
  const page = await visitor.open('/');
  await page.getByRole('link', { name: 'Next page' }).click();
  await row(page, titleOf(21)).waitFor();
  expect(page.url()).toMatch(/\?page=2$/);

  await page.getByRole('link', { name: 'Page 1', exact: true }).click();
  await row(page, titleOf(1)).waitFor();
  expect(requests()).toEqual(['GET /api/books?page=1&limit=20', 'GET /api/books?page=2&limit=20']);
});

test('a deep link loads the book and no list', async ({ visitor, backend, requests }) => {
  const page = await visitor.open('/books/333');
  await heading(page, titleOf(333)).waitFor();
  await page.getByText(backend.database.details(333).summary).waitFor();
  expect(await page.title()).toBe(`${titleOf(333)} · Flyleaf`);
  expect(requests().filter((line) => line.includes('books'))).toEqual(['GET /api/books/333']);
});

test('a book’s page shows the list’s snippet while the rest loads', async ({ visitor, backend }) => {
  const { summary } = backend.database.details(3);
  const details = backend.controls.holdReply('GET /api/books/3');
  const page = await visitor.open('/');
  await row(page, titleOf(3)).getByRole('link').click();
  await heading(page, titleOf(3)).waitFor();
  expect(await profile(page).getByRole('status', { name: 'Loading' }).count()).toBe(1);

  details.release();
  await page.getByText(summary).waitFor();
});

test.for([
  ['/books/9999', 'This book is not in the catalogue'],
  ['/libraries/99', 'There is no such page'],
  ['/nowhere', 'There is no such page'],
  ['/?page=500', 'No books on this page'],
] as const)('%s says what is missing and offers a way back', async ([path, message], { visitor }) => {
  visitor.expectApiFailures();
  const page = await visitor.open(path);
  await heading(page, message).waitFor();
  await page.getByRole('main').getByRole('link').click();
  await expect.poll(() => titles(page)).toContain(titleOf(1));
});

test('search follows the typing, and keeps the query in the address as text', async ({ visitor }) => {
  const page = await visitor.open('/search');
  const field = page.getByRole('searchbox');
  await field.pressSequentially(titleOf(250));
  await expect.poll(async () => (await titles(page))[0]).toBe(titleOf(250));
  expect(await field.inputValue()).toBe(titleOf(250));

  const odd = '<b>50% & more?</b> #1';
  await field.fill(odd);
  await heading(page, `Nothing matches “${odd}”`).waitFor();
  await page.reload();
  expect(await field.inputValue()).toBe(odd);
});

test('a list that fails to load says why, and loads on retry', async ({ visitor, backend }) => {
  visitor.expectApiFailures();
  backend.controls.holdRequest('GET /api/books').fail(403, 'The catalogue is closed.');
  const page = await visitor.open('/');
  expect(await page.getByRole('alert').textContent()).toContain('The catalogue is closed.');

  await button(page, 'Try again').click();
  await expect.poll(() => titles(page)).toHaveLength(20);
});

test('the favourites say when they are empty', async ({ visitor, backend }) => {
  for (const { id } of backend.database.books.all()) backend.database.setFavourite(id, false);
  const page = await visitor.open('/favourites');
  await heading(page, 'No favourites yet').waitFor();
  expect(await titles(page)).toEqual([]);
});
