import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { authorOf, test, titleOf } from './support/fixtures.js';
import {
  addBook,
  button,
  expectLike,
  goTo,
  heading,
  isGreyed,
  likeButton,
  profile,
  retitle,
  row,
  savingMark,
  submitDialog,
  titles,
} from './support/screen.js';

const offlineSwitch = (page: Page) => page.getByRole('switch', { name: 'Offline' });
const writesIn = (requests: string[]) => requests.filter((line) => !line.startsWith('GET'));

/** The first library, loaded before the switch goes off. */
async function openOffline(visitor: { open(path: string): Promise<Page> }) {
  const page = await visitor.open('/libraries/1');
  await row(page, titleOf(1)).waitFor();
  await offlineSwitch(page).check();
  return page;
}

async function openOutbox(page: Page) {
  await button(page, 'Outbox').click();
  const panel = page.getByRole('dialog', { name: 'Outbox' });
  return { panel, entries: () => panel.getByRole('listitem').locator('p').allTextContents() };
}

test('changes made with the switch off show after a reload, and are then sent once each', async ({
  visitor,
  backend,
  requests,
}) => {
  const { likes } = backend.database.row(1);
  const page = await openOffline(visitor);
  await likeButton(row(page, titleOf(1))).click();
  await retitle(page, titleOf(6), 'On the Train');
  await button(row(page, titleOf(11)), /^Delete/).click();
  await submitDialog(page, 'Delete');
  await savingMark(page).getByText('Offline: 3 changes waiting').waitFor();
  await page.getByText('Signing out discards 3 changes.').waitFor();

  await page.reload();
  await expectLike(row(page, titleOf(1)), { isLiked: true, likes: likes + 1, isPending: true });
  expect((await titles(page)).slice(0, 3)).toEqual([titleOf(1), 'On the Train', titleOf(16)]);
  const { panel, entries } = await openOutbox(page);
  expect(await entries()).toEqual([
    `like “${titleOf(1)}”Waiting`,
    `save “${titleOf(6)}”Waiting`,
    `delete “${titleOf(11)}”Waiting`,
  ]);
  await button(panel, 'Close').click();
  expect(writesIn(requests())).toEqual([]);

  await offlineSwitch(page).uncheck();
  await savingMark(page).waitFor({ state: 'detached' });
  await expectLike(row(page, titleOf(1)), { isLiked: true, likes: likes + 1 });
  expect((await titles(page)).slice(0, 3)).toEqual([titleOf(1), 'On the Train', titleOf(16)]);
  expect(writesIn(requests()).sort()).toEqual([
    'DELETE /api/books/11',
    'PATCH /api/books/6',
    'PUT /api/books/1/like',
  ]);
});

test('a book that is added, edited and liked offline gets all three under its real id', async ({
  visitor,
  backend,
  requests,
}) => {
  const page = await openOffline(visitor);
  await addBook(page, 'A New Leaf', authorOf(6));
  await retitle(page, 'A New Leaf', 'A Newer Leaf');
  await likeButton(row(page, 'A Newer Leaf')).click();
  await page.reload();
  await expect.poll(() => isGreyed(row(page, 'A Newer Leaf'))).toBe(true);
  expect(await isGreyed(row(page, titleOf(6))), 'another book by its author').toBe(false);
  await row(page, 'A Newer Leaf').getByRole('link').click();
  await heading(page, 'A Newer Leaf').waitFor();

  await page.reload();
  await heading(page, 'A Newer Leaf').waitFor();
  await offlineSwitch(page).uncheck();
  await page.waitForURL('/books/401');
  await expectLike(page, { isLiked: true, likes: 1 });
  expect(backend.database.row(401)).toMatchObject({ title: 'A Newer Leaf', likes: 1 });
  expect(writesIn(requests())).toEqual([
    'POST /api/books',
    'PATCH /api/books/401',
    'PUT /api/books/401/like',
  ]);
});

test('with the browser really offline, both tabs show both edits, and each is sent once', async ({
  visitor,
  requests,
}) => {
  visitor.expectApiFailures();
  const tabs = [await visitor.open('/libraries/1'), await visitor.open('/libraries/1')] as const;
  for (const tab of tabs) await row(tab, titleOf(1)).waitFor();
  await visitor.context.setOffline(true);
  await retitle(tabs[0], titleOf(1), 'From the First');
  await retitle(tabs[1], titleOf(6), 'From the Second');
  for (const tab of tabs) {
    await savingMark(tab).getByText('Offline: 2 changes waiting').waitFor();
    expect((await titles(tab)).slice(0, 2)).toEqual(['From the First', 'From the Second']);
  }

  await visitor.context.setOffline(false);
  for (const tab of tabs) {
    await savingMark(tab).waitFor({ state: 'detached' });
    expect((await titles(tab)).slice(0, 2)).toEqual(['From the First', 'From the Second']);
  }
  expect(writesIn(requests()).sort()).toEqual(['PATCH /api/books/1', 'PATCH /api/books/6']);
});

test('the switch reaches every tab, and a view that could not load does so on reconnecting', async ({
  visitor,
}) => {
  const [other, page] = [await visitor.open('/'), await visitor.open('/')];
  await offlineSwitch(page).check();
  await expect.poll(() => offlineSwitch(other).isChecked()).toBe(true);
  await goTo(other, 'Favourites');
  await other.getByText('The server cannot be reached.').waitFor();

  await offlineSwitch(page).uncheck();
  await row(other, titleOf(5)).waitFor();
});

