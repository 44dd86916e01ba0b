// Turns what the store has confirmed into data with links.
import { HeadwatersError, type Fields, type Scope, homeOf } from '../../graph/index.js';
import {
  Collection,
  Entity,
  Envelope,
  Ghost,
  Constant,
  Pair,
  Row,
  Tables,
  assemble,
  copyFields,
  setField,
  subjectOf,
  type Audience,
  type Shape,
  type Statement,
  type Table,
} from '../../groups/index.js';
import type { Reach, SavedEntity } from './format.js';
import { Link } from './link.js';

const GONE = Symbol();

/** The value of a shape as it would be if no run were pending. */
export function confirmedValue(shape: Shape, isElement: boolean = false): unknown {
  if (shape instanceof Entity || shape instanceof Row) {
    const { status, table, key } = subjectOf(shape)!;
    if (status !== 'present' && isElement) return GONE;
    return new Link(table.group.name, key, shape instanceof Row ? shape.locals : undefined);
  }
  if (shape instanceof Collection) {
    const parts = confirmedItems(shape).map((item) => confirmedValue(item, true));
    return assemble(
      shape.kind,
      parts.filter((part) => part !== GONE),
    );
  }
  if (shape instanceof Pair) {
    const entry = [confirmedValue(shape.key, true), confirmedValue(shape.value, true)];
    return entry.includes(GONE) ? GONE : entry;
  }
  if (shape instanceof Constant) return shape.value;
  if (!(shape instanceof Envelope)) return shape;
  const value = copyFields(shape.template);
  for (const name of shape.names) value[name] = confirmedValue(value[name] as Shape, isElement);
  return shape.names.some((name) => value[name] === GONE) ? GONE : value;
}

/** Each row where it was before any optimistic change moved it. */
function confirmedItems({ items, edits }: Collection): readonly Shape[] {
  if (!edits?.size) return items;
  const origins = new Set<Shape>(Array.from(edits.values(), ([first]) => first!.ghost));
  return items.flatMap((item) => {
    if (item instanceof Ghost) return origins.has(item) ? [item.shape] : [];
    return edits.has(subjectOf(item)!) ? [] : [item];
  });
}

export function linkedFields(table: Table, fields: Fields): Fields {
  if (!table.relations.length) return fields;
  const linked = copyFields(fields);
  for (const { name } of table.relations) {
    const shape = table.storedField(fields, name) as Shape;
    if (shape) setField(linked, name, confirmedValue(shape));
  }
  return linked;
}

export function saveEntity(entity: Entity): SavedEntity | undefined {
  const { key, status, table, depth, arrival } = entity;
  const fields = status === 'removed' ? entity.shown : status === 'present' ? entity.confirmed : undefined;
  if (!fields) return;
  const saved = { key, fields: linkedFields(table, fields), loadedAt: arrival?.time ?? 0 };
  return status === 'removed' ? { ...saved, depth, isRemoved: true } : depth ? { ...saved, depth } : saved;
}

/** A group's relations, to tell whether saved entities still fit it. */
export function relationsOf({ group }: Table): string[] {
  return Object.keys(group.options.relations ?? {}).sort();
}

export function reachOf({ relations }: Table): Reach {
  return Object.fromEntries(
    relations.filter(({ reach }) => reach >= 0).map(({ name, reach }) => [name, reach]),
  );
}

/** Calls back for each table that a container uses, now and later. Returns the function that stops it. */
export function followTables(scope: Scope, callback: (table: Table) => void): () => void {
  const listener = (table: Table): void => {
    if (homeOf(scope, table.group) === table.scope) callback(table);
  };
  const services = scope.lineage.map((each) => each.service(Tables));
  for (const { listeners } of services) listeners.add(listener);
  for (const { byGroup } of services) [...byGroup.values()].forEach(listener);
  return () => services.forEach(({ listeners }) => listeners.delete(listener));
}

/** Tells of the changes, and the confirmed writes, in all of a container's groups until it is stopped. */
export function followChanges(
  scope: Scope,
  audience: Audience,
  onWrite?: (statement: Statement) => void,
): () => void {
  const tables: Table[] = [];
  const stop = followTables(scope, (table) => {
    tables.push(table);
    table.audience.add(audience);
    if (onWrite) table.writeListeners.add(onWrite);
  });
  return () => {
    stop();
    for (const table of tables) {
      table.audience.delete(audience);
      if (onWrite) table.writeListeners.delete(onWrite);
    }
  };
}

export function duplicateName(kind: 'providers' | 'groups', name: string): HeadwatersError {
  return new HeadwatersError('duplicate-name', `Two ${kind} are named "${name}". Give each its own name.`);
}
