import type { Json } from './model.js';

export const isObject = (value: unknown): value is Record<string, Json> =>
  typeof value === 'object' && value !== null;

const brief = (value: unknown): string => String(JSON.stringify(value)).slice(0, 60);

/**
 * Throws unless `shown` has every row and field of `sent`, and no other row. An object may have further
 * fields, which another copy of its entity gave. Returns how many values it compared.
 */
export function checkShows(shown: Json, sent: Json, path: string = 'value'): number {
  if (!isObject(sent) || !isObject(shown) || Array.isArray(sent) !== Array.isArray(shown)) {
    if (Object.is(shown, sent)) return 1;
    throw new Error(`${path} shows ${brief(shown)}, and should show ${brief(sent)}.`);
  }
  if (Array.isArray(sent) && shown.length !== sent.length)
    throw new Error(`${path} shows ${shown.length} rows, and should show ${sent.length}.`);
  return Object.keys(sent).reduce(
    (count, name) => count + checkShows(shown[name], (sent as Json)[name], `${path}.${name}`),
    0,
  );
}