test('a new book whose answer is lost is sent again, and made once', async ({
  visitor,
  backend,
  requests,
}) => {
  visitor.expectApiFailures();
  const page = await visitor.open('/libraries/1');
  backend.controls.holdReply('POST /api/books').fail(504, 'The gateway gave up.');
  await addBook(page, 'A New Leaf', authorOf(7));

  await expect.poll(() => row(page, 'A New Leaf').getByRole('link').getAttribute('href')).toBe('/books/401');
  expect(writesIn(requests())).toEqual(['POST /api/books', 'POST /api/books']);
  expect(backend.database.books.all()).toHaveLength(401);
});

test('refused changes stay in the outbox across a reload, to be retried or discarded', async ({
  visitor,
  backend,
}) => {
  visitor.expectApiFailures();
  const page = await visitor.open('/libraries/1');
  for (const id of [1, 6]) {
    backend.controls.holdRequest(`PATCH /api/books/${id}`).fail(403, 'Not today.');
    await retitle(page, titleOf(id), `Second Thoughts ${id}`);
    await page
      .getByRole('alert')
      .getByText(`Could not save “${titleOf(id)}”.`)
      .waitFor();
  }
  expect(await page.getByRole('alert').count()).toBe(1);

  await page.reload();
  await savingMark(page).getByText('2 changes not saved').waitFor();
  const { panel, entries } = await openOutbox(page);
  expect(await entries()).toEqual([1, 6].map((id) => `save “${titleOf(id)}”Failed. Not today.`));
  expect(await panel.locator('dd').allTextContents()).toEqual(['Second Thoughts 1', 'Second Thoughts 6']);
  await button(panel, `Retry: save “${titleOf(1)}”`).click();
  await button(panel, `Discard: save “${titleOf(6)}”`).click();
  await panel.getByText('Nothing is waiting to be sent.').waitFor();

  const expected = ['Second Thoughts 1', titleOf(6)];
  expect((await titles(page)).slice(0, 2)).toEqual(expected);
  expect([1, 6].map((id) => backend.database.row(id).title)).toEqual(expected);
});

test('a refused book takes its edit with it, and trying again brings both back', async ({
  visitor,
  backend,
  requests,
}) => {
  visitor.expectApiFailures();
  const page = await visitor.open('/libraries/1');
  const create = backend.controls.holdRequest('POST /api/books');
  await addBook(page, 'A New Leaf', authorOf(6));
  await retitle(page, 'A New Leaf', 'A Newer Leaf');
  create.fail(403, 'Not today.');
  await row(page, 'A Newer Leaf').waitFor({ state: 'detached' });
  await page.getByRole('alert').getByText('Could not add “A New Leaf”.').waitFor();

  await offlineSwitch(page).check();
  await likeButton(row(page, titleOf(1))).click();
  await savingMark(page).getByText('Offline: 2 changes not saved, 1 waiting').waitFor();
  const { panel, entries } = await openOutbox(page);
  expect((await entries()).slice(0, 2)).toEqual([
    'add “A New Leaf”Failed. Not today.',
    'save “A New Leaf”Failed. Its book was not added.',
  ]);
  await button(panel, 'Retry: add').click();
  await button(panel, 'Close').click();
  await row(page, 'A Newer Leaf').waitFor();

  await offlineSwitch(page).uncheck();
  await savingMark(page).waitFor({ state: 'detached' });
  expect(backend.database.row(401).title).toBe('A Newer Leaf');
  expect(requests().filter((line) => line.startsWith('PATCH'))).toEqual(['PATCH /api/books/401']);
});

test('an author who is renamed offline greys their books until the server agrees', async ({
  visitor,
  backend,
}) => {
  const page = await visitor.open('/books/1');
  await button(page, 'Rename author').click();
  await visitor.context.setOffline(true);
  visitor.expectApiFailures();
  await submitDialog(page, 'Rename', { Name: 'Ann Other' });
  await expect.poll(() => isGreyed(profile(page))).toBe(true);

  await visitor.context.setOffline(false);
  await expect.poll(() => isGreyed(profile(page))).toBe(false);
  expect(backend.database.row(1).author.name).toBe('Ann Other');
});

test('a waiting change that is discarded is taken back, and never sent', async ({ visitor, requests }) => {
  const page = await openOffline(visitor);
  await retitle(page, titleOf(1), 'Never Mind');
  await retitle(page, titleOf(6), 'Keep This');
  const { panel } = await openOutbox(page);
  await button(panel, `Discard: save “${titleOf(1)}”`).click();
  await button(panel, 'Close').click();
  await row(page, titleOf(1)).waitFor();

  await offlineSwitch(page).uncheck();
  await savingMark(page).waitFor({ state: 'detached' });
  expect(writesIn(requests())).toEqual(['PATCH /api/books/6']);
});

test('signing out while offline leaves the next reader nothing to see or send', async ({
  visitor,
  requests,
}) => {
  const page = await openOffline(visitor);
  await retitle(page, titleOf(1), 'Private');
  await button(page, 'Sign out').click();
  await button(page, 'Sign in').click();
  await offlineSwitch(page).uncheck();

  await retitle(page, titleOf(6), 'Afterwards');
  await savingMark(page).waitFor({ state: 'detached' });
  await page.reload();
  await row(page, titleOf(1)).waitFor();
  expect(writesIn(requests())).toEqual(['PATCH /api/books/6']);
});

test('the inspector shows the queue', async ({ visitor }) => {
  const page = await openOffline(visitor);
  await retitle(page, titleOf(1), 'On the Train');
  await page.getByRole('button', { name: 'Inspector', exact: true }).click();
  await page.getByRole('tab', { name: 'Outbox' }).click();
  await expect.poll(() => page.getByRole('tabpanel').textContent()).toMatch(/edit.*On the Train.*waiting/);
});
