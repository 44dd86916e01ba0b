// Moves rows in and out of a collection. A move that an optimistic change caused can be undone.
import { pendingOf } from '../changes/pending.js';
import type { Entity } from '../records/entity.js';
import {
  Entry,
  LocalRow,
  PlainData,
  RowPlaceholder,
  type Collection,
  type End,
  type RowEdit,
  type Shape,
} from '../records/shape.js';
import type { Change } from '../records/statement.js';
import { collectionsIn } from '../records/walk.js';
import { Draft } from './draft.js';
import type { ListOwner } from './list-owner.js';

export function rowsOf(list: Collection, entity: Entity): Shape[] {
  const draft = Draft.of(list);
  return draft.find(entity).map((place) => draft.at(place));
}

export function hasRow(list: Collection, entity: Entity): boolean {
  return Draft.of(list).find(entity).length > 0;
}

/** The item that stands for an entity in a list that it was not sent in. */
export function newRow({ kind, leaf }: Collection, entity: Entity): Shape {
  const row = leaf?.locals ? new LocalRow(entity, {}) : entity;
  if (kind === 'array' || kind === 'set') return row;
  const id = entity.table.idOf(entity.shown!);
  return new Entry(new PlainData(kind === 'map' ? id : String(id)), row);
}

export function lastEdit(list: Collection, entity: Entity): RowEdit | undefined {
  return list.edits?.get(entity)?.at(-1);
}

/** The change, if a rollback may yet undo it. */
function undoable(change: Change | undefined): Change | undefined {
  const isPending =
    change?.source === 'optimistic' && pendingOf(change.entity.table.store).has(change.entity);
  return isPending ? change : undefined;
}

function recordEdit(owner: ListOwner, list: Collection, entity: Entity, edit: RowEdit): void {
  const edits = (list.edits ??= new Map<Entity, RowEdit[]>());
  if (!edits.get(entity)?.push(edit)) edits.set(entity, [edit]);
  pendingOf(entity.table.store).whenSettled(edit.cause.entity, () => {
    // A load may have given the provider other collections since.
    for (const each of collectionsIn(owner.shape)) settleRows(each, entity.current);
    owner.markRowsLeft();
  });
}

/** Takes an entity's rows out, and returns them. `isListed` says whether the caller will put them back, or add one. */
export function liftRows(
  owner: ListOwner,
  list: Collection,
  entity: Entity,
  isListed: boolean,
  change: Change | undefined,
): Shape[] {
  const cause = undoable(change);
  if (!cause) settleRows(list, entity);
  const draft = Draft.of(list);
  const places = entity.isRetainedBy(owner) ? draft.find(entity) : [];
  const rows = places.map((place) => draft.at(place));
  if (cause) {
    const value = cause.entity.current === entity ? cause.previous : entity.value;
    const placeholders = rows.map((row) => new RowPlaceholder(row, value));
    placeholders.forEach((placeholder, index) => draft.set(places[index]!, placeholder));
    recordEdit(owner, list, entity, { cause, isListed, placeholders });
  } else {
    for (const place of places) draft.delete(place);
    list.observer?.shifted(isListed ? 0 : rows.length, Number(isListed && !rows.length));
  }
  if (isListed) owner.retain(entity);
  else if (rows.length) owner.markRowsLeft();
  else owner.window?.leftUnseen();
  return rows;
}

/** Adds a row at one end, or puts back those that an optimistic change took out. */
export function placeAtEnd(list: Collection, entity: Entity, row: Shape, end: End): void {
  const draft = Draft.of(list);
  const edits = list.edits?.get(entity) ?? [];
  // Taken out and put back for one change, it is meant to move.
  const isMove = edits.length > 1 && edits.at(-2)!.cause.value === edits.at(-1)!.cause.value;
  const origins = isMove ? undefined : edits.find(({ placeholders }) => placeholders.length)?.placeholders;
  const places = origins?.flatMap((placeholder) => draft.find(placeholder)) ?? [];
  for (const place of places) draft.add((draft.at(place) as RowPlaceholder).inner, place);
  if (places.length) return;
  draft.add(row, end);
  list.observer?.placed(row, end);
}

/** Adds a row at one end, and leaves its entity's other rows, if it has an entity, where they are. */
export function addRow(
  owner: ListOwner,
  list: Collection,
  { row, entity, end }: { row: Shape; entity: Entity | undefined; end: End },
  change: Change | undefined,
): void {
  const cause = undoable(change);
  Draft.of(list).add(row, end);
  list.observer?.placed(row, end);
  if (cause && entity)
    recordEdit(owner, list, entity, { cause, isListed: true, placeholders: [], added: row });
  else list.observer?.shifted(0, 1);
}

/** Returns an entity's rows to where they were before their last edit. */
export function undoEdit(list: Collection, entity: Entity): void {
  const draft = Draft.of(list);
  const edits = list.edits!.get(entity)!;
  const { placeholders, added } = edits.pop()!;
  if (!edits.length) list.edits!.delete(entity);
  for (const place of draft.find(entity)) if (!added || draft.at(place) === added) draft.delete(place);
  for (const placeholder of placeholders)
    for (const place of draft.find(placeholder)) draft.set(place, placeholder.inner);
}

/** Makes the edits of an entity's rows final. */
export function settleRows(list: Collection, entity: Entity): void {
  const edits = list.edits?.get(entity);
  if (!edits) return;
  list.edits!.delete(entity);
  let left = 0;
  for (const { placeholders } of edits) {
    left = Math.max(left, placeholders.length);
    for (const placeholder of placeholders)
      for (const place of Draft.of(list).find(placeholder)) Draft.of(list).delete(place);
  }
  const added = edits.filter((edit) => edit.added).length;
  list.observer?.shifted(left, edits.at(-1)!.isListed ? Math.max(left, added, 1) : 0);
}
