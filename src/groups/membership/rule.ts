// `where`: keeps one binding's lists to the entities that match.
import type { Fields } from '../../graph/index.js';
import { feedOf, type ChangeListener } from '../changes/feed.js';
import { pendingOf } from '../changes/pending.js';
import { isOptimistic, priorOf } from '../changes/updates.js';
import type { Entity } from '../records/entity.js';
import { append, isSameData } from '../records/fields.js';
import type { Leaf } from '../records/route.js';
import type { Collection } from '../records/shape.js';
import type { Change } from '../records/statement.js';
import type { Table } from '../records/table.js';
import { collectionsIn } from '../records/walk.js';
import { hasFields, type Where } from './condition.js';
import { Draft } from './draft.js';
import type { ListOwner, SortedMove } from './list-owner.js';
import { RuleIndex } from './rule-index.js';
import { hasRow, lastEdit, liftRows, newRow, placeAtEnd, undoEdit } from './rows.js';
import { Sorter } from './sorter.js';

/** An entity that must come to be in the lists, or out of them. */
interface Move {
  readonly change: Change;
  readonly isListed: boolean;
  /** What it was, if it matched before. With `isListed`, only its place is in question. */
  readonly prior: Fields | undefined;
}

export class Rule implements ChangeListener {
  readonly #owner: ListOwner;
  readonly #tables: readonly Table[];
  readonly #locals: readonly string[] | undefined;
  readonly #path: readonly string[];
  readonly #sorter: Sorter | undefined;
  // Copied from `where`: a thousand rules may hear one change, and each further object is a wait for memory.
  readonly #test: Where['test'];
  readonly #fields: Where['fields'] | undefined;

  constructor(
    owner: ListOwner,
    { tables, locals }: Leaf,
    path: readonly string[],
    readonly where: Where,
  ) {
    this.#owner = owner;
    this.#tables = tables;
    this.#locals = locals;
    this.#path = path;
    this.#test = where.test;
    if (where.fields.length) this.#fields = where.fields;
    if (typeof where.insert === 'function') this.#sorter = new Sorter(where.insert, tables, owner.node.scope);
  }

