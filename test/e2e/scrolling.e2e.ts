import { expect } from 'vitest';
import { test, titleOf } from './support/fixtures.js';
import { button, heading, row, scrollUntil, submitDialog, titles } from './support/screen.js';

const shelf = Array.from({ length: 80 }, (_, index) => 1 + index * 5);

test('scrolling with deletes on the way shows every remaining book once, in order', async ({
  visitor,
  backend,
}) => {
  const page = await visitor.open('/libraries/1');
  const deleted = [1, 6, 11, 111];
  for (const id of deleted) {
    await scrollUntil(page, titleOf(id));
    await button(row(page, titleOf(id)), /^Delete/).click();
    await submitDialog(page, 'Delete');
    await expect.poll(() => backend.database.books.find(id)).toBeUndefined();
  }
  await scrollUntil(page, 'That is all: 76 books.');
  expect((await titles(page)).length).toBeLessThan(40);

  await page.evaluate(() => scrollTo(0, 0));
  await row(page, titleOf(16)).waitFor();
  const remaining = shelf.filter((id) => !deleted.includes(id));
  expect(await scrollUntil(page, titleOf(396))).toEqual(remaining.map(titleOf));
});

test('a page that fails keeps the rows, and loads on retry', async ({ visitor, backend }) => {
  visitor.expectApiFailures();
  backend.controls.holdRequest('GET /api/libraries/1/books?offset=20').fail(500, 'Not now.');
  const page = await visitor.open('/libraries/1');
  expect(await scrollUntil(page, 'The next books did not load. Not now.')).toHaveLength(20);

  await button(page, 'Try again').click();
  await expect.poll(() => titles(page)).toContain(titleOf(101));
});

test('going back returns to the same place in a long list', async ({ visitor }) => {
  const page = await visitor.open('/libraries/1');
  const book = row(page, titleOf(201));
  await scrollUntil(page, titleOf(201));
  await book.getByRole('link').focus();
  const place = await book.boundingBox();

  await page.keyboard.press('Enter');
  await heading(page, titleOf(201)).waitFor();
  await page.goBack();
  await expect.poll(() => book.boundingBox()).toEqual(place);
});
