import { createRandom } from '../random.js';
import { inventName, inventTitle } from './invent.js';
import type { CatalogBook } from './parse.js';

const BOOKS_PER_AUTHOR = 6;
const LANGUAGES = ['eng', 'eng', 'eng', 'eng', 'fre', 'spa', 'ger', 'jpn'];

export interface GenerateOptions {
  /** Default: 2,000. */
  size?: number;
  seed?: number;
}

/** Invented books with ids from 1. No title or author's name occurs twice. */
export function generateCatalog({ size = 2000, seed = 1 }: GenerateOptions = {}): CatalogBook[] {
  const random = createRandom(seed);
  const names = distinct(Math.ceil(size / BOOKS_PER_AUTHOR), () => inventName(random));
  const authors = names.map((name, index) => ({ id: index + 1, name }));
  return distinct(size, () => inventTitle(random)).map((title, index) => ({
    id: index + 1,
    title,
    year: random.integer(1920, 2024),
    language: random.pick(LANGUAGES),
    rating: random.integer(300, 490) / 100,
    ratingsCount: random.integer(5, 700) ** 2,
    author: random.pick(authors),
  }));
}

/** The vocabulary is finite, so a text that keeps coming up is numbered like a sequel. */
function distinct(count: number, invent: () => string): string[] {
  const uses = new Map<string, number>();
  return Array.from({ length: count }, () => {
    let text = invent();
    for (let attempt = 0; attempt < 20 && uses.has(text); attempt++) text = invent();
    const use = (uses.get(text) ?? 0) + 1;
    uses.set(text, use);
    return use === 1 ? text : `${text} ${use}`;
  });
}
