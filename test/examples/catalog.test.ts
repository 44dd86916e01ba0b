import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  CatalogError,
  catalogFromArguments,
  generateCatalog,
  loadCatalog,
} from '../../examples/books/backend/index.js';

const folder = mkdtempSync(join(tmpdir(), 'catalog-'));
afterAll(() => rmSync(folder, { recursive: true }));

function fileWith(content: string | Uint8Array) {
  const file = join(folder, 'books.json');
  writeFileSync(file, content);
  return file;
}

const author = { id: 1, name: 'Zoë Marsh' };
const book = { id: 9, title: 'Été', year: -20, language: 'fre', rating: 4.5, ratingsCount: 12, author };
const books = [book, { ...book, id: 'b-2', year: null, language: null }];
const text = JSON.stringify(books, null, 1);
const withSecondRow = (fields: object) => JSON.stringify([book, { ...book, id: 2, ...fields }]);

describe('the generated catalogue', () => {
  it('has 2,000 different titles, decided by the seed', () => {
    const catalog = generateCatalog();
    expect(new Set(catalog.map(({ title }) => title)).size).toBe(2000);
    expect(generateCatalog()).toEqual(catalog);
    expect(generateCatalog({ seed: 2 })[0]).not.toEqual(catalog[0]);
  });

  it('is a valid file even when larger than its vocabulary', async () => {
    const catalog = generateCatalog({ size: 6000 });
    expect(await loadCatalog(fileWith(JSON.stringify(catalog)))).toEqual(catalog);
  });
});

describe('a catalogue file', () => {
  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16LE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16BE with a mark', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['UTF-16LE', Buffer.from(text, 'utf16le')],
    ['UTF-16BE', Buffer.from(text, 'utf16le').swap16()],
  ])('loads from %s, in file order', async (_, bytes) => {
    expect(await loadCatalog(fileWith(bytes))).toEqual(books);
  });

  it('needs only ids, a title and an author', async () => {
    const file = fileWith(JSON.stringify([{ id: 0, title: ' T ', author, isbn: 'x' }]));
    const blanks = { year: null, language: null, rating: null, ratingsCount: null };
    expect(await loadCatalog(file)).toEqual([{ id: 0, title: 'T', author, ...blanks }]);
  });

  it.each([
    ['is empty', ' \n', /it is empty\. Write/],
    ['has no books', '[]', /has no books\. Add/],
    ['is a table', 'id,title\n1,A\n', /it is not JSON .* export/],
    ['has a syntax error', '[\n{"id": 1,}\n]', /not JSON .*on line 2/],
    ['is not an array', '{"books": []}', /holds an object, not an array\. Make/],
    ['has a row that is no book', '[null]', /row 1 is null\. Make it a book/],
    ['lacks a title', withSecondRow({ title: undefined }), /"title" of row 2 is missing\. Make it text/],
    ['has a bad year', withSecondRow({ year: 'soon' }), /"year" of row 2 is "soon"\. Make it a whole/],
    ['quotes a number', withSecondRow({ year: '1998' }), /is "1998"\. Make it .*without quotes/],
    ['has a blank id', withSecondRow({ id: '' }), /"id" of row 2 is ""\. Make it/],
    [
      'has an author as text',
      withSecondRow({ author: 'Ann' }),
      /"author" of row 2 is "Ann"\. Make it an object/,
    ],
    ['repeats an id', withSecondRow({ id: '9' }), /rows 1 and 2 both have the id "9"\. Give/],
    [
      'names one author twice',
      withSecondRow({ author: { id: 1, name: 'Ann' } }),
      /row 1 but "Ann" in row 2\. Use/,
    ],
    ['is in a code page', Buffer.from(text, 'latin1'), /line 4 is not UTF-8.*code page.*Save it as UTF-8/],
    ['is UTF-16 cut short', Buffer.from(text, 'utf16le').subarray(0, 21), /UTF-16 but is damaged/],
    ['is UTF-32', Buffer.from([0xff, 0xfe, 0, 0, 0x5b, 0, 0, 0]), /UTF-32.*Save it as UTF-8/],
  ])('is refused in one line if it %s', async (_, content, message) => {
    const error = await loadCatalog(fileWith(content)).catch((caught) => caught);
    expect(error).toBeInstanceOf(CatalogError);
    expect(error.message).toMatch(message);
    expect(error.message).toMatch(/^Cannot load the catalogue .*books\.json: .*$/);
  });

  it('makes each title one plain line', async () => {
    const file = fileWith(withSecondRow({ title: '\u001b[32mTwo\r\nlines\u001b[0m\0' }));
    expect((await loadCatalog(file))[1]?.title).toBe('Two lines');
  });

  it('is refused if it is missing or a folder', async () => {
    await expect(loadCatalog(join(folder, 'none.json'))).rejects.toThrow('no such file. Check the path.');
    await expect(loadCatalog(folder)).rejects.toThrow('it is a folder.');
  });
});

describe('the command line', () => {
  it('gives the generated catalogue by default', async () => {
    expect(await catalogFromArguments([])).toHaveLength(2000);
  });

  it('finds a file from where npm was called', async () => {
    vi.stubEnv('INIT_CWD', folder);
    onTestFinished(() => void vi.unstubAllEnvs());
    fileWith(text);
    expect(await catalogFromArguments(['--catalog', 'books.json'])).toEqual(books);
  });

  it.each(['--catalog', '--catalogue', 'books.json'])(
    'explains the mistaken argument %s',
    async (argument) => {
      await expect(catalogFromArguments([argument])).rejects.toThrow('The only option is --catalog FILE');
    },
  );
});
