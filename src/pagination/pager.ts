// Requests pages, and checks what comes back.
import { HeadwatersError, check, isObject } from '../graph/index.js';
import { isSameData, type Key } from '../groups/index.js';
import type { Page, PaginatedOptions } from './api.js';
import type { End, Rows, Shift } from './rows.js';
import { fetchAtSeam } from './seam.js';
import { Window, signOf } from './window.js';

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

  /** Fetches as many pages as `count` says, which is asked each time. Gives their rows in order. */
  async fetchFrom(
    request: Request,
    cursor: unknown,
    count: () => number,
  ): Promise<{ items: unknown[]; sheets: readonly Sheet[] }> {
    const first = await this.fetch(request, cursor);
    const items = [...first.rows];
    let window = new Window([first.sheet]);
    for (let isRetracing = false; window.hasMore('end') && window.sheets.length < count();) {
      const anchor = window.at('end')!;
      // With a total to tell of a shift, whole pages come back.
      const { rows, sheet, isStuck } = await this.fetchBeyond(
        request,
        window,
        'end',
        !isRetracing && anchor.total === undefined,
      );
      // What comes before a row that is here already has joined since, and goes in before it.
      let place = items.length;
      for (let index = rows.length - 1; index >= 0; index--) {
        const key = sheet.keys[index];
        const isKnown = key !== undefined && anchor.keys.includes(key) && this.paging !== 'cursor';
        if (isKnown) place = items.findLastIndex((row) => this.rows.keyOf(row) === key);
        else items.splice(place, 0, rows[index]);
      }
      isRetracing = this.isLoadedAlready(sheet, anchor, 'end');
      window = isRetracing ? window.stretch(sheet, 'end') : window.extend(sheet, 'end');
      if (isStuck) break;
    }
    return { items, sheets: window.sheets };
  }

  /** Fetches what lies beyond one end of a window. */
  async fetchBeyond(request: Request, window: Window, end: End, countsPending: boolean): Promise<Fetched> {
    const { beyond, size } = window.at(end)!;
    const fetch = (cursor: unknown): Promise<Fetched> => this.fetch(request, cursor);
    const isOpaque = this.paging === 'cursor';
    const [rowsPerStep, lowestCursor] = this.paging === 'page' ? [size || 1, this.#firstPage] : [1, 0];
    const seam = { window, end, rows: this.rows, rowsPerStep, lowestCursor, countsPending };
    const page = await (isOpaque ? fetch(beyond[end]) : fetchAtSeam(seam, fetch));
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

  #badPage(cursor: unknown, problem: string): HeadwatersError {
    return new HeadwatersError('bad-page', `${this.#name(cursor)} ${problem}.`);
  }

  #name(cursor: unknown): string {
    return `${this.label}: the page${isObject(cursor) ? '' : ` at ${String(cursor)}`}`;
  }
}
