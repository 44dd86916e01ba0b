import { expect } from 'vitest';
import { authorOf, test, titleOf } from './support/fixtures.js';
import {
  button,
  expectLike,
  goTo,
  likeButton,
  profile,
  region,
  row,
  submitDialog,
  titles,
} from './support/screen.js';

test('a like on a book’s page shows in the list on going back, with no request', async ({
  visitor,
  backend,
  requests,
}) => {
  const { likes } = backend.database.row(2);
  const page = await visitor.open('/');
  await row(page, titleOf(2)).getByRole('link').click();
  await profile(page).getByText('Old Mill').waitFor();
  const before = requests();

  await likeButton(profile(page)).click();
  await expectLike(profile(page), { isLiked: true, likes: likes + 1 });
  await page.goBack();

  await expectLike(row(page, titleOf(2)), { isLiked: true, likes: likes + 1 });
  expect(requests()).toEqual([...before, 'PUT /api/books/2/like']);
});

test('a refused like shows at once, rolls back with a message, and can be sent again', async ({
  visitor,
  backend,
}) => {
  visitor.expectApiFailures();
  const { likes } = backend.database.row(1);
  const page = await visitor.open('/');
  const book = row(page, titleOf(1));
  const like = backend.controls.holdRequest('PUT /api/books/1/like');

  await likeButton(book).click();
  await expectLike(book, { isLiked: true, likes: likes + 1, isPending: true });
  like.fail(403, 'Not today.');
  await expectLike(book, { isLiked: false, likes });
  expect(await page.getByRole('alert').textContent()).toContain(`Could not like “${titleOf(1)}”. Not today.`);

  await button(page, 'Try again').click();
  await expectLike(book, { isLiked: true, likes: likes + 1 });
  expect(await page.getByRole('alert').count()).toBe(0);
});

test('the favourites gain and lose a row without loading again', async ({ visitor, requests }) => {
  const page = await visitor.open('/favourites');
  const top = async () => (await titles(page)).slice(0, 2);
  await expect.poll(top).toEqual([5, 14].map(titleOf));

  await goTo(page, 'Browse');
  await likeButton(row(page, titleOf(2))).click();
  await goTo(page, 'Favourites');
  await expect.poll(top).toEqual([2, 5].map(titleOf));
  await page.getByText('45 books that you like').waitFor();

  await likeButton(row(page, titleOf(5))).click();
  await expect.poll(top).toEqual([2, 14].map(titleOf));
  expect(requests().filter((line) => line === 'GET /api/favourites?limit=20')).toHaveLength(1);
});

test('side by side, one like and one rename change every view with one request each', async ({
  visitor,
  backend,
  requests,
}) => {
  const { likes } = backend.database.row(1);
  const page = await visitor.open('/side-by-side');
  const lists = ['Browse', 'Search', 'Harbour Street', 'Favourites'].map((name) => region(page, name));
  for (const list of lists) await list.getByRole('article').first().waitFor();
  await profile(page).getByText(backend.database.details(1).summary).waitFor();
  const views = [profile(page), ...lists.map((list) => row(list, titleOf(1)))];
  const before = requests();

  await likeButton(profile(page)).click();
  for (const view of views) await expectLike(view, { isLiked: true, likes: likes + 1 });

  const rename = backend.controls.holdRequest(/^PATCH \/api\/authors/);
  await button(page, 'Rename author').click();
  await submitDialog(page, 'Rename', { Name: 'Ursula Pen' });
  for (const view of views) {
    await view.getByText('Saving…').waitFor();
    expect(await view.textContent()).toContain('Ursula Pen');
    expect(await view.textContent()).not.toContain(authorOf(1));
  }
  rename.release();
  await expect.poll(() => page.getByText('Saving…').count()).toBe(0);

  const { author } = backend.database.row(1);
  expect(author.name).toBe('Ursula Pen');
  expect(requests()).toEqual([...before, 'PUT /api/books/1/like', `PATCH /api/authors/${author.id}`]);
});
