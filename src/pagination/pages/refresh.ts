import type { LoadedPage } from './loaded-page.js';
import type { Pager, Request } from './pager.js';
import type { SuspendedLoad } from '../rows/rows.js';
import { Window } from './window.js';

/** A load of a list's first pages, one after another. After a failure it goes on from the page that failed. */
export class Refresh {
  readonly items: unknown[] = [];
  window = new Window();
  readonly #pager: Pager;
  readonly #cursor: unknown;
  #isRetracing = false;
  /** Its first pages are as old as its first attempt, so that attempt's place in the order is kept. */
  #suspended: SuspendedLoad | undefined;

  constructor(
    pager: Pager,
    cursor: unknown,
    /** The cursor is the list's first. */
    readonly isInitial: boolean,
  ) {
    this.#pager = pager;
    this.#cursor = cursor;
  }

  /** Fetches until it has as many pages as `count` says, which is asked each time. */
  async fetch(request: Request, count: () => number, onPage: () => void): Promise<void> {
    this.#suspended?.resume();
    this.#suspended = undefined;
    if (!this.window.pages.length) {
      const { page, rows } = await this.#pager.fetch(request, this.#cursor);
      for (const row of rows) this.items.push(row);
      this.window = new Window([page]);
      if (count() > 1) onPage();
    }
    while (this.window.hasMore('end') && this.window.pages.length < count()) {
      if (!(await this.#fetchNext(request))) break;
      if (this.window.pages.length < count()) onPage();
    }
  }

  /** Keeps what it has for another attempt. Returns whether it has anything. */
  interrupt(): boolean {
    if (this.window.pages.length) this.#suspended = this.#pager.rows.suspendLoad();
    return this.window.pages.length > 0;
  }

  abandon(): void {
    this.#suspended?.close();
  }

  /** Returns whether the page leads any further. */
  async #fetchNext(request: Request): Promise<boolean> {
    const { items, window } = this;
    const pager = this.#pager;
    const { identity } = pager.rows;
    const anchor = window.at('end')!;
    // With a total to tell of a shift, whole pages come back.
    const countsPending = !this.#isRetracing && anchor.total === undefined;
    const { rows, page, isStuck } = await pager.fetchBeyond(request, window, 'end', countsPending);
    const known = new Set(this.#reachesBack(page, anchor) ? anchor.keys : []);
    const overlap = identity.overlap(items.slice(Math.max(items.length - rows.length, 0)), rows);
    // What comes before a row that is here already has joined since, and goes in before it.
    let place = items.length;
    for (let index = rows.length - 1; index >= overlap; index--) {
      const key = identity.keyOf(rows[index]);
      if (key === undefined || !known.has(key)) items.splice(place, 0, rows[index]);
      else for (place = items.length - 1; place > 0 && identity.keyOf(items[place]) !== key;) place--;
    }
    this.#isRetracing = pager.isLoadedAlready(page, anchor, 'end');
    this.window = this.#isRetracing ? window.stretch(page, 'end') : window.extend(page, 'end');
    return !isStuck;
  }

  /** Whether a page goes over the end of the one before. Otherwise a row that both have is the server's own repeat. */
  #reachesBack({ cursor, keys }: LoadedPage, anchor: LoadedPage): boolean {
    if (this.#pager.paging === 'cursor') return false;
    if (cursor !== anchor.beyond.end) return true;
    const repeats = keys.filter((key) => key !== undefined && anchor.keys.includes(key));
    return repeats.at(-1) === anchor.keys.at(-1);
  }
}
