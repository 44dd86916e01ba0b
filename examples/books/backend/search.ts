import type { Id } from '../data/types.js';
import type { Database } from './database.js';
import type { Ranked } from './paging.js';

/** Wider than any catalogue, so that a book's place only decides between equal scores. */
const RANKS_PER_POINT = 2 ** 32;

/** Text without case, accents or extra spaces. */
export function fold(text: string): string {
  const unaccented = text.normalize('NFKD').replace(/[\u0300-\u036f]/g, '');
  return unaccented.toLowerCase().replace(/\s+/g, ' ').trim();
}

/** The books that have every word of the query in their title or author's name, the best ranked first. */
export function searchBooks(database: Database, query: string): Ranked<{ id: Id; score: number }>[] {
  const phrase = fold(query);
  if (phrase === '') return [];
  const words = phrase.split(' ');
  return database.books.all().flatMap((book) => {
    const title = fold(book.title);
    const author = fold(database.authors.require(book.authorId).name);
    if (!words.every((word) => title.includes(word) || author.includes(word))) return [];
    const points = pointsFor(title, phrase, words);
    return {
      rank: book.ranks.catalog - points * RANKS_PER_POINT,
      item: { id: book.id, score: points / 100 },
    };
  });
}

/** Out of 100, which only the exact title gets. */
function pointsFor(title: string, phrase: string, words: readonly string[]): number {
  const startsAWord = ` ${title}`.includes(` ${phrase}`);
  if (startsAWord) return 60 + Math.floor((40 * phrase.length) / title.length);
  return 20 + Math.floor((30 * words.filter((word) => title.includes(word)).length) / words.length);
}
