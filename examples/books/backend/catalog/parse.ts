import { stripVTControlCharacters } from 'node:util';
import { z } from 'zod';
import { id, shortText, wholeNumber, year } from '../fields.js';
import { CatalogError } from './error.js';

const EXAMPLE = '{"id": 1, "title": "A Title", "author": {"id": 1, "name": "A Name"}}';

/** Exports leave colour codes, padding and line breaks in text that is meant to be one plain line. */
const plainLine = z.preprocess(
  (text) => (typeof text === 'string' ? stripVTControlCharacters(text).replace(/\p{Cc}+/gu, ' ') : text),
  shortText,
);

const catalogBook = z.object(
  {
    id,
    title: plainLine,
    year: year.default(null),
    language: z.string('text or null').trim().nullable().default(null),
    rating: z.number('a number or null').nullable().default(null),
    ratingsCount: wholeNumber(0).nullable().default(null),
    author: z.object({ id, name: plainLine }, 'an object with "id" and "name"'),
  },
  `a book such as ${EXAMPLE}`,
);

export type CatalogBook = z.output<typeof catalogBook>;

/** The books of a JSON array, in its order. Fields that the backend does not know are left out. */
export function parseCatalog(text: string): CatalogBook[] {
  const rows = parseJson(text);
  if (!Array.isArray(rows)) {
    throw new CatalogError(`it holds ${describe(rows)}, not an array. Make the whole file [${EXAMPLE}, …].`);
  }
  if (rows.length === 0) throw new CatalogError(`its array has no books. Add one, such as ${EXAMPLE}.`);
  const books = rows.map(parseRow);
  checkIds(books);
  return books;
}

function parseJson(text: string): unknown {
  if (text.trim() === '') throw new CatalogError(`it is empty. Write an array of books: [${EXAMPLE}].`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = (error as SyntaxError).message.replace(
      /at position (\d+).*/,
      (_, position: string) => `on line ${text.slice(0, Number(position)).split('\n').length}`,
    );
    throw new CatalogError(`it is not JSON (${cause}). Correct it, or export the books as one JSON array.`);
  }
}

function parseRow(row: unknown, index: number): CatalogBook {
  const result = catalogBook.safeParse(row, { reportInput: true });
  if (result.success) return result.data;
  const { path, input, message } = result.error.issues[0]!;
  const place = path.length > 0 ? `"${path.join('.')}" of row ${index + 1}` : `row ${index + 1}`;
  const isQuotedNumber = typeof input === 'string' && /^-?[\d.]+$/.test(input) && message.includes('number');
  const fix = isQuotedNumber ? `${message}, without quotes` : message;
  throw new CatalogError(`${place} is ${describe(input)}. Make it ${fix}.`);
}

/** Ids are compared as text, as URLs and groups do: 7 and "7" are one id. */
function checkIds(books: readonly CatalogBook[]): void {
  const bookRows = new Map<string, number>();
  const authorRows = new Map<string, { name: string; row: number }>();
  for (const [index, { id, author }] of books.entries()) {
    const row = index + 1;
    const earlierRow = bookRows.get(String(id));
    if (earlierRow !== undefined) {
      throw new CatalogError(
        `rows ${earlierRow} and ${row} both have the id ${describe(id)}. Give each book its own id.`,
      );
    }
    bookRows.set(String(id), row);

    const first = authorRows.get(String(author.id)) ?? { name: author.name, row };
    if (first.name.normalize() !== author.name.normalize()) {
      throw new CatalogError(
        `author ${describe(author.id)} is ${describe(first.name)} in row ${first.row} but ` +
          `${describe(author.name)} in row ${row}. Use one name, or give each author their own id.`,
      );
    }
    authorRows.set(String(author.id), first);
  }
}

function describe(value: unknown): string {
  if (value === undefined) return 'missing';
  if (Array.isArray(value)) return 'an array';
  if (typeof value === 'object' && value !== null) return 'an object';
  const text = typeof value === 'string' ? JSON.stringify(value) : String(value);
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}
