import { expect } from 'vitest';
import { authorOf, test, titleOf } from './support/fixtures.js';
import { addBook, button, goTo, hasFocus, heading, row, submitDialog, titles } from './support/screen.js';

test('a new row keeps its place and the focus when its real id arrives', async ({ visitor, backend }) => {
  const page = await visitor.open('/libraries/1');
  await row(page, titleOf(1)).waitFor();
  const create = backend.controls.holdRequest('POST /api/books');
  await addBook(page, 'A New Leaf', authorOf(7));

  const link = row(page, 'A New Leaf').getByRole('link');
  await row(page, 'A New Leaf').getByText('Saving…').waitFor();
  expect(await link.getAttribute('href')).toMatch(/^\/books\/hw-temp-/);
  await link.focus();
  create.release();

  await expect.poll(() => link.getAttribute('href')).toBe('/books/401');
  expect(await hasFocus(link)).toBe(true);
  expect((await titles(page)).slice(0, 2)).toEqual(['A New Leaf', titleOf(1)]);
});

test('the page of a book that is still being saved moves to its real address', async ({
  visitor,
  backend,
  requests,
}) => {
  const page = await visitor.open('/');
  const create = backend.controls.holdRequest('POST /api/books');
  await addBook(page, 'A New Leaf', authorOf(7));
  await row(page, 'A New Leaf').getByRole('link').click();
  await heading(page, 'A New Leaf').waitFor();

  create.release();
  await page.waitForURL('/books/401');
  await page.getByText('Nobody has written a summary yet.').waitFor();
  expect(requests().filter((line) => line.startsWith('GET /api/books/'))).toEqual([]);

  await goTo(page, 'Browse');
  await expect.poll(async () => (await titles(page))[0]).toBe('A New Leaf');
});

test('a refused book leaves its list, and its notice can send it again', async ({ visitor, backend }) => {
  visitor.expectApiFailures();
  const page = await visitor.open('/libraries/2');
  const create = backend.controls.holdRequest('POST /api/books');
  await addBook(page, 'A New Leaf', authorOf(7));
  await row(page, 'A New Leaf').waitFor();

  create.fail(403);
  await page.getByText('Could not add “A New Leaf”.').waitFor();
  expect(await titles(page)).not.toContain('A New Leaf');

  await button(page, 'Try again').click();
  await expect
    .poll(() => backend.database.books.find(401))
    .toMatchObject({ title: 'A New Leaf', libraryId: 2 });
});

test('a title that contains HTML shows as text, and editing a row keeps its summary', async ({
  visitor,
  backend,
}) => {
  const title = '<img src=x onerror="console.error(1)"> <b>Bold</b> & co';
  const { summary } = backend.database.details(6);
  const page = await visitor.open('/libraries/1');
  await button(row(page, titleOf(6)), /^Edit/).click();
  await submitDialog(page, 'Save', { Title: title });

  await row(page, title).getByRole('link').click();
  await heading(page, title).waitFor();
  expect(await page.locator('main img, main b').count()).toBe(0);
  await expect.poll(() => backend.database.details(6)).toMatchObject({ title, summary });
});

test('a refused edit shows as saving, then gives way to the old title', async ({ visitor, backend }) => {
  visitor.expectApiFailures();
  const page = await visitor.open('/books/6');
  const edit = backend.controls.holdRequest('PATCH /api/books/6');
  await button(page, /^Edit/).click();
  await submitDialog(page, 'Save', { Title: 'Second Thoughts' });
  await heading(page, 'Second Thoughts').waitFor();
  await page.getByText('Saving…').waitFor();

  edit.fail(409, 'Somebody else is editing it.');
  await heading(page, titleOf(6)).waitFor();
  expect(await page.getByRole('alert').textContent()).toContain('Somebody else is editing it.');
});

test('a refused delete puts the row back in its place', async ({ visitor, backend }) => {
  visitor.expectApiFailures();
  const page = await visitor.open('/libraries/1');
  const top = async () => (await titles(page)).slice(0, 3);
  const removal = backend.controls.holdRequest('DELETE /api/books/6');
  await row(page, titleOf(6)).getByRole('link').click();
  await heading(page, titleOf(6)).waitFor();
  await button(page, /^Delete/).click();
  await submitDialog(page, 'Delete');
  await expect.poll(top).toEqual([1, 11, 16].map(titleOf));
  await page.getByText(`Deleting “${titleOf(6)}”…`).waitFor();

  removal.fail(403);
  await page.getByText(`Could not delete “${titleOf(6)}”.`).waitFor();
  await expect.poll(top).toEqual([1, 6, 11].map(titleOf));
});
