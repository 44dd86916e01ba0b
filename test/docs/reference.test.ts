import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { entries, namesOf } from '../types/public-names.js';
import { headingsIn, pages, readPage, root, withoutCode } from './markdown.js';

const allOf = (text: string, pattern: RegExp) => Array.from(text.matchAll(pattern), (match) => match[1]!);
const linksOf = (page: string) => allOf(withoutCode(readPage(page)), /\]\((?!https?:)([^)]+)\)/g);
const anchorOf = (heading: string) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

test('the page on errors has every code, and no other', () => {
  const [union] = allOf(readPage('src/graph/errors.ts'), /type ErrorCode =([^;]+);/g);
  const documented = allOf(readPage('docs/errors.md'), /^\| `([a-z-]+)` /gm);
  expect(documented.sort()).toEqual(allOf(union!, /'(.+?)'/g).sort());
});

test.each(entries)('the API reference has a row for every export of %s', (entry) => {
  const section = readPage('docs/api.md')
    .split(/^## /m)
    .find((text) => text.startsWith(`\`${entry}\`\n`));
  const named = allOf(section ?? '', /^\| `(\w+)/gm);
  expect(namesOf(entry).filter((name) => !named.includes(name))).toEqual([]);
});

test('the README links to every page', () => {
  const linked = linksOf('README.md');
  expect(pages.filter((page) => !linked.includes(page))).toEqual(['README.md']);
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const broken = linksOf(page).filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    if (!existsSync(join(root, target))) return true;
    return anchor && !headingsIn(readPage(target)).map(anchorOf).includes(anchor);
  });
  expect(broken).toEqual([]);
});

test.each(pages)('the npm scripts that %s names exist', (page) => {
  const { scripts } = JSON.parse(readPage('package.json'));
  expect(allOf(readPage(page), /npm run ([\w:]+)/g).filter((name) => !(name in scripts))).toEqual([]);
});
