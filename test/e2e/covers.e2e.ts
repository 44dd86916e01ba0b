import { expect } from 'vitest';
import { test } from './support/fixtures.js';
import { row } from './support/screen.js';

const words = ['Mockingbird', 'Metamorphosis', 'WOMANHOOD', 'Supercalifragilistic,'];

test.for([1360, 320])(
  'a cover shows each word whole on one line, %i pixels wide',
  async (width, { visitor, backend }) => {
    words.forEach((title, index) => backend.database.editBook(index + 1, { title }));
    const page = await visitor.open('/');
    await page.setViewportSize({ width, height: 800 });

    for (const word of words) {
      const drawn = await row(page, word)
        .locator('.cover-title')
        .evaluate((title) => ({
          lines: Math.round(title.clientHeight / parseFloat(getComputedStyle(title).lineHeight)),
          isCutOff: title.scrollWidth > title.clientWidth,
        }));
      expect(drawn, word).toEqual({ lines: 1, isCutOff: false });
    }
  },
);

test('a long title is made smaller, so that no ellipsis cuts a word', async ({ visitor, backend }) => {
  const long = [
    'Harry Potter and the Sorcerer’s Stone',
    'The Curious Incident of the Dog in the Night-Time',
    'The Life and Strange Surprizing Adventures of Robinson Crusoe, of York, Mariner: Who Lived Eight and Twenty Years',
  ];
  long.forEach((title, index) => backend.database.editBook(index + 1, { title }));
  const page = await visitor.open('/');

  for (const title of long) {
    const drawn = await row(page, title)
      .locator('.cover')
      .evaluate((cover) => {
        const { scrollHeight, clientHeight, offsetTop } = cover.firstElementChild as HTMLElement;
        const { lineHeight } = getComputedStyle(cover.firstElementChild!);
        return {
          hiddenLines: Math.round((scrollHeight - clientHeight) / parseFloat(lineHeight)),
          isAboveDrawing: offsetTop + clientHeight < cover.clientHeight * 0.58,
        };
      });
    expect(drawn, title).toEqual({ hiddenLines: 0, isAboveDrawing: true });
  }
});
