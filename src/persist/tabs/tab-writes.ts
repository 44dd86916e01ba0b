// A confirmed write, to and from the form in which it crosses to another tab.
import type { Fields } from '../../graph/index.js';
import type { Entity, Key, Statement } from '../../groups/extension/records.js';
import { INITIAL, recordFor, succeed } from '../../groups/extension/snapshots.js';
import { commit, type Changeset, type Store } from '../../groups/extension/store.js';
import { TEMP_ID_PREFIX } from '../shared/coordination.js';
import type { Reach, SavedGroup } from '../snapshot/format.js';
import { deepen, loadEntities, readFields, type TablesByName } from '../snapshot/load-entities.js';
import { linkedFields, reachOf } from '../snapshot/save-entities.js';
import { EXISTENCE, type Mark, type TabClock } from './tab-clock.js';

export interface TabWrite {
  readonly group: string;
  readonly key: Key;
  readonly fields: Fields;
  readonly presence: boolean | undefined;
  /** What the changed fields were, so that a tab without the entity can tell a move from a sighting. */
  readonly replaced?: Fields | undefined;
  readonly depth: number;
  readonly reach: Reach;
  /** The temporary ids that it has replaced, of which the other tabs have not been told. */
  readonly aliases: readonly Key[];
  /** Its id was once replaced, and is now a new entity's. */
  readonly isReused?: boolean;
  /** Set if it has all of the entity's fields: any other is cleared, except for these. */
  readonly clearsAllBut?: readonly string[] | undefined;
  readonly mark: Mark;
}

export interface TabMessage {
  readonly writes: readonly TabWrite[];
  /** What the writes relate to, which the other tab may not have. */
  readonly related: readonly SavedGroup[];
  /** When the sender started or was last reset. Its data is from no earlier. */
  readonly since?: number;
  /** The epochs of the sender's storages. */
  readonly epochs?: readonly string[];
  /** The sender was reset at `since`. */
  readonly isReset?: boolean;
}

/** The part of a write that no later one has overruled. `isHeld` says whether this tab has the entity. */
function admit(write: TabWrite, clock: TabClock, isHeld: boolean): TabWrite | undefined {
  const { group, key, mark, presence } = write;
  const existence = { mark: { ...mark, version: undefined }, value: presence };
  const isLatest = presence === undefined || clock.admit(group, key, EXISTENCE, existence) === existence;
  if (!isLatest && !presence) return;
  const fields = Object.entries(write.fields).flatMap(([name, value]): [string, unknown][] => {
    const latest = clock.admit(group, key, name, { mark, value });
    // A removal that came between has taken the later value with it.
    return latest.mark === mark || !isHeld ? [[name, latest.value]] : [];
  });
  return { ...write, fields: Object.fromEntries(fields), presence: isLatest ? presence : undefined };
}

/** The earlier values of the fields that a write changed. A changed relation cannot be sent this way. */
export function replacedBy({ entity, fields }: Statement, before: Fields | undefined): Fields | undefined {
  const { table } = entity;
  const changed = Object.keys(fields).filter(
    (name) => table.storedField(fields, name) !== table.storedField(before, name),
  );
  if (!before || changed.some((name) => table.relationsByName.has(name))) return;
  return Object.fromEntries(changed.map((name) => [name, table.storedField(before, name)]));
}

/** A confirmed write that is yet to be sent. */
export type Written = Statement & Pick<TabWrite, 'replaced'>;

export function toTabWrite(statement: Written, clock: TabClock): TabWrite {
  const { entity, presence, version, replaced, clearsAllBut } = statement;
  const { table, key, depth } = entity;
  const aliases = clock.noteAliases(entity);
  const fields = linkedFields(table, statement.fields);
  const mark = clock.tick(version);
  const write = {
    group: table.group.name,
    key,
    fields,
    presence,
    replaced,
    depth,
    reach: reachOf(table),
    aliases,
    isReused: table.aliases.has(key),
    clearsAllBut: clearsAllBut && [...clearsAllBut, ...Object.keys(entity.confirmed ?? {})],
    mark,
  };
  admit(write, clock, true);
  return write;
}

/** Fills in what the writes relate to. One that they put themselves is left to them, to come as news. */
function loadRelated({ writes, related }: TabMessage, tables: TablesByName): void {
  const spell = (group: string, key: Key): string => JSON.stringify([group, key]);
  const put = new Set(writes.filter(({ presence }) => presence).map(({ group, key }) => spell(group, key)));
  const saved = related
    .filter(({ name }) => tables.has(name))
    .map(({ name, reach, entities }) => ({
      table: tables.get(name)!,
      reach,
      entities: entities.filter(({ key }) => !put.has(spell(name, key))),
    }));
  loadEntities(saved, tables, () => INITIAL);
}

/** A whole write with the fields that only this tab has, to be cleared. */
function withClearings(write: TabWrite, { confirmed = {} }: Entity): TabWrite {
  const { fields, clearsAllBut } = write;
  if (!clearsAllBut) return write;
  const cleared = Object.keys(confirmed).filter((name) => !clearsAllBut.includes(name));
  return { ...write, fields: { ...Object.fromEntries(cleared.map((name) => [name, undefined])), ...fields } };
}

export function applyMessage(message: TabMessage, tables: TablesByName, store: Store, clock: TabClock): void {
  loadRelated(message, tables);
  /** Whether each entity exists after the writes so far, which are all read before any is applied. */
  const exists = new Map<Entity, boolean>();
  const read = message.writes.flatMap((each) => {
    const table = tables.get(each.group)!;
    const alias = table.aliases.get(each.key);
    // Only a write that has crossed the replacement means the successor.
    if (alias && (each.isReused || clock.replacedAt(alias) < (message.since ?? 0)))
      table.aliases.delete(each.key);
    const entity = table.lookUp(each.key) ?? recordFor(table, each.key);
    const write = admit(
      withClearings(each, entity),
      clock,
      exists.get(entity) ?? entity.status === 'present',
    );
    if (!write) return [];
    const { key, fields, presence, depth, mark } = write;
    if (presence !== undefined) exists.set(entity, presence);
    deepen(table, write.reach);
    const statement = readFields(table, key, fields, tables);
    return { write, statement: { ...statement, presence, depth, version: mark.version } };
  });
  const statements = read.map(({ statement }) => statement);
  for (const { write, statement } of read)
    for (const alias of write.aliases) statement.entity.table.lookUp(alias);
  commit(store, {
    source: 'tab',
    retains: true,
    normalise: () => ({ statements }),
    merge(changeset) {
      for (const { write, statement } of read) {
        for (const alias of write.aliases) replaceId(changeset, alias, statement.entity);
        clock.noteAliases(statement.entity);
        const arrival = { ...store.now(), isLocal: false };
        changeset.confirm({ ...statement, entity: statement.entity.current }, arrival, write.replaced);
      }
    },
  });
}

function replaceId(changeset: Changeset, oldKey: Key, entity: Entity): void {
  const { entities, aliases } = entity.table;
  const temporary = entities.get(oldKey);
  // Once an id has been replaced, a record under it is a new entity's.
  if (!temporary || temporary === entity || aliases.get(oldKey)?.entity === entity) return;
  // One that is only optimistic is a row of this tab's own, with the same temporary id, unless that is unique.
  const isUnique = String(oldKey).startsWith(TEMP_ID_PREFIX);
  if (temporary.status === 'present' || !temporary.overlay || isUnique) succeed(changeset, temporary, entity);
}
