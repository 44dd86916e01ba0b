import { check, type Origin } from '../graph/index.js';
import { isId, isSameData, toKey, type Key } from '../groups/index.js';

export type End = 'start' | 'end';

/** How many rows have left and joined a list. Each shifts the server's later rows by one. */
export interface Shift {
  readonly left: number;
  readonly joined: number;
  /** How many may have left the pages before the loaded ones. */
  readonly doubted?: number;
}

/** The rows at the ends that have more pages. */
export type Edges = Partial<Record<End, unknown>>;

/** A page on its way. */
export interface Flight {
  /** Adds the rows that the list has not. Returns how many those were. */
  land(rows: readonly unknown[], end: End, edges: Edges): number;
  close(): void;
}

/** The rows of a paginated list. */
export interface Rows {
  /** Counts up for as long as the list lives. */
  readonly confirmed: Shift;
  /** What pending runs may yet add to that. */
  readonly pending: Shift;
  /** How many rows a change of order has moved beyond the loaded pages, less those moved in. */
  readonly outOfView: number;
  /** What shows now. */
  readonly items: readonly unknown[];
  /** Of every row, those that a rollback may bring back included. */
  readonly keys: readonly (Key | undefined)[];
  keyOf(row: unknown): Key | undefined;
  replace(rows: readonly unknown[], origin: Origin, edges: Edges): void;
  depart(): Flight;
  /** Forgets rows without their having left the server's list. */
  forget(isDropped: (index: number) => boolean, edges: Edges): void;
  insert(row: unknown, end: End): void;
  remove(key: Key): void;
}

/** Keeps each row at its first place. A row without a key is never a repeat. */
export function withoutRepeats(rows: Rows, items: readonly unknown[]): unknown[] {
  const seen = new Set<Key | undefined>();
  return items.filter((row) => {
    const key = rows.keyOf(row);
    return key === undefined || (!seen.has(key) && seen.add(key));
  });
}

/** The rows of a list with no group. Those that have an `id` are told apart by it. */
export class PlainRows implements Rows {
  readonly confirmed = { left: 0, joined: 0 };
  readonly pending: Shift = { left: 0, joined: 0 };
  items: readonly unknown[] = [];
  keys: readonly (Key | undefined)[] = [];
  readonly outOfView = 0;

  keyOf(row: unknown): Key | undefined {
    const id = (row as { id?: unknown } | undefined)?.id;
    return isId(id) ? toKey(id) : undefined;
  }

  replace(rows: readonly unknown[]): void {
    if (!isSameData(rows, this.items)) this.items = rows;
    this.keys = rows.map((row) => this.keyOf(row));
  }

  depart(): Flight {
    return {
      land: (rows, end) => {
        const { length } = this.items;
        this.replace(
          withoutRepeats(this, end === 'end' ? [...this.items, ...rows] : [...rows, ...this.items]),
        );
        return this.items.length - length;
      },
      close: () => {},
    };
  }

  forget(isDropped: (index: number) => boolean): void {
    this.replace(this.items.filter((_, index) => !isDropped(index)));
  }

  insert(row: unknown, end: End): void {
    check(row !== undefined, 'A row', 'given');
    const key = this.keyOf(row);
    if (key === undefined ? this.items.includes(row) : this.keys.includes(key)) return;
    this.replace(end === 'end' ? [...this.items, row] : [row, ...this.items]);
    this.confirmed.joined++;
  }

  remove(key: Key): void {
    if (!this.keys.includes(key)) return;
    this.forget((index) => this.keys[index] === key);
    this.confirmed.left++;
  }
}
