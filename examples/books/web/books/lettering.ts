// A browser that runs out of room breaks or cuts a word anywhere. So a cover's title is made small enough to fit.

/** The length of a line in ems, at the largest and the smallest size. The smaller the size, the more lines fit. */
const SHORTEST_LINE = 6.3;
const LONGEST_LINE = 19;
const LINES_AT_LARGEST = 4;

const ruler = document.createElement('canvas').getContext('2d')!;
ruler.font = `600 100px ${getComputedStyle(document.documentElement).getPropertyValue('--serif')}`;

const widthOf = (text: string): number => ruler.measureText(text).width / 100;

function countLines(words: readonly number[], lineLength: number): number {
  const space = widthOf(' ');
  let lines = 1;
  let used = 0;
  for (const word of words) {
    if (used + word > lineLength) [lines, used] = [lines + 1, 0];
    used += word + space;
  }
  return lines;
}

/** How many ems a line must hold for the whole title to show, with no word broken. */
export function lineLengthFor(title: string): number {
  const words = title.split(/\s|(?<=[-–—])/).map(widthOf);
  const fits = (length: number): boolean =>
    countLines(words, length) <= (LINES_AT_LARGEST * length) / SHORTEST_LINE;
  let length = Math.max(SHORTEST_LINE, ...words);
  while (length < LONGEST_LINE && !fits(length)) length += 0.25;
  return Math.min(length, LONGEST_LINE);
}
