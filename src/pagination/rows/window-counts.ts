import type { Fields } from '../../graph/index.js';
import { RowPlaceholder, type End, type ListWindow, type SortedMove } from '../../groups/extension/lists.js';
import type { Entity, Shape } from '../../groups/extension/records.js';
import { pendingOf } from '../../groups/extension/store.js';

/** What a grouped list has heard of its rows' comings and goings, in the loaded pages and beyond them. */
export class WindowCounts implements ListWindow {
  edges: Partial<Record<End, Fields | undefined>> = {};
  left = 0;
  joined = 0;
  /** How many entities have left that were not in the loaded pages, and may have been in others. */
  leftUnseenCount = 0;
  /** How many rows have joined the pages that are not loaded, less those that have left them. */
  outOfView = 0;
  /** The part of that which a rollback may take back. */
  pendingOutOfView = 0;
  /** How many times that has changed for a row that was not loaded, and how many of those may be rolled back. */
  movesBeyond = 0;
  pendingMovesBeyond = 0;

  /** 1 for an entity that was counted as joining a page that is not loaded, -1 for one that left. */
  #counted = new WeakMap<Entity, number>();
  /** The end that each row was put at, until a page has it. */
  #floating = new WeakMap<object, End>();

  shifted(left: number, joined: number): void {
    this.left += left;
    this.joined += joined;
  }

  placed(row: Shape, end: End): void {
    this.#floating.set(row as object, end);
  }

  leftUnseen(): void {
    this.leftUnseenCount++;
  }

  moved(move: SortedMove): void {
    const { entity, source } = move.change;
    const before = this.outOfView;
    this.#count(move);
    const step = this.outOfView - before;
    const pending = pendingOf(entity.table.store);
    if (!step || (source !== 'optimistic' && source !== 'rollback') || !pending.has(entity)) return;
    this.pendingOutOfView += step;
    pending.whenSettled(entity, () => (this.pendingOutOfView -= step));
  }

  #count({ change: { entity, source }, from, to, isReplay }: SortedMove): void {
    const counted = this.#counted.get(entity) ?? 0;
    const step = Number(to === 'beyond') - Number(from === 'beyond');
    if (from === 'loaded' || to === 'loaded') {
      this.outOfView += from ? step : -Math.max(counted, 0);
      return void this.#counted.delete(entity);
    }
    // An answer's count is trusted, and a rollback takes back only what was counted.
    if (!step || isReplay || step === counted || (source === 'rollback' && !counted)) return;
    this.#counted.set(entity, counted + step);
    this.outOfView += step;
    this.movesBeyond++;
    const pending = pendingOf(entity.table.store);
    if (!pending.has(entity)) return;
    this.pendingMovesBeyond++;
    pending.whenSettled(entity, () => this.pendingMovesBeyond--);
  }

  replaced(temporary: Entity, real: Entity): void {
    const end = this.#floating.get(temporary);
    if (end) this.#floating.set(real, end);
    this.#counted.set(real, this.#counted.get(temporary) ?? 0);
  }

  isFloating(row: Shape, end: End): boolean {
    return this.#floating.get((row instanceof RowPlaceholder ? row.inner : row) as object) === end;
  }

  /** A page has the row. */
  sent(row: Shape, entity: Entity | undefined): void {
    this.#floating.delete(row as object);
    this.#counted.delete(entity!);
  }

  /** A load has replaced all the rows. */
  restart(): void {
    this.#floating = new WeakMap();
    this.#counted = new WeakMap();
  }
}
