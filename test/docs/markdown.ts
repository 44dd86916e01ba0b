import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = join(dirname(fileURLToPath(import.meta.url)), '../..');

export const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export interface Snippet {
  page: string;
  /** The line of its opening fence. */
  line: number;
  /** The nearest heading above it. */
  heading: string;
  language: string;
  code: string;
}

const FENCE = /^( *)```(\w*).*\n([^]*?)^\1```$/gm;
const HEADING = /^#+ (.+)$/gm;

export function readPage(page: string): string {
  return readFileSync(join(root, page), 'utf8').replaceAll('\r\n', '\n');
}

export function withoutCode(text: string): string {
  return text.replace(FENCE, '');
}

export function headingsIn(text: string): string[] {
  return Array.from(withoutCode(text).matchAll(HEADING), (match) => match[1]!);
}

export function snippetsOf(page: string): Snippet[] {
  const text = readPage(page);
  return Array.from(text.matchAll(FENCE), (match) => {
    const before = text.slice(0, match.index);
    const heading = headingsIn(before).at(-1) ?? '';
    return { page, line: before.split('\n').length, heading, language: match[2]!, code: match[3]! };
  });
}

/** What a snippet says that it prints: the comment at the end of each `console.log` line. */
export function promisedOutput({ code }: Snippet): string[] {
  return Array.from(code.matchAll(/console\.log\(.*; \/\/ (.+)$/gm), (match) => match[1]!);
}
