import type { Id } from '../data/index.js';

export const bookPath = (id: Id): string => `/books/${encodeURIComponent(id)}`;

export const libraryPath = (id: number): string => `/libraries/${id}`;

export const searchPath = (query: string): string => `/search?${new URLSearchParams({ query })}`;

/** A page's or a library's number as an address gives it, unless the text is no such number. */
export function positiveNumber(text: string | undefined): number | undefined {
  return text && /^[1-9]\d{0,8}$/.test(text) ? Number(text) : undefined;
}
