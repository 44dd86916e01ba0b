import { check, isObject } from '../../graph/index.js';
import type { End } from '../../groups/extension/lists.js';
import { isId, isSameData, toKey, type Key } from '../../groups/extension/records.js';
import type { RowIdentity } from './row-identity.js';
import {
  countAtEnd,
  joinOutward,
  splitAtEnd,
  type Flight,
  type RowTest,
  type Rows,
  type Shift,
} from './rows.js';

/** The rows of a list with no group. */
export class PlainRows implements Rows {
  readonly confirmed = { left: 0, joined: 0 };
  readonly pending: Shift = { left: 0, joined: 0 };
  readonly outOfView = 0;
  readonly pendingOutOfView = 0;
  items: readonly unknown[] = [];
  #known = new Set<Key | undefined>();
  /** The rows that were put at each end. */
  #floating: Record<End, Set<unknown>> = { start: new Set(), end: new Set() };

  constructor(readonly identity: RowIdentity) {}

  get keys(): (Key | undefined)[] {
    return this.items.map((row) => this.identity.keyOf(row));
  }

  get count(): number {
    return this.items.length;
  }

  isQuietSince({ left, joined }: Shift): boolean {
    return left === this.confirmed.left && joined === this.confirmed.joined;
  }

  replace(rows: readonly unknown[]): void {
    this.#floating = { start: new Set(), end: new Set() };
    this.#set(isSameData(rows, this.items) ? this.items : rows);
  }

  float(end: End, count: number): void {
    this.#floating[end] = new Set(splitAtEnd(this.items, end, count).outer);
  }

  depart(): Flight {
    return { land: (rows, end) => this.#add(rows, end), close: () => {} };
  }

  suspendLoad(): undefined {}

  forget(isDropped: (index: number) => boolean): void {
    const { start, end } = this.#floating;
    this.#set(
      this.items.filter((row, index) => !isDropped(index) || void (start.delete(row) || end.delete(row))),
    );
  }

  insert(row: unknown, end: End): boolean {
    check(row !== undefined, 'A row', 'given');
    const key = this.identity.keyOf(row);
    if (key === undefined ? this.items.includes(row) : this.#known.has(key)) return false;
    this.items = joinOutward(end, this.items, [row]);
    this.#known.add(key);
    this.#floating[end].add(row);
    this.confirmed.joined++;
    return true;
  }

  remove(key: Key): RowTest {
    const { items, identity } = this;
    const isRemoved = (row: unknown): boolean =>
      (isObject(row) && isId(row.id) ? toKey(row.id) : identity.keyOf(row)) === key;
    if (items.some(isRemoved)) this.forget((index) => isRemoved(items[index]));
    this.confirmed.left += items.length - this.items.length;
    return isRemoved;
  }

  #set(items: readonly unknown[]): void {
    this.items = items;
    this.#known = new Set(this.keys);
  }

  #add(sent: readonly unknown[], end: End): number {
    const { items, identity } = this;
    const floating = this.#floating[end];
    const { inner, outer } = splitAtEnd(
      items,
      end,
      countAtEnd(items, end, (row) => floating.has(row)),
    );
    const near = splitAtEnd(inner, end, Math.min(sent.length, inner.length)).outer;
    const overlap = end === 'end' ? identity.overlap(near, sent) : identity.overlap(sent, near);
    const page = identity.withoutRepeats(
      end === 'end' ? sent.slice(overlap) : sent.slice(0, sent.length - overlap),
    );
    const keys = page.map((row) => identity.keyOf(row));
    const hasRepeats = keys.some((key) => key !== undefined && this.#known.has(key));
    // An earlier page claims its repeats, and any page claims a row that was put at the end.
    const rest = outer.filter(
      (row) => identity.keyOf(row) === undefined || !keys.includes(identity.keyOf(row)),
    );
    const joined = joinOutward(end, inner, page, rest);
    this.#floating[end] = new Set(rest);
    for (const key of keys) this.#known.add(key);
    const next = hasRepeats ? identity.withoutRepeats(joined) : joined;
    if (next.length !== items.length || !isSameData(next, items)) this.items = next;
    return this.items.length - items.length;
  }
}
