import type { Locator, Page } from 'playwright-core';
import { expect } from 'vitest';
import { test, titleOf } from './support/fixtures.js';
import { button, expectLike, goTo, hasFocus, heading, likeButton, region, row } from './support/screen.js';

async function tabTo(page: Page, goal: Locator) {
  for (let presses = 0; presses < 20 && !(await hasFocus(goal)); presses++) await page.keyboard.press('Tab');
  expect(await hasFocus(goal)).toBe(true);
}

test('a book can be opened, liked and edited by keyboard alone', async ({ visitor, backend }) => {
  const { likes } = backend.database.row(1);
  const page = await visitor.open('/');
  const { keyboard } = page;
  await row(page, titleOf(1)).waitFor();
  for (const key of ['Tab', 'Enter', 'Tab']) await keyboard.press(key);
  expect(await hasFocus(row(page, titleOf(1)).getByRole('link'))).toBe(true);

  await keyboard.press('Enter');
  await heading(page, titleOf(1)).waitFor();
  await tabTo(page, likeButton(page));
  await keyboard.press('Space');
  await expectLike(page, { isLiked: true, likes: likes + 1 });

  const edit = button(page, /^Edit/);
  await tabTo(page, edit);
  await keyboard.press('Enter');
  await page.getByRole('dialog').waitFor();
  await keyboard.press('Escape');
  await expect.poll(() => hasFocus(edit)).toBe(true);

  await keyboard.press('Enter');
  await page.getByRole('dialog').waitFor();
  await keyboard.press('ControlOrMeta+a');
  await keyboard.type('Typed by Hand\n');
  await heading(page, 'Typed by Hand').waitFor();
  expect(await hasFocus(edit)).toBe(true);
});

test('on a small phone every view fits, even with a very long title, and the controls unfold', async ({
  visitor,
  backend,
}) => {
  const title = 'Unbroken'.repeat(20);
  backend.database.editBook(1, { title });
  backend.database.setFavourite(1, true);
  const page = await visitor.open('/books/1');
  await page.setViewportSize({ width: 320, height: 640 });
  const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  await heading(page, title).waitFor();
  expect(await overflow()).toBeLessThanOrEqual(0);

  for (const view of ['Browse', 'Libraries', 'Favourites', 'Side by side', 'Search']) {
    await goTo(page, view);
    if (view === 'Search') await page.getByRole('searchbox').fill(title);
    await row(page, title).first().waitFor();
    expect(await overflow(), view).toBeLessThanOrEqual(0);
  }

  expect(await region(page, 'Server').isVisible()).toBe(false);
  await button(page, 'Settings').click();
  await button(page, 'Sign out').click();
  await heading(page, 'You are signed out').waitFor();
});
