import { HeadwatersError } from 'headwaters';
import { ApiError } from '../data/index.js';

export function count(amount: number, noun: string): string {
  return `${amount.toLocaleString('en')} ${noun}${amount === 1 ? '' : 's'}`;
}

export function formatYear(year: number): string {
  return year < 0 ? `${-year} BC` : String(year);
}

/** A catalogue may hold any text where a language's code belongs. */
export function languageName(code: string): string {
  try {
    return new Intl.DisplayNames('en', { type: 'language' }).of(code) ?? code;
  } catch {
    return code;
  }
}

export function explain(error: unknown): string {
  if (error instanceof ApiError) return error.message;
  if (error instanceof HeadwatersError && error.code === 'creation-failed') return 'Its book was not added.';
  // `fetch` rejects with a TypeError when no answer came, in words that differ between browsers.
  if (error instanceof TypeError) return 'The server cannot be reached.';
  return error instanceof Error ? error.message : String(error);
}
