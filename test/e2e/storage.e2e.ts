import type { Page } from 'playwright-core';
import { expect } from 'vitest';
import { test, titleOf } from './support/fixtures.js';
import { button, expectLike, goTo, heading, likeButton, region, row, titles } from './support/screen.js';

/** All the text in the origin's local storage and IndexedDB databases. A reset leaves only an empty marker. */
function stored(page: Page) {
  return page.evaluate(async () => {
    const result = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve, reject) => {
        request.onsuccess = () => resolve(request.result);
        request.onerror = () => reject(request.error);
      });
    const values: unknown[] = Object.values(localStorage);
    for (const { name } of await indexedDB.databases()) {
      const database = await result(indexedDB.open(name!));
      for (const store of database.objectStoreNames) {
        values.push(...(await result(database.transaction(store).objectStore(store).getAll())));
      }
      database.close();
    }
    return values.join('');
  });
}

test('a reload with the API down shows the saved books, and recovers with it', async ({
  visitor,
  backend,
}) => {
  visitor.expectApiFailures();
  const page = await visitor.open('/libraries/2');
  await row(page, titleOf(22)).waitFor();
  await goTo(page, 'Browse');
  await expect.poll(() => stored(page)).toContain(titleOf(20));
  const before = await titles(page);

  await page.route('/api/**', (route) => route.abort('connectionrefused'));
  await page.reload();
  await page.getByText('This may be out of date. The server cannot be reached.').waitFor();
  expect(await titles(page)).toEqual(before);
  await goTo(page, 'Libraries');
  await page.getByRole('link', { name: 'Old Mill' }).click();
  await row(page, titleOf(22)).waitFor();

  await goTo(page, 'Browse');
  backend.database.editBook(1, { title: 'Changed Meanwhile' });
  const retry = button(page, 'Try again');
  await retry.waitFor();
  await page.unrouteAll();
  await retry.click();
  await row(page, 'Changed Meanwhile').waitFor();
  expect(await page.getByRole('alert').count()).toBe(0);
});

test('a like in one tab shows in another, which makes no request', async ({ visitor, backend, requests }) => {
  const { likes } = backend.database.row(1);
  const other = await visitor.open('/side-by-side');
  await row(region(other, 'Search'), titleOf(1)).waitFor();
  await row(region(other, 'Favourites'), titleOf(5)).waitFor();
  const page = await visitor.open('/');
  await row(page, titleOf(1)).waitFor();
  await expect.poll(() => requests().filter((line) => line.includes('page=1'))).toHaveLength(2);
  const before = requests();

  await likeButton(row(page, titleOf(1))).click();
  for (const view of ['Browse', 'Favourites']) {
    await expectLike(row(region(other, view), titleOf(1)), { isLiked: true, likes: likes + 1 });
  }
  expect(requests()).toEqual([...before, 'PUT /api/books/1/like']);
});

test('signing out empties the storage in every tab, and it stays empty until signing in', async ({
  visitor,
  backend,
  requests,
}) => {
  await visitor.context.clock.install();
  const other = await visitor.open('/favourites');
  await row(other, titleOf(5)).waitFor();
  const page = await visitor.open('/');
  const like = backend.controls.holdReply('PUT /api/books/1/like');
  await likeButton(row(page, titleOf(1))).click();
  await like.arrived;
  await expect.poll(() => stored(page)).toContain(titleOf(1));
  // A cookie can reach another tab later than a message does. Here it never arrives.
  await other.evaluate(() => void Object.defineProperty(document, 'cookie', { value: '' }));

  await button(page, 'Sign out').click();
  for (const tab of [page, other]) await heading(tab, 'You are signed out').waitFor();
  await expect.poll(() => stored(page)).toBe('');
  const before = requests();

  // Everything that could save again: a late reply, every timer, a closing tab and a reload.
  like.release();
  await visitor.skipTime();
  await other.close({ runBeforeUnload: true });
  await page.reload();
  await heading(page, 'You are signed out').waitFor();
  // This page resets too, and the outbox keeps a marker until it has finished.
  await expect.poll(() => stored(page)).toBe('');
  await visitor.skipTime();
  expect(await stored(page)).toBe('');
  expect(requests()).toEqual(before);

  await button(page, 'Sign in').click();
  await expect.poll(() => stored(page)).toContain(titleOf(1));
  expect(await page.getByRole('alert').count()).toBe(0);
});

test('a like of a book that another tab has not loaded joins its favourites and moves no other list', async ({
  visitor,
  backend,
}) => {
  const other = await visitor.open('/side-by-side');
  const [library, favourites] = [region(other, 'Harbour Street'), region(other, 'Favourites')];
  await row(library, titleOf(1)).waitFor();
  await row(favourites, titleOf(5)).waitFor();
  const before = await titles(library);
  expect(backend.database.row(396)).toMatchObject({ libraryId: 1, isFavorite: false });

  const page = await visitor.open('/books/396');
  await likeButton(page).click();
  await row(favourites, titleOf(396)).waitFor();
  expect(await titles(library)).toEqual(before);
});
