import { check, isObject } from '../../graph/index.js';
import type { Changeset } from '../merge/changeset.js';
import { addAlias, succeed, undoOverwrite } from '../merge/replace.js';
import type { Id, PutOptions } from '../public-types.js';
import type { Entity } from '../records/entity.js';
import { checkedKey, isId, toKey, type Key } from '../records/ids.js';
import type { Table } from '../records/table.js';
import { ownRecordFor } from '../retention/collector.js';
import type { Aim } from './aim.js';
import { Write } from './write.js';

/** Returns what was given, as it now shows. */
export function put(aim: Aim, input: unknown, { replaces, whole }: PutOptions = {}): unknown {
  const { table, isOptimistic } = aim;
  const values: unknown[] = Array.isArray(input) ? input : [input];
  const oldKey = replaces === undefined ? undefined : checkedKey(replaces, table.group);
  check(
    oldKey === undefined || (values.length === 1 && !isOptimistic),
    '`replaces`',
    'for one confirmed entity',
  );
  for (const value of table.suppliers.size || table.aliases.size ? values : []) {
    const id = idIn(value, table);
    if (id !== undefined) prepareId(aim, toKey(id));
  }

  const held = oldKey === undefined ? undefined : table.lookUp(oldKey);
  const id = held && held.key === oldKey ? idIn(values[0], table) : undefined;
  // The server's id is its own, even if it was once replaced by the one that it now replaces.
  const record = id === undefined ? undefined : ownRecordFor(table, toKey(id));
  const write = new Write(aim, { entities: input, table, isWhole: whole, record });
  if (held)
    write.prepare = (changeset, real) => replaceId(aim, { write, changeset, oldKey: oldKey!, held, real });
  write.make();
  const shown = write.records!.map((entity, index) => entity.value ?? values[index]);
  return values === input ? shown : shown[0];
}

/** Lets a storage supply the entity, and frees an old id whose successor the writer knows to be removed. */
function prepareId({ table, run, isOptimistic }: Aim, key: Key): void {
  const entity = table.lookUp(key);
  if (!entity || entity.key === key || entity.status !== 'removed' || !entity.isGone) return;
  if (isOptimistic || !run || entity.age < run.age) table.aliases.delete(key);
}

/** The id of what may be an entity. */
export function idIn(value: unknown, table: Pick<Table, 'idOf'>): Id | undefined {
  const id = isObject(value) ? table.idOf(value) : undefined;
  return isId(id) ? id : undefined;
}

interface Replacement {
  readonly write: Write;
  readonly changeset: Changeset;
  readonly oldKey: Key;
  /** What the old id leads to. */
  readonly held: Entity;
  readonly real: Entity;
}

function replaceId({ run }: Aim, { write, changeset, oldKey, held, real }: Replacement): void {
  if (real.key === oldKey) return;
  run?.placeCreation(oldKey, real);
  if (held === real) return;
  if (held.key === oldKey) return succeed(changeset, held, real);
  // The id was replaced before, so this time it was the placeholder of a new entity.
  undoOverwrite(changeset, oldKey, real, write.arrival);
  addAlias(oldKey, real);
  changeset.touchAsNew(real);
  // Those who follow the old id look it up again.
  changeset.touch(held);
}
