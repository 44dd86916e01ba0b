import type { Origin } from '../../graph/index.js';
import type { End } from '../../groups/extension/lists.js';
import type { Key } from '../../groups/extension/records.js';
import type { RowIdentity } from './row-identity.js';

/** How many rows have left and joined a list. Each shifts the server's later rows by one. */
export interface Shift {
  readonly left: number;
  readonly joined: number;
  /** How many may have left the pages before the loaded ones. */
  readonly removedBeyondWindow?: number;
  /** How many are known to have joined or left pages that are not loaded. */
  readonly movedBeyondWindow?: number;
}

/** The outermost entities at the ends that have more pages. */
export type Edges = Partial<Record<End, unknown>>;

export type RowTest = (row: unknown) => boolean;

/** A page on its way. */
export interface Flight {
  /** Adds the rows that the list has not. Returns how many those were. */
  land(rows: readonly unknown[], end: End, edges: Edges): number;
  close(): void;
}

export interface SuspendedLoad {
  /** Makes it the list's load again, in place of the one that has just started. */
  resume(): void;
  close(): void;
}

/** The rows of a paginated list. A row that was put at an end stays there as pages come, until one has it. */
export interface Rows {
  readonly identity: RowIdentity;
  /** Counts up for as long as the list lives. */
  readonly confirmed: Shift;
  /** What pending runs may yet add to that. */
  readonly pending: Shift;
  /** How many rows have joined the pages that are not loaded, less those that have left them. */
  readonly outOfView: number;
  /** The part of that which a rollback may take back. */
  readonly pendingOutOfView: number;
  /** What shows now. */
  readonly items: readonly unknown[];
  /** Of every row, those that a rollback may bring back included. */
  readonly keys: readonly (Key | undefined)[];
  readonly count: number;
  /** Whether no row has joined or left since then, and no pending run may yet make one. */
  isQuietSince(shift: Shift): boolean;
  replace(rows: readonly unknown[], origin: Origin, edges: Edges): void;
  /** Takes the outermost rows as having been put at that end. */
  float(end: End, count: number): void;
  depart(): Flight;
  suspendLoad(): SuspendedLoad | undefined;
  /** Forgets rows without their having left the server's list. */
  forget(isDropped: (index: number) => boolean, edges: Edges): void;
  /** Returns whether the row was added. */
  insert(row: unknown, end: End): boolean;
  /** Returns the test for such a row in a page that is on its way. */
  remove(key: Key, group: object | undefined): RowTest;
}

/** How many items in a row, from one end, pass a test. */
export function countAtEnd<T>(items: readonly T[], end: End, test: (item: T) => boolean): number {
  let count = 0;
  while (count < items.length && test(items[end === 'start' ? count : items.length - 1 - count]!)) count++;
  return count;
}

/** Splits off some items at one end. */
export function splitAtEnd<T>(items: readonly T[], end: End, count: number): { outer: T[]; inner: T[] } {
  const cut = end === 'start' ? count : items.length - count;
  const [first, last] = [items.slice(0, cut), items.slice(cut)];
  return end === 'start' ? { outer: first, inner: last } : { outer: last, inner: first };
}

/** Joins runs of items, which are given from the inside to one end. */
export function joinOutward<T>(end: End, ...runs: (readonly T[])[]): T[] {
  return ([] as T[]).concat(...(end === 'end' ? runs : runs.reverse()));
}
