// Requests pages, and checks what comes back.
import { HeadwatersError, check, checkFunction, isObject } from '../../graph/index.js';
import type { End } from '../../groups/extension/lists.js';
import { isSameData } from '../../groups/extension/records.js';
import type { Fetched, LoadedPage } from './loaded-page.js';
import type { Page, PaginatedOptions } from '../public-types.js';
import type { Rows } from '../rows/rows.js';
import { fetchAtSeam } from './seam.js';
import { signOf, type Window } from './window.js';

export type Request = (cursor: unknown) => unknown;

type Paging = Pick<PaginatedOptions<never>, 'paging' | 'maxPages' | 'rowKey'>;

export function checkPaging({ paging = 'cursor', maxPages = 1, rowKey }: Paging): void {
  if (rowKey !== undefined) checkFunction(rowKey, 'rowKey');
  check(['cursor', 'offset', 'page'].includes(paging), 'paging', "'cursor', 'offset' or 'page'");
  check(maxPages >= 1, 'maxPages', '1 or more');
}

export class Pager {
  readonly paging: Paging['paging'];
  readonly maxPages: number;
  /** Pages are numbered from 1, unless one was seen to be 0. */
  #firstPage = 1;

  constructor(
    readonly label: string,
    options: Paging,
    readonly rows: Rows,
  ) {
    checkPaging(options);
    this.paging = options.paging ?? 'cursor';
    this.maxPages = options.maxPages ?? Infinity;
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
    const { identity } = this.rows;
    const keys = rows.map((row) => identity.keyOf(row));
    const edges = { start: identity.outermost(rows, 'start'), end: identity.outermost(rows, 'end') };
    return {
      rows,
      page: { cursor, beyond, total: page.total ?? undefined, shift, size: rows.length, keys, edges },
    };
  }

  /** Fetches what lies beyond one end of a window. */
  async fetchBeyond(request: Request, window: Window, end: End, countsPending: boolean): Promise<Fetched> {
    const { beyond, size } = window.at(end)!;
    const fetch = (cursor: unknown): Promise<Fetched> => this.fetch(request, cursor);
    const isOpaque = this.paging === 'cursor';
    const [rowsPerStep, lowestCursor] = this.paging === 'page' ? [size || 1, this.#firstPage] : [1, 0];
    const seam = { window, end, rows: this.rows, rowsPerStep, lowestCursor, countsPending };
    const fetched = await (isOpaque ? fetch(beyond[end]) : fetchAtSeam(seam, fetch));
    const { page } = fetched;
    const onward = page.beyond[end];
    const isStuck = isOpaque
      ? [page, ...window.pages].some(({ cursor }) => isSameData(cursor, onward))
      : signOf(end) * ((onward as number) - (page.cursor as number)) <= 0;
    if (onward === undefined || !isStuck) return fetched;
    return { ...fetched, isStuck, page: { ...page, beyond: { ...page.beyond, [end]: page.cursor } } };
  }

  /** Whether a page is one of the numbered ones up to `anchor`, fetched again for the rows that moved in. */
  isLoadedAlready({ cursor }: LoadedPage, anchor: LoadedPage, end: End): boolean {
    return this.paging === 'page' && signOf(end) * ((cursor as number) - (anchor.cursor as number)) <= 0;
  }

  stuck({ cursor }: LoadedPage): HeadwatersError {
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
