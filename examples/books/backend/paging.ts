import { z } from 'zod';
import type { ListPage } from '../data/types.js';
import { HttpError, validate } from './errors.js';
import { wholeNumber } from './fields.js';

const DEFAULT_LIMIT = 20;
const MAX_LIMIT = 1000;

/** A row with its sort key: a whole number that is unique in the list, and that other rows never shift. */
export interface Ranked<Item> {
  rank: number;
  item: Item;
}

const fromText = (text: unknown): unknown => (typeof text === 'string' && text !== '' ? Number(text) : text);

const pagingQuery = z.object({
  limit: z.preprocess(fromText, wholeNumber(1, MAX_LIMIT)).default(DEFAULT_LIMIT),
  page: z.preprocess(fromText, wholeNumber(1)).optional(),
  offset: z.preprocess(fromText, wholeNumber(0)).optional(),
  cursor: z.string().optional(),
});

/**
 * The part of a list that a query asks for with `page` (from 1), `offset` or `cursor`. `next` and
 * `previous` come back in the same mode. With none of them it is the first page, with cursors.
 */
export function paginate<Item>(
  unsorted: readonly Ranked<Item>[],
  query: URLSearchParams,
): ListPage<Item, number | string> {
  const { limit, page, offset, cursor } = validate(pagingQuery, Object.fromEntries(query), 400);
  if ([page, offset, cursor].filter((mode) => mode !== undefined).length > 1) {
    throw new HttpError(400, 'Give only one of page, offset and cursor.');
  }
  const rows = unsorted.toSorted((first, second) => first.rank - second.rank);
  const cut = <Cursor>(
    start: number,
    end: number,
    previous: Cursor,
    next: Cursor,
  ): ListPage<Item, Cursor> => ({
    items: rows.slice(start, end).map((row) => row.item),
    total: rows.length,
    previous: start > 0 ? previous : null,
    next: end < rows.length ? next : null,
  });

  if (page !== undefined) return cut((page - 1) * limit, page * limit, page - 1, page + 1);
  if (offset !== undefined) return cut(offset, offset + limit, Math.max(0, offset - limit), offset + limit);

  const { direction, boundary } = cursor ? decodeCursor(cursor) : { direction: 'after', boundary: -Infinity };
  const split = rows.findLastIndex((row) => row.rank < boundary) + 1;
  const [start, end] = direction === 'after' ? [split, split + limit] : [Math.max(0, split - limit), split];
  const shown = rows.slice(start, end);
  const [first, last] = [shown[0], shown.at(-1)];
  return cut(
    start,
    end,
    encodeCursor('before', first ? first.rank - 0.5 : boundary),
    encodeCursor('after', last ? last.rank + 0.5 : boundary),
  );
}

/** A cursor names the gap between two ranks, not a row, so it outlives the rows on both sides. */
function encodeCursor(direction: 'before' | 'after', boundary: number): string {
  return btoa(`${direction} ${boundary}`).replaceAll('=', '');
}

function decodeCursor(cursor: string): { direction: string; boundary: number } {
  const [, direction, boundary] = /^(before|after) (-?\d+\.5)$/.exec(fromBase64(cursor)) ?? [];
  if (!direction) throw new HttpError(400, 'cursor must be the next or previous of an earlier page.');
  return { direction, boundary: Number(boundary) };
}

function fromBase64(text: string): string {
  try {
    return atob(text);
  } catch {
    return '';
  }
}
