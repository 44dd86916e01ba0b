import { isObject, isPlainObject, type Fields } from '../../graph/index.js';
import type { GroupUpdate } from '../public-types.js';
import type { Entity } from '../records/entity.js';
import { copyFields, getField, setField } from '../records/fields.js';
import type { Change } from '../records/statement.js';
import type { Table } from '../records/table.js';
import { subjectOf } from '../records/walk.js';

export function isOptimistic(change: Change): boolean {
  return change.source === 'optimistic';
}

/** A batch's changes, with an entity's consecutive changes from one source made one. */
export function coalesce(changes: readonly Change[]): Change[] {
  const result: Change[] = [];
  const places = new Map<Entity, number>();
  for (const change of changes) {
    const place = places.get(change.entity.current) ?? -1;
    const last = result[place];
    if (last?.source === change.source) result[place] = { ...change, previous: last.previous };
    else places.set(change.entity.current, result.push(change) - 1);
  }
  return result;
}

export function toUpdate({ entity, previous, value, source, unseen }: Change): GroupUpdate<Fields> {
  const { table } = entity;
  const either = value ?? previous;
  const type = !value ? 'removed' : previous ? 'updated' : 'added';
  const id = either ? table.idOf(either) : (unseen?.id ?? entity.key);
  return { type, group: table.group, id, source, value, previous } as unknown as GroupUpdate<Fields>;
}

/** What an entity was before a change. A field that was merely sighted counts as having been there. */
export function priorOf({ entity, previous, value, isSighting, unseen }: Change): Fields | undefined {
  if (value && unseen?.earlier) return copyFields({ ...value, ...unseen.earlier }, value);
  if (!isSighting || !value) return previous;
  return previous ? fillIn(previous, value, [...entity.table.reachable]) : value;
}

/** `previous` with the fields that only `value` has, and likewise for the related entities in both. */
function fillIn(previous: Fields, value: Fields, tables: readonly Table[]): Fields {
  const entityOf = (view: Fields): Entity | undefined =>
    subjectOf(tables.map(({ handedOut }) => handedOut.get(view)).find(Boolean));
  const entity = entityOf(previous);
  if (entity && entity.view !== value && entity !== entityOf(value)) return previous;
  if (Array.isArray(previous)) {
    const fillItem = (item: unknown, index: number): unknown => fillPart(item, value[index], tables);
    return previous.map(fillItem) as unknown as Fields;
  }
  if (!entity && !isPlainObject(previous)) return previous;
  const filled = copyFields(previous);
  for (const name of Object.keys(value)) {
    const before = getField(previous, name);
    if (before === undefined) setField(filled, name, value[name]);
    else if (!entity || entity.table.relationsByName.has(name))
      setField(filled, name, fillPart(before, value[name], tables));
  }
  return filled;
}

function fillPart(previous: unknown, value: unknown, tables: readonly Table[]): unknown {
  return previous !== value && isObject(previous) && isObject(value)
    ? fillIn(previous, value, tables)
    : previous;
}
