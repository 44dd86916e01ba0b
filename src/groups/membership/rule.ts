// `where`: keeps one binding's lists to the entities that match.
import type { Fields } from '../../graph/index.js';
import type { Where } from '../api/binding.js';
import { priorOf, type Audience, type Change } from '../changes/updates.js';
import type { Entity } from '../records/entity.js';
import { isSameData } from '../records/fields.js';
import type { Holder } from '../providers/bound-provider.js';
import { isOptimistic } from '../providers/load.js';
import { indexOfRow, lastEdit, newRow, placeAtEnd, placeRow, undoRow } from './rows.js';
import { Ghost, Row, collectionsIn, subjectOf, type Collection, type Shape } from '../records/shape.js';
import type { Table } from '../records/table.js';

/** An entity that must come to be in the lists, or out of them. */
interface Move {
  readonly change: Change;
  readonly isListed: boolean;
  /** It matched before too, so only its place is in question. */
  readonly isReorder?: boolean;
}

export class Rule implements Audience {
  readonly #holder: Holder;
  readonly #where: Where;
  readonly #path: readonly string[];
  readonly #compare: ((a: Fields, b: Fields) => number) | undefined;

  constructor(
    holder: Holder,
    readonly table: Table,
    where: Where,
    path: readonly string[],
  ) {
    this.#holder = holder;
    this.#where = where;
    this.#path = path;
    this.#compare = typeof where.insert === 'function' ? where.insert : undefined;
  }

  hear(changes: readonly Change[]): void {
    const holder = this.#holder;
    // The rows of its own load are trusted.
    if (!holder.shape || holder.isLanding) return;
    let moves: Move[] | undefined;
    for (const change of changes) {
      const move = this.#judge(change);
      if (move) (moves ??= []).push(move);
    }
    if (!moves) return;
    holder.node.scope.guard(() => this.#apply(moves));
    holder.refresh();
  }

  /** Applies to an answer what it may not know of. `sent` has the rows as the server gave them. */
  catchUp(missed: Map<Entity, Change[]>, sent: Map<Entity, Fields>): void {
    const moves = new Map<Entity, Move>();
    for (const [entity, data] of sent) {
      const move = entity.table === this.table && this.#judgeSent(entity, data);
      if (move) moves.set(entity, move);
    }
    for (const [entity, changes] of missed) {
      const move = entity.table === this.table && this.#judgeMissed(entity, changes);
      if (move) moves.set(entity, move);
    }
    this.#apply([...moves.values()]);
  }

  #judgeMissed(entity: Entity, changes: readonly Change[]): Move | undefined {
    const judged = changes.map((change) => this.#judge(change)).filter((each) => !!each);
    const crossings = judged.filter(({ isReorder }) => !isReorder);
    const move = crossings.at(-1) ?? judged[0];
    if (!move || move.isListed !== this.#matches(entity.value)) return;
    const join = !move.isListed && isOptimistic(move.change) && crossings.at(-2);
    // If its leaving is rolled back, a row that joined before that must have a place to return to.
    if (join && join.isListed && entity.shown)
      this.#apply([{ ...join, change: { ...join.change, source: 'write' } }]);
    return { ...move, change: { ...move.change, value: entity.value } };
  }

  /** A row that the server sent is trusted, except for the fields in which a newer value has won. */
  #judgeSent(entity: Entity, data: Fields): Move | undefined {
    const { value, table } = entity;
    const isBeaten = ([name, field]: [string, unknown]): boolean =>
      field !== undefined && value![name] !== undefined && !isSameData(field, value![name]);
    const beaten = value ? Object.entries(data).filter(isBeaten) : [];
    if (!beaten.length) return;
    const now = { ...data, ...value };
    const previous = { ...now, ...Object.fromEntries(beaten) };
    const source = table.store.pending.has(entity) ? 'optimistic' : 'write';
    return this.#judge({ entity, previous, value: now, source, isSighting: false });
  }

  #matches(value: Fields | undefined): boolean {
    return !!value && !!this.#where.matches(value);
  }

