import { isObject, isPlainObject, type Fields } from '../../graph/index.js';
import type { GroupUpdate, UpdateSource } from '../public-types.js';
import type { Entity, Statement } from '../records/entity.js';
import { copyFields, getField, setField } from '../records/fields.js';
import type { Table } from '../records/table.js';

/** An entity shows differently. */
export interface Change {
  readonly entity: Entity;
  readonly previous: Fields | undefined;
  readonly value: Fields | undefined;
  /** What made the change, if it tells more of an entity that was never shown. */
  readonly statement?: Statement | undefined;
  readonly source: UpdateSource;
  /** It came from a fetch or the cache, so what it shows for the first time is no news. */
  readonly isSighting: boolean;
  /** It stands for several changes, so `previous` is no state that the entity ever had. */
  readonly isCompound?: boolean;
}

/** Follows the changes of one group in one store. */
export interface Audience {
  /** `author` is the provider whose load, assignment or hook made the changes. */
  hear(changes: readonly Change[], author: object | undefined): void;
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

export function toUpdate({ entity, previous, value, source, statement }: Change): GroupUpdate<Fields> {
  const { table } = entity;
  const either = value ?? previous;
  const type = !value ? 'removed' : previous ? 'updated' : 'added';
  const id = either ? table.idOf(either) : (statement?.id ?? entity.key);
  return { type, group: table.group, id, source, value, previous } as unknown as GroupUpdate<Fields>;
}

/** What an entity was before a change. A field that was merely sighted counts as having been there. */
export function priorOf({ entity, previous, value, isSighting, statement }: Change): Fields | undefined {
  if (value && statement?.replaced) return copyFields({ ...value, ...statement.replaced }, value);
  if (!isSighting || !value) return previous;
  return previous ? fillIn(previous, value, [...entity.table.reachable]) : value;
}

/** `previous` with the fields that only `value` has, and likewise for the related entities in both. */
function fillIn(previous: Fields, value: Fields, tables: readonly Table[]): Fields {
  const entityOf = (view: Fields): unknown =>
    tables.map(({ handedOut }) => handedOut.get(view)).find(Boolean);
  const entity = entityOf(previous) as Entity | undefined;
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
