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