  #judge(change: Change): Move | undefined {
    const { entity, previous, value, source, isSighting } = change;
    if (isSighting && !previous) return;
    const holder = this.#holder;
    try {
      const isListed = this.#matches(value);
      // Most changes are of entities that a list neither has nor wants.
      if (!isListed && source !== 'optimistic' && !entity.hasOwner(holder) && !holder.edges.start) return;
      const prior = priorOf(change);
      if (this.#matches(prior) !== isListed) return { change, isListed };
      if (isListed && this.#compare?.(prior!, value!)) return { change, isListed, isReorder: true };
    } catch (error) {
      holder.node.scope.report(error);
    }
  }

  #apply(moves: readonly Move[]): void {
    if (!moves.length) return;
    const lists = collectionsIn(this.#holder.shape, this.#path);
    // All leave before any is placed, or a row would be sorted against one that is about to move.
    const countReordered = (): number =>
      moves.filter(
        ({ isReorder, change }) => isReorder && lists.some((list) => indexOfRow(list, change.entity) >= 0),
      ).length;
    const before = countReordered();
    for (const place of moves.flatMap((move) => this.#lift(move, lists))) place();
    this.#holder.outOfView += before - countReordered();
  }

  /** Does the part of a move that takes rows out. Returns the part that puts them in. */
  #lift({ change, isListed, isReorder }: Move, lists: readonly Collection[]): (() => void)[] {
    const { entity, value } = change;
    const holder = this.#holder;
    const reversed = lists.filter((list) => this.#reverses(change, list));
    for (const list of reversed) while (this.#reverses(change, list)) undoRow(list, entity);
    if (reversed.length) return [];

    const homes = entity.hasOwner(holder) ? lists.filter((list) => indexOfRow(list, entity) >= 0) : [];
    if (isListed && homes.length && !this.#compare) return [];
    if (isListed && !homes.length) {
      // A row that moves up from a page that is not loaded would otherwise be on none.
      const mayJoin = isReorder ? 'end' in holder.edges : this.#where.insert !== false;
      if (!mayJoin) return [];
    }
    const isStaying = isListed && this.#isWithinEdges(value!);
    const targets = homes.length ? homes : this.#listForNewcomer(lists, value);
    return targets.flatMap((list) => {
      const row = holder.liftRow(list, entity, isStaying, change);
      return isStaying ? () => this.#place(list, entity, row ?? newRow(list, entity)) : [];
    });
  }

  /** Whether the change is a rollback that returns the entity to what it was before its last edit. */
  #reverses({ entity, value, source }: Change, list: Collection): boolean {
    const edit = source === 'rollback' ? lastEdit(list, entity) : undefined;
    if (!edit) return false;
    const { previous } = edit.cause;
    const matches = this.#matches(value);
    return this.#matches(previous) === matches && !(matches && this.#compare?.(previous!, value!));
  }

  #isWithinEdges(value: Fields): boolean {
    const { start, end } = this.#holder.edges;
    const compare = this.#compare;
    return !compare || !((start && compare(value, start) < 0) || (end && compare(value, end) > 0));
  }

  /** None where a row needs more than the entity: a search hit, or a map's value. */
  #listForNewcomer(lists: readonly Collection[], value: Fields | undefined): Collection[] {
    const open = lists.filter((list) => list.leaf && (list.isFlat || collectionsIn(list).length === 1));
    const sorted =
      this.#compare && value && open.find((list) => this.#placeIn(list, value) < list.items.length);
    return sorted ? [sorted] : this.#where.insert === 'start' ? open.slice(0, 1) : open.slice(-1);
  }

  #place(list: Collection, entity: Entity, row: Shape): void {
    if (this.#compare) placeRow(list, row, this.#placeIn(list, valueOf(row, this.table)!));
    else placeAtEnd(list, entity, row, this.#where.insert === 'end' ? 'end' : 'start');
  }

  #placeIn({ items }: Collection, value: Fields): number {
    const index = items.findIndex((item) => {
      const other = valueOf(item, this.table);
      return other && this.#compare!(value, other) < 0;
    });
    return index < 0 ? items.length : index;
  }
}

/** What a comparator sees of a row. */
function valueOf(item: Shape, table: Table): Fields | undefined {
  // Its row may come back to this place, so the others must be sorted around it.
  if (item instanceof Ghost) return item.value;
  const value = subjectOf(item, (entity) => entity.table === table)?.value;
  return value && item instanceof Row ? { ...value, ...item.locals } : value;
}
