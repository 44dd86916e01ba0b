// Fetches pages so that none skips a row, however the list has shifted since its neighbour came.
import { HeadwatersError, check, isObject } from '../graph/index.js';
import { isSameData, type Key } from '../groups/index.js';
import type { Page, PaginatedOptions } from './api.js';
import type { End, Rows, Shift } from './rows.js';
import type { Window } from './window.js';

/** What is remembered of a page. */
export interface Sheet {
  readonly cursor: unknown;
  /** The cursors of its neighbours. */
  readonly beyond: Readonly<Record<End, unknown>>;
  readonly total: number | undefined;
  /** The list's count of shifts when it was requested. */
  readonly shift: Shift;
  readonly size: number;
  readonly keys: readonly (Key | undefined)[];
  /** Its first and last rows, as they were sent. */
  readonly edges: Readonly<Record<End, unknown>>;
}

export interface Fetched {
  readonly sheet: Sheet;
  readonly rows: readonly unknown[];
  /** Its cursor led nowhere new, and has been set to lead to this page again. */
  readonly isStuck?: boolean;
}

export type Request = (cursor: unknown) => unknown;

type Paging = Pick<PaginatedOptions<never>, 'paging' | 'maxPages'>;

const signOf = (end: End): number => (end === 'end' ? 1 : -1);

export function checkPaging({ paging = 'cursor', maxPages = 1 }: Paging): void {
  check(['cursor', 'offset', 'page'].includes(paging), 'paging', "'cursor', 'offset' or 'page'");
  check(maxPages >= 1, 'maxPages', '1 or more');
}

export class Pager {
  readonly paging: Paging['paging'];
  /** Pages are numbered from 1, unless one was seen to be 0. */
  #firstPage = 1;

  constructor(
    readonly label: string,
    options: Paging,
    readonly rows: Rows,
  ) {
    checkPaging(options);
    this.paging = options.paging ?? 'cursor';
  }

  async fetch(request: Request, cursor: unknown): Promise<Fetched> {
    const shift = { ...this.rows.confirmed };
    const page = (await request(cursor)) as Page<unknown, unknown>;
    if (!isObject(page) || !Array.isArray(page.items)) {
      throw this.#badPage(cursor, 'has no array of `items`. Return { items, next } from fetchPage');
    }
    const beyond = { start: page.previous ?? undefined, end: page.next ?? undefined };
    const isCounted = (each: unknown): boolean => each === undefined || Number.isInteger(each);
    if (this.paging !== 'cursor' && ![cursor, beyond.start, beyond.end].every(isCounted)) {
      throw this.#badPage(
        cursor,
        `has a cursor that is not a whole number. Convert it, or use paging: 'cursor'`,
      );
    }
    if (cursor === 0 || beyond.start === 0) this.#firstPage = 0;
    const rows: readonly unknown[] = page.items;
    const keys = rows.map((row) => this.rows.keyOf(row));
    const edges = { start: rows[0], end: rows.at(-1) };
    return {
      rows,
      sheet: { cursor, beyond, total: page.total ?? undefined, shift, size: rows.length, keys, edges },
    };
  }

  /** Fetches what lies beyond one end of a window. */
  async fetchBeyond(request: Request, window: Window, end: End): Promise<Fetched> {
    const anchor = window.at(end)!;
    const isOpaque = this.paging === 'cursor';
    const page = await (isOpaque
      ? this.fetch(request, anchor.beyond[end])
      : this.#fetchOverlapping(request, anchor, end));
    const { sheet } = page;
    const onward = sheet.beyond[end];
    const isStuck = isOpaque
      ? [sheet, ...window.sheets].some(({ cursor }) => isSameData(cursor, onward))
      : signOf(end) * ((onward as number) - (sheet.cursor as number)) <= 0;
    if (onward === undefined || !isStuck) return page;
    return { ...page, isStuck, sheet: { ...sheet, beyond: { ...sheet.beyond, [end]: sheet.cursor } } };
  }

  /** Whether a page is one of the numbered ones up to `anchor`, fetched again for the rows that moved in. */
  isLoadedAlready({ cursor }: Sheet, anchor: Sheet, end: End): boolean {
    return this.paging === 'page' && signOf(end) * ((cursor as number) - (anchor.cursor as number)) <= 0;
  }

  stuck({ cursor }: Sheet): HeadwatersError {
    return new HeadwatersError(
      'stuck-cursor',
      `${this.#name(cursor)} leads to no new rows. Give a cursor that advances, or null at the end of the list.`,
    );
  }

  /** Starts early enough to overlap, and asks again if the answer shows that to have been too late. */
  async #fetchOverlapping(request: Request, anchor: Sheet, end: End): Promise<Fetched> {
    const sign = signOf(end);
    for (let cursor = this.#overlapping(anchor, end, 0); ;) {
      const page = await this.fetch(request, cursor);
      // A total that has moved tells of other people's changes too. Without keys, repeats would stay.
      const moved = anchor.keys.includes(undefined) ? 0 : sign * (anchor.total! - page.sheet.total!) || 0;
      const safe = this.#overlapping(anchor, end, Math.min(moved, this.rows.items.length));
      if (sign * (safe - cursor) >= 0) return page;
      cursor = safe;
    }
  }

  /** Rows that left pull the next page's rows back; rows that joined push the previous page's on. */
  #overlapping(anchor: Sheet, end: End, atLeast: number): number {
    const { confirmed, pending } = this.rows;
    const way = end === 'end' ? 'left' : 'joined';
    const rows = Math.max(confirmed[way] - anchor.shift[way] + pending[way], atLeast);
    const steps = this.paging === 'page' ? Math.ceil(rows / (anchor.size || 1)) : rows;
    const cursor = anchor.beyond[end] as number;
    return end === 'start'
      ? cursor + steps
      : Math.max(cursor - steps, this.paging === 'page' ? this.#firstPage : 0);
  }

  #badPage(cursor: unknown, problem: string): HeadwatersError {
    return new HeadwatersError('bad-page', `${this.#name(cursor)} ${problem}.`);
  }

  #name(cursor: unknown): string {
    return `${this.label}: the page${isObject(cursor) ? '' : ` at ${String(cursor)}`}`;
  }
}
