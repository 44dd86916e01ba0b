import type { End } from '../../groups/extension/lists.js';
import type { LoadedPage } from './loaded-page.js';
import { countAtEnd, type Edges, type Rows } from '../rows/rows.js';

export const opposite = (end: End): End => (end === 'end' ? 'start' : 'end');
export const signOf = (end: End): number => (end === 'end' ? 1 : -1);
const indexAt = (end: End): number => (end === 'end' ? -1 : 0);

/** The pages that are loaded, in order. Each change gives a new window. */
export class Window {
  constructor(
    readonly pages: readonly LoadedPage[] = [],
    /** The way back to dropped pages, for a server that gives no `previous`. */
    readonly wayBack: readonly unknown[] = [],
  ) {}

  /** The page at one end, with the cursor that leads on from it. */
  at(end: End): LoadedPage | undefined {
    const page = this.pages.at(indexAt(end));
    return page && { ...page, beyond: { ...page.beyond, start: page.beyond.start ?? this.wayBack.at(-1) } };
  }

  hasMore(end: End): boolean {
    return this.at(end)?.beyond[end] !== undefined;
  }

  /** `items` stand in for pages that do not know their rows: empty or restored ones. */
  edges(items: readonly unknown[], { identity }: Rows): Edges {
    const edge = (end: End): unknown =>
      this.hasMore(end) ? (this.at(end)!.edges[end] ?? identity.outermost(items, end)) : undefined;
    return { start: edge('start'), end: edge('end') };
  }

  /** How many of `items` lie beyond the last row that the server sent at one end, and so were put there. */
  countBeyond(items: readonly unknown[], end: End, { identity }: Rows): number {
    const keys = this.hasMore(end) ? this.at(end)!.keys : [];
    const last = keys.at(indexAt(end));
    if (last === undefined) return 0;
    const sent = new Set(keys);
    const count = countAtEnd(items, end, (row) => !sent.has(identity.keyOf(row)));
    return identity.keyOf(items.at(end === 'end' ? -1 - count : count)) === last ? count : 0;
  }

  extend(page: LoadedPage, end: End): Window {
    if (end === 'end') return new Window([...this.pages, page], this.wayBack);
    const beyond = { ...page.beyond, end: page.beyond.end ?? this.pages[0]!.cursor };
    return new Window([{ ...page, beyond }, ...this.pages], this.wayBack.slice(0, -1));
  }

  /** With the page at one end reaching as far as another, which overlaps it. */
  stretch({ beyond, shift, total, keys, edges }: LoadedPage, end: End): Window {
    const anchor = this.pages.at(indexAt(end))!;
    const added = keys.filter((key) => key === undefined || !anchor.keys.includes(key));
    const stretched: LoadedPage = {
      ...anchor,
      shift,
      total,
      beyond: { ...anchor.beyond, [end]: beyond[end] },
      edges: { ...anchor.edges, [end]: edges[end] ?? anchor.edges[end] },
      keys: end === 'end' ? [...anchor.keys, ...added] : [...added, ...anchor.keys],
    };
    const pages = this.pages.map((page) => (page === anchor ? stretched : page));
    return new Window(pages, end === 'start' ? this.wayBack.slice(0, -1) : this.wayBack);
  }

  /** Without the page at one end, whose rows are forgotten. */
  drop(end: End, rows: Rows): Window {
    const dropped = this.pages.at(indexAt(end))!;
    const pages = this.pages.filter((page) => page !== dropped);
    const needsWayBack = end === 'start' && pages[0]!.beyond.start === undefined;
    const window = new Window(pages, needsWayBack ? [...this.wayBack, dropped.cursor] : this.wayBack);

    const { keys } = rows;
    const kept = new Set(pages.flatMap((page) => page.keys));
    const lost = new Set(dropped.keys.filter((key) => key !== undefined && !kept.has(key)));
    const fromEnd = <T>(list: readonly T[]): T[] => (end === 'start' ? [...list] : [...list].reverse());
    const inward = fromEnd(keys);
    // A row that joined here belongs to no page, and goes with those beside it.
    let count = inward.findIndex((key) => key !== undefined && kept.has(key));
    if (count < 0) count = dropped.keys.length;
    else {
      // Rows without a key can only be counted. The kept pages may begin with some.
      let keyless = fromEnd(pages.flatMap((page) => page.keys)).findIndex((key) => key !== undefined);
      while (keyless-- > 0 && count > 0 && inward[count - 1] === undefined) count--;
    }
    const isDropped = (index: number): boolean =>
      (end === 'start' ? index : keys.length - 1 - index) < count || lost.has(keys[index]);
    rows.forget(isDropped, window.edges(rows.items, rows));
    return window;
  }
}
