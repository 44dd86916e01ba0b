// Turns what the store has confirmed into data with links.
import { HeadwatersError, type Fields, type Scope, homeOf } from '../../graph/index.js';
import {
  copyFields,
  setField,
  type Entity,
  type Shape,
  type Statement,
  type Table,
} from '../../groups/extension/records.js';
import { confirmedValue, timeOf, type LinkTo } from '../../groups/extension/snapshots.js';
import { Tables, feedOf, type ChangeListener } from '../../groups/extension/store.js';
import type { Reach, SavedEntity } from './format.js';
import { Link } from './link.js';

/** In a storage a bare id is a link too. */
export const storedLink: LinkTo = ({ table, key }, locals, bareId) =>
  new Link(table.group.name, key, locals, bareId);

/** What is sent elsewhere has no more of an entity than it shows. */
const sentLink: LinkTo = (entity, locals, bareId) => bareId ?? storedLink(entity, locals);

/** The value of a shape as it would be if no run were pending, with links for its entities. */
export function linkedValue(shape: Shape, linkTo: LinkTo = sentLink): unknown {
  return confirmedValue(shape, linkTo);
}

export function linkedFields(table: Table, fields: Fields, linkTo?: LinkTo): Fields {
  if (!table.relations.length) return fields;
  const linked = copyFields(fields);
  for (const { name } of table.relations) {
    const shape = table.storedField(fields, name) as Shape;
    if (shape) setField(linked, name, linkedValue(shape, linkTo));
  }
  return linked;
}

export function saveEntity(entity: Entity, linkTo?: LinkTo): SavedEntity | undefined {
  const { key, status, table, depth, arrival } = entity;
  const fields = status === 'removed' ? entity.shown : status === 'present' ? entity.confirmed : undefined;
  if (!fields) return;
  const saved = { key, fields: linkedFields(table, fields, linkTo), loadedAt: arrival ? timeOf(arrival) : 0 };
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
  listener: ChangeListener,
  onWrite?: (statement: Statement) => void,
): () => void {
  const tables: Table[] = [];
  const stop = followTables(scope, (table) => {
    tables.push(table);
    feedOf(table).listeners.add(listener);
    if (onWrite) feedOf(table).writeListeners.add(onWrite);
  });
  return () => {
    stop();
    for (const table of tables) {
      feedOf(table).listeners.delete(listener);
      if (onWrite) feedOf(table).writeListeners.delete(onWrite);
    }
  };
}

export function duplicateName(kind: 'providers' | 'groups', name: string): HeadwatersError {
  return new HeadwatersError('duplicate-name', `Two ${kind} are named "${name}". Give each its own name.`);
}
