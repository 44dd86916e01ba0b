import { isObject, type Fields } from '../graph/index.js';
import type { GroupUpdate, UpdateSource } from './api.js';
import type { Entity } from './entity.js';
import { copyFields, getField, setField } from './fields.js';

/** An entity shows differently. */
export interface Change {
  readonly entity: Entity;
  readonly previous: Fields | undefined;
  readonly value: Fields | undefined;
  readonly source: UpdateSource;
  /** It came from a fetch or the cache, so what it shows for the first time is no news. */
  readonly isSighting: boolean;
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

export function toUpdate({ entity, previous, value, source }: Change): GroupUpdate<Fields> {
  const { table } = entity;
  const either = value ?? previous;
  const type = !value ? 'removed' : previous ? 'updated' : 'added';
  const id = either ? table.idOf(either) : entity.key;
  return { type, group: table.group, id, source, value, previous } as unknown as GroupUpdate<Fields>;
}

/** What an entity was before a change. A field that was merely sighted counts as having been there. */
export function priorOf({ entity, previous, value, isSighting }: Change): Fields | undefined {
  return isSighting && value ? (previous ? fillIn(entity, previous, value) : value) : previous;
}

function fillIn({ table }: Entity, previous: Fields, value: Fields): Fields {
  const filled = copyFields(previous);
  for (const name of Object.keys(value)) {
    const before = getField(previous, name);
    const after = value[name];
    const related = table.relationsByName.get(name)?.route.leaf?.table.handedOut;
    const child = isObject(before) && before !== after ? related?.get(before) : undefined;
    if (before === undefined) setField(filled, name, after);
    else if (child && child === related!.get(after as Fields)) {
      setField(filled, name, fillIn(child as Entity, before as Fields, after as Fields));
    }
  }
  return filled;
}
