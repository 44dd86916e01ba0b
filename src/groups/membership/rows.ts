// Moves rows in and out of a collection. A move that an optimistic change caused can be undone.
import type { Change } from '../changes/updates.js';
import type { Entity } from '../records/entity.js';
import {
  Constant,
  Ghost,
  Pair,
  Row,
  collectionsIn,
  partsOf,
  shows,
  subjectOf,
  type Collection,
  type Shape,
} from '../records/shape.js';

/** One undoable move of a row. */
export interface Edit {
  readonly cause: Change;
  readonly isListed: boolean;
  /** Where the row was before, if it was in the list. */
  readonly ghost: Ghost | undefined;
}

export function indexOfRow(list: Collection, entity: Entity): number {
  return list.isFlat ? entity.placeIn(list.items) : list.items.findIndex((item) => shows(item, entity));
}

export function setRows(list: Collection, items: Shape[]): void {
  list.items = items;
  list.isFlat = false;
}

/** The item that stands for an entity in a list that it was not sent in. */
export function newRow({ kind, leaf }: Collection, entity: Entity): Shape {
  const row = leaf?.locals ? new Row(entity, {}) : entity;
  const id = entity.table.idOf(entity.view!);
  return kind === 'array' || kind === 'set'
    ? row
    : new Pair(new Constant(kind === 'map' ? id : String(id)), row);
}

/**
 * Takes an entity's row out, and returns it. `isListed` says whether the caller will put it back
 * or add it. With a cause, the move can be undone until that change is settled.
 */
export function liftRow(
  list: Collection,
  entity: Entity,
  isListed: boolean,
  cause: Change | undefined,
): Shape {
  if (!cause) settleRow(list, entity);
  const index = indexOfRow(list, entity);
  const row = list.items[index];
  const ghost =
    cause && row
      ? new Ghost(row, cause.entity.current === entity ? cause.previous : entity.value)
      : undefined;
  if (ghost) list.items[index] = ghost;
  if (row)
    setRows(
      list,
      list.items.filter((item) => !shows(item, entity)),
    );
  if (cause) {
    const edits = (list.edits ??= new Map<Entity, Edit[]>());
    edits.set(entity, [...(edits.get(entity) ?? []), { cause, isListed, ghost }]);
  } else if (row && !isListed) list.left++;
  else if (!row && isListed) list.joined++;
  return row;
}

export function placeRow(list: Collection, row: Shape, index: number): void {
  list.items.splice(index, 0, row);
  list.isFlat = false;
}

/** Adds a row at one end, or where it was before an optimistic change took it out. */
export function placeAtEnd(list: Collection, entity: Entity, row: Shape, end: 'start' | 'end'): void {
  const edits = list.edits?.get(entity) ?? [];
  // Taken out and put back for one change, it is meant to move.
  const isMove = edits.length > 1 && edits.at(-2)!.cause.value === edits.at(-1)!.cause.value;
  const ghost = isMove ? undefined : edits.find((edit) => edit.ghost)?.ghost;
  const index = ghost ? list.items.indexOf(ghost) : -1;
  if (index >= 0) placeRow(list, ghost!.shape, index);
  else placeRow(list, row, end === 'start' ? 0 : list.items.length);
}

export function lastEdit(list: Collection, entity: Entity): Edit | undefined {
  return list.edits?.get(entity)?.at(-1);
}

/** Returns a row to where it was before its last edit. */
export function undoRow(list: Collection, entity: Entity): void {
  const edits = list.edits!.get(entity)!;
  const { ghost } = edits.pop()!;
  if (!edits.length) list.edits!.delete(entity);
  const others = list.items.filter((item) => !shows(item, entity));
  setRows(list, ghost ? others.map((item) => (item === ghost ? ghost.shape : item)) : others);
}

/** Makes a row's edits final. */
export function settleRow(list: Collection, entity: Entity): void {
  const edits = list.edits?.get(entity);
  if (!edits) return;
  list.edits!.delete(entity);
  setRows(
    list,
    list.items.filter((item) => !edits.some(({ ghost }) => ghost && ghost === item)),
  );
  if (edits.some(({ ghost }) => ghost)) list.left++;
  if (edits.at(-1)!.isListed) list.joined++;
}

/** Takes an entity that is gone out of every collection in a shape. */
export function pruneRows(shape: Shape, entity: Entity): void {
  for (const list of collectionsIn(shape)) {
    settleRow(list, entity);
    const others = list.items.filter((item) => !shows(item, entity));
    // A row that never reached the server shifts none of its pages.
    if (entity.status === 'removed') list.left += list.items.length - others.length;
    if (others.length < list.items.length) setRows(list, others);
  }
}

/** Keeps one row of each entity: the one that is where it was in `earlier`, or else the first. */
export function dropRepeats(list: Collection, earlier?: Collection): void {
  // Objects with several entities each, such as a book and its reviewer, are not repeats for sharing one.
  const subjects = list.items.map((item) => (partsOf(item).length > 1 ? undefined : subjectOf(item)));
  const places = new Map(subjects.map((subject, index) => [subject, index] as const).reverse());
  if (places.size === subjects.length) return;
  let place = subjects.length;
  for (const subject of earlier?.items.map((item) => subjectOf(item)).reverse() ?? []) {
    const found = place ? subjects.lastIndexOf(subject, place - 1) : -1;
    if (subject && found >= 0) places.set(subject, (place = found));
  }
  setRows(
    list,
    list.items.filter((_, index) => !subjects[index] || places.get(subjects[index]) === index),
  );
}
