import type { Locator, Page } from 'playwright-core';
import { expect } from 'vitest';

type Area = Page | Locator;

export const row = (area: Area, title: string) => area.getByRole('article', { name: title, exact: true });
export const button = (area: Area, name: string | RegExp) => area.getByRole('button', { name });
export const heading = (area: Area, name: string) => area.getByRole('heading', { name, exact: true });
export const region = (area: Area, name: string) => area.getByRole('region', { name });
export const profile = (page: Page) => region(page, 'Book details');
export const likeButton = (area: Area) => button(area, /^Like /);
export const savingMark = (page: Page) => page.getByRole('status', { name: 'Saving', exact: true });
export const titles = (area: Area) => area.locator('.book-title').allTextContents();
export const hasFocus = (element: Locator) => element.evaluate((node) => node === document.activeElement);
export const isGreyed = (book: Locator) =>
  book.locator('.cover').evaluate((cover) => getComputedStyle(cover).filter !== 'none');

export async function goTo(page: Page, view: string) {
  const link = page.getByRole('navigation', { name: 'Views' }).getByRole('link', { name: view });
  await link.click();
  await link.and(page.locator('[aria-current]')).waitFor();
}

export async function expectLike(
  area: Area,
  expected: { isLiked: boolean; likes: number; isPending?: boolean },
) {
  const shown = () =>
    likeButton(area).evaluate((element) => ({
      isLiked: element.ariaPressed === 'true',
      likes: Number(element.textContent),
      isPending: element.ariaBusy === 'true',
    }));
  await expect.poll(shown).toEqual({ isPending: false, ...expected });
}

export async function submitDialog(page: Page, label: string, fields: Record<string, string> = {}) {
  const dialog = page.getByRole('dialog');
  for (const [name, text] of Object.entries(fields)) await dialog.getByRole('textbox', { name }).fill(text);
  await button(dialog, label).click();
}

/** Edits a row of a library or of the favourites. */
export async function retitle(page: Page, title: string, newTitle: string) {
  await button(row(page, title), /^Edit/).click();
  await submitDialog(page, 'Save', { Title: newTitle });
}

export async function addBook(page: Page, title: string, author: string) {
  await button(page, 'Add a book').click();
  await page.getByLabel('Find an author').fill(author);
  await page.getByRole('option', { name: author, selected: true }).waitFor({ state: 'attached' });
  await submitDialog(page, 'Add', { Title: title });
}

/** Scrolls an endless list until an element's whole text is `goal`, and gives every title that passed. */
export async function scrollUntil(page: Page, goal: string) {
  const seen = new Set<string>();
  for (;;) {
    // Reading and scrolling are one step in the page, so no row can slip by however far rendering lags.
    const { shown, hasArrived } = await page.evaluate(async (text) => {
      await new Promise(requestAnimationFrame);
      const links = [...document.querySelectorAll('.book-title')];
      const hasArrived = [...document.querySelectorAll('main *')].some((each) => each.textContent === text);
      if (!hasArrived) links.at(-1)?.scrollIntoView(false);
      return { shown: links.map((link) => link.textContent), hasArrived };
    }, goal);
    expect(shown).toEqual([...new Set(shown)]);
    for (const title of shown) seen.add(title);
    if (hasArrived) return [...seen];
  }
}