  register(action: 'add' | 'delete'): void {
    for (const table of this.#tables)
      (this.#fields ? table.extension(RuleIndex) : feedOf(table).listeners)[action](this);
  }

  hear(changes: readonly Change[]): void {
    const owner = this.#owner;
    // The rows of its own load are trusted.
    if (!owner.shape || owner.isLanding) return;
    let moves: Move[] | undefined;
    for (const change of changes) {
      const move = this.#judge(change);
      if (move) moves = append(moves ?? [], move);
    }
    if (!moves) return;
    owner.node.scope.guard(() => this.#apply(moves, false));
    owner.markRowsMoved();
  }

  /** Applies to an answer what it may not know of. `sent` has the rows as the server gave them. */
  catchUp(missed: Map<Entity, Change[]>, sent: Map<Entity, Fields>): void {
    const moves = new Map<Entity, Move>();
    for (const [entity, data] of sent) {
      const move = this.#tables.includes(entity.table) && this.#judgeSent(entity, data);
      if (move) moves.set(entity, move);
    }
    for (const [entity, changes] of missed) {
      const move = this.#tables.includes(entity.table) && this.#judgeMissed(entity, changes);
      if (move) moves.set(entity, move);
    }
    this.#apply([...moves.values()], true);
  }

  #judgeMissed(entity: Entity, changes: readonly Change[]): Move | undefined {
    const judged = changes.map((change) => this.#judge(change)).filter((each) => !!each);
    const crossings = judged.filter(({ isListed, prior }) => !(isListed && prior));
    const move = crossings.at(-1) ?? judged[0];
    if (!move || move.isListed !== this.#matches(entity, entity.value)) return;
    const join = !move.isListed && isOptimistic(move.change) && crossings.at(-2);
    // If its leaving is rolled back, a row that joined before that must have a place to return to.
    if (join && join.isListed && entity.shown)
      this.#apply([{ ...join, change: { ...join.change, source: 'write' } }], true);
    return { ...move, change: { ...move.change, value: entity.value } };
  }

  /** A row that the server sent is trusted, except for the fields in which a newer value has won. */
  #judgeSent(entity: Entity, data: Fields): Move | undefined {
    const { value, table } = entity;
    // One that a pending removal hides leaves, and returns with a rollback only if it matches then.
    if (!value && !entity.isGone && pendingOf(table.store).has(entity)) {
      const previous = { ...entity.view, ...data };
      return this.#judge({ entity, previous, value, source: 'optimistic', isSighting: false });
    }
    const isCleared = (name: string): boolean =>
      !!entity.absence && entity.shown![name] === undefined && !this.#locals?.includes(name);
    const isBeaten = ([name, field]: [string, unknown]): boolean =>
      field !== undefined &&
      (value![name] === undefined ? isCleared(name) : !isSameData(field, value![name]));
    const beaten = value ? Object.entries(data).filter(isBeaten) : [];
    if (!beaten.length) return;
    const now = { ...data, ...value };
    for (const [name] of beaten) if (value![name] === undefined) delete now[name];
    const previous = { ...now, ...Object.fromEntries(beaten) };
    const source = pendingOf(table.store).has(entity) ? 'optimistic' : 'write';
    return this.#judge({ entity, previous, value: now, source, isSighting: false });
  }

  #matches(entity: Entity, value: Fields | undefined): boolean {
    const test = this.#test;
    if (!value || (this.#fields && !hasFields(this.#fields, entity.table, value))) return false;
    return !test || !!test(value);
  }

  #judge(change: Change): Move | undefined {
    const { entity, previous, value, source, isSighting } = change;
    if (isSighting && !previous) return;
    const owner = this.#owner;
    try {
      const isListed = this.#matches(entity, value);
      // Most changes are of entities that a list neither has nor wants.
      if (!isListed && source !== 'optimistic' && !owner.window && !entity.isRetainedBy(owner)) return;
      const before = priorOf(change);
      const prior = this.#matches(entity, before) ? before : undefined;
      const isMoved = prior && isListed ? this.#sorter?.comparator(prior, value!) : isListed || prior;
      return isMoved ? { change, isListed, prior } : undefined;
    } catch (error) {
      owner.node.scope.report(error);
    }
  }

  #apply(moves: readonly Move[], isReplay: boolean): void {
    if (!moves.length) return;
    const { shape, window } = this.#owner;
    const lists = collectionsIn(shape, this.#path);
    for (const move of moves) {
      const { change, isListed, prior } = move;
      const isReported = window && this.#sorter;
      const from = isReported && this.#whereIs(change.entity, prior, lists);
      this.#move(move, lists);
      if (!isReported) continue;
      const to = this.#whereIs(change.entity, isListed ? change.value : undefined, lists);
      window.moved({ change, from, to, isReplay });
    }
  }

  #whereIs(entity: Entity, value: Fields | undefined, lists: readonly Collection[]): SortedMove['from'] {
    if (this.#homesOf(entity, lists).length) return 'loaded';
    return value && !this.#isWithinEdges(value) ? 'beyond' : undefined;
  }

  #homesOf(entity: Entity, lists: readonly Collection[]): Collection[] {
    return entity.isRetainedBy(this.#owner) ? lists.filter((list) => hasRow(list, entity)) : [];
  }

  #move({ change, isListed, prior }: Move, lists: readonly Collection[]): void {
    const { entity, value } = change;
    const owner = this.#owner;
    const sorter = this.#sorter;
    const { insert } = this.where;
    const reversed = change.source === 'rollback' ? lists.filter((list) => this.#reverses(change, list)) : [];
    for (const list of reversed) while (this.#reverses(change, list)) undoEdit(list, entity);
    if (reversed.length) return owner.markRowsLeft();

    const homes = this.#homesOf(entity, lists);
    if (isListed && homes.length && !sorter) return;
    // A row that moves up from a page that is not loaded would otherwise be on none.
    if (isListed && !homes.length && !(prior ? owner.window : insert)) return;
    const isStaying = isListed && this.#isWithinEdges(value!);
    for (const list of homes.length ? homes : this.#listForNewcomer(lists, value)) {
      const rows = liftRows(owner, list, entity, isStaying, change);
      if (!isStaying) continue;
      if (!sorter) placeAtEnd(list, entity, newRow(list, entity), insert === 'end' ? 'end' : 'start');
      else for (const row of rows.length ? rows : [newRow(list, entity)]) Draft.of(list).add(row, sorter);
    }
  }

  /** Whether a rollback returns the entity to what it was before its last edit. */
  #reverses({ entity, value }: Change, list: Collection): boolean {
    const edit = lastEdit(list, entity);
    if (!edit) return false;
    if (!edit.isListed && !edit.placeholders.length && pendingOf(entity.table.store).isNew(entity))
      return false;
    const { previous } = edit.cause;
    const isListed = this.#matches(entity, value);
    return (
      this.#matches(entity, previous) === isListed &&
      !(isListed && this.#sorter?.comparator(previous!, value!))
    );
  }

  #isWithinEdges(value: Fields): boolean {
    const { start, end } = this.#owner.window?.edges ?? {};
    const compare = this.#sorter?.comparator;
    return !compare || !((start && compare(value, start) < 0) || (end && compare(value, end) > 0));
  }

  /** None where a row needs more than the entity: a search hit, or a map's value. */
  #listForNewcomer(lists: readonly Collection[], value: Fields | undefined): Collection[] {
    const open = lists.filter((list) => list.leaf && collectionsIn(list).length === 1);
    const sorted = open.length > 1 && value && open.find((list) => this.#sorter?.belongsIn(list, value));
    return sorted ? [sorted] : this.where.insert === 'start' ? open.slice(0, 1) : open.slice(-1);
  }
}
