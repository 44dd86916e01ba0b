import type { Sheet } from './pager.js';
import type { Edges, End, Rows } from './rows.js';

export const opposite = (end: End): End => (end === 'end' ? 'start' : 'end');
export const signOf = (end: End): number => (end === 'end' ? 1 : -1);
const indexAt = (end: End): number => (end === 'end' ? -1 : 0);

/** The pages that are loaded, in order. Each change gives a new window. */
export class Window {
  constructor(
    readonly sheets: readonly Sheet[] = [],
    /** The way back to dropped pages, for a server that gives no `previous`. */
    readonly wayBack: readonly unknown[] = [],
  ) {}

  /** The page at one end, with the cursor that leads on from it. */
  at(end: End): Sheet | undefined {
    const sheet = this.sheets.at(indexAt(end));
    return (
      sheet && { ...sheet, beyond: { ...sheet.beyond, start: sheet.beyond.start ?? this.wayBack.at(-1) } }
    );
  }

  hasMore(end: End): boolean {
    return this.at(end)?.beyond[end] !== undefined;
  }

  /** `items` stand in for pages that do not know their rows: empty or restored ones. */
  edges(items: readonly unknown[]): Edges {
    const edge = (end: End): unknown =>
      this.hasMore(end) ? (this.at(end)!.edges[end] ?? items.at(indexAt(end))) : undefined;
    return { start: edge('start'), end: edge('end') };
  }

  extend(sheet: Sheet, end: End): Window {
    if (end === 'end') return new Window([...this.sheets, sheet], this.wayBack);
    const beyond = { ...sheet.beyond, end: sheet.beyond.end ?? this.sheets[0]!.cursor };
    return new Window([{ ...sheet, beyond }, ...this.sheets], this.wayBack.slice(0, -1));
  }

  /** With the page at one end reaching as far as another, which overlaps it. */
  stretch({ beyond, shift, total, keys, edges }: Sheet, end: End): Window {
    const anchor = this.sheets.at(indexAt(end))!;
    const stretched: Sheet = {
      ...anchor,
      shift,
      total,
      beyond: { ...anchor.beyond, [end]: beyond[end] },
      edges: { ...anchor.edges, [end]: edges[end] ?? anchor.edges[end] },
      keys: [...anchor.keys, ...keys.filter((key) => key === undefined || !anchor.keys.includes(key))],
    };
    const sheets = this.sheets.map((sheet) => (sheet === anchor ? stretched : sheet));
    return new Window(sheets, end === 'start' ? this.wayBack.slice(0, -1) : this.wayBack);
  }

  /** Without the page at one end, whose rows are forgotten. */
  drop(end: End, rows: Rows): Window {
    const dropped = this.sheets.at(indexAt(end))!;
    const sheets = this.sheets.filter((sheet) => sheet !== dropped);
    const needsWayBack = end === 'start' && sheets[0]!.beyond.start === undefined;
    const window = new Window(sheets, needsWayBack ? [...this.wayBack, dropped.cursor] : this.wayBack);

    const { keys } = rows;
    const kept = new Set(sheets.flatMap((sheet) => sheet.keys));
    const lost = new Set(dropped.keys.filter((key) => !kept.has(key)));
    const fromEnd = (index: number): number => (end === 'start' ? index : keys.length - 1 - index);
    // A row that joined here belongs to no page, and goes with those beside it.
    const firstKept = keys.findIndex(
      (_, index) => keys[fromEnd(index)] !== undefined && kept.has(keys[fromEnd(index)]),
    );
    const count = firstKept < 0 ? dropped.keys.length : firstKept;
    rows.forget((index) => fromEnd(index) < count || lost.has(keys[index]), window.edges(rows.items));
    return window;
  }
}
