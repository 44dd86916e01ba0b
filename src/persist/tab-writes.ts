// A confirmed write, to and from the form in which it crosses to another tab.
import type { Fields } from '../graph/index.js';
import {
  Commit,
  INITIAL,
  keepWritten,
  succeed,
  type Key,
  type Statement,
  type Store,
} from '../groups/index.js';
import type { SavedGroup } from './format.js';
import { loadEntities, readFields, type TablesByName } from './load-entities.js';
import { linkedFields } from './save-entities.js';
import { EXISTENCE, type Mark, type TabClock } from './tab-clock.js';

export interface TabWrite {
  readonly group: string;
  readonly key: Key;
  readonly fields: Fields;
  readonly presence: boolean | undefined;
  readonly depth: number;
  /** The temporary ids that it has had. */
  readonly aliases: readonly Key[];
  readonly mark: Mark;
}

export interface TabMessage {
  readonly writes: readonly TabWrite[];
  /** What the writes relate to, which the other tab may not have. */
  readonly related: readonly SavedGroup[];
}

/** Drops the fields that a later write has given. Gives `undefined` if a later one decides whether it exists. */
function admit(write: TabWrite, clock: TabClock): TabWrite | undefined {
  const { group, key, mark } = write;
  const isLatest =
    write.presence === undefined || clock.admit(group, key, EXISTENCE, { ...mark, version: undefined });
  if (!isLatest && !write.presence) return;
  const fields = Object.fromEntries(
    Object.entries(write.fields).filter(([name]) => clock.admit(group, key, name, mark)),
  );
  return { ...write, fields, presence: isLatest ? write.presence : undefined };
}

export function toTabWrite({ entity, fields, presence, version }: Statement, clock: TabClock): TabWrite {
  const { table, key, depth, aliases = [] } = entity;
  const mark = clock.tick(version);
  return admit(
    { group: table.group.name, key, fields: linkedFields(table, fields), presence, depth, aliases, mark },
    clock,
  )!;
}

export function applyMessage(
  { writes, related }: TabMessage,
  tables: TablesByName,
  store: Store,
  clock: TabClock,
): void {
  const known = related.filter(({ name }) => tables.has(name));
  loadEntities(
    known.map(({ name, entities }) => [tables.get(name)!, entities]),
    tables,
    INITIAL,
  );

  const read = writes.flatMap((each) => {
    const write = admit(each, clock);
    if (!write) return [];
    const { group, key, fields, presence, depth, mark } = write;
    const statement = readFields(tables.get(group)!, key, fields, tables);
    return { write, statement: { ...statement, presence, depth, version: mark.version } };
  });
  const commit = new Commit(store, 'tab');
  for (const { write, statement } of read) {
    const { entity } = statement;
    for (const alias of write.aliases) {
      const temporary = entity.table.entities.get(alias);
      // This tab may be using the same temporary id for a row of its own.
      const isTheirs = clock.markOf(write.group, alias, EXISTENCE)?.tab === write.mark.tab;
      if (temporary && isTheirs) succeed(commit, temporary, entity);
    }
    commit.confirm({ ...statement, entity: entity.current }, { ...store.now(), isLocal: false });
  }
  commit.finish();
  for (const { statement } of read)
    if (statement.presence !== undefined) keepWritten(statement.entity.current);
}
