// Brings data with links back into the store.
import type { Fields } from '../../graph/index.js';
import {
  getField,
  type Arrival,
  type Entity,
  type Statement,
  type Table,
} from '../../groups/extension/records.js';
import { RESTORED, normalise, recordFor } from '../../groups/extension/snapshots.js';
import { commit } from '../../groups/extension/store.js';
import type { Reach, SavedEntity } from './format.js';
import { Link, linksIn } from './link.js';

export type TablesByName = ReadonlyMap<string, Table>;

export function tablesByName(tables: Iterable<Table>): Map<string, Table> {
  return new Map(
    [...tables].flatMap((table) => [...table.reachable]).map((table) => [table.group.name, table]),
  );
}

/** Makes a link a reference to its entity, as if the group had handed it out. */
export function resolveLink(link: Link, tables: TablesByName): Entity | undefined {
  const { group, key } = Link.addressOf(link);
  const table = tables.get(group);
  const entity = table && recordFor(table, key);
  entity?.table.handedOut.set(link, entity);
  return entity;
}

/** What saved fields say of an entity. Throws, with nothing changed, if they do not fit its group. */
export function readFields(
  table: Table,
  key: SavedEntity['key'],
  fields: Fields,
  tables: TablesByName,
): Statement {
  for (const { name } of table.relations) for (const link of linksIn(fields[name])) resolveLink(link, tables);
  const { statements } = normalise(
    { entity: recordFor(table, key), changes: fields },
    { label: table.group.name, seal: table.store.seal, against: 'confirmed', isEdit: false, age: RESTORED },
  );
  return statements.at(-1)!;
}

/** Links do not say how deep their data was. Returns whether a relation now shows more levels. */
export function deepen({ relations }: Table, reach: Reach): boolean {
  let hasDeepened = false;
  for (const relation of relations) {
    const saved = (getField(reach, relation.name) as number | undefined) ?? -1;
    hasDeepened ||= saved > relation.reach;
    relation.reach = Math.max(relation.reach, saved);
  }
  return hasDeepened;
}

export interface SavedTable {
  readonly table: Table;
  readonly reach: Reach;
  readonly entities: readonly SavedEntity[];
}

/** Merges saved entities at an age that loses to whatever was fetched or written here. */
export function loadEntities(
  saved: readonly SavedTable[],
  tables: TablesByName,
  ageAt: (loadedAt: number) => number,
): Statement[] {
  const hasDeepened = saved.map(({ table, reach }) => deepen(table, reach)).includes(true);
  const read = saved.flatMap(({ table, entities }) =>
    entities.map((each) => ({ each, statement: readFields(table, each.key, each.fields, tables) })),
  );
  if (!read.length) return [];
  const { store } = saved[0]!.table;
  const arrivals = new Map<number, Arrival>();
  const arrivalAt = (time: number): Arrival =>
    arrivals.get(time) ?? arrivals.set(time, { age: ageAt(time), run: 0, isLocal: false, time }).get(time)!;

  store.scheduler.batch(() => {
    commit(store, {
      source: 'cache',
      isSighting: true,
      merge(changeset) {
        for (const { each, statement } of read) {
          if (each.isRemoved) {
            if (!Object.keys(each.fields).length) continue;
            // What relates to it may be a provider that is yet to open.
            statement.entity.extras.keepsLastValue = true;
          }
          changeset.confirm(
            { ...statement, presence: true, depth: each.depth ?? 0 },
            arrivalAt(each.loadedAt),
          );
          if (hasDeepened) changeset.touch(statement.entity);
        }
      },
    });
    // After the rest, so that the relations to them have a last value.
    commit(store, {
      source: 'cache',
      isSighting: true,
      merge(changeset) {
        for (const { each, statement } of read) {
          if (each.isRemoved)
            changeset.confirm(
              { entity: statement.entity, fields: {}, presence: false },
              arrivalAt(each.loadedAt),
            );
        }
      },
    });
  });
  return read.map(({ statement }) => statement);
}
