// Aims a write at the store or at a run, and makes it.
import { check, targetOf, type Fields } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import { Commit } from '../merge/changeset.js';
import { Entity, type Statement } from '../records/entity.js';
import type { GroupDefinition } from '../api/group.js';
import { Holder } from '../providers/bound-provider.js';
import { checkedKey } from '../records/ids.js';
import { Intake } from '../normalise/normaliser.js';
import { Lease } from '../retention/temporary-retainer.js';
import { succeed } from '../merge/replace.js';
import { tableOf } from '../records/store.js';
import type { Table } from '../records/table.js';

/** Runs an optimistic recipe again with other fields for one entity, and gives its changes to that one. */
export type Redo = (entity: Entity, base: Fields) => Fields;

/** What the store needs of a mutation's run. */
export interface RunContext {
  /** When it started. */
  readonly age: number;
  hold(entity: Entity): void;
  propose(statement: Statement, redo: Redo | undefined): void;
}

/** Where a write is aimed. Without a `table`, it is from before a reset and is dropped. */
interface Aim {
  readonly table: Table | undefined;
  readonly run: RunContext | undefined;
  readonly isOptimistic: boolean;
}

export function aimAt(target: unknown, group: GroupDefinition): Aim {
  const { transaction } = Object(target) as { transaction?: unknown };
  const base = targetOf(transaction ?? target);
  const { scope } = base;
  const table = base.canWrite ? tableOf(scope, group) : undefined;
  if (table) scope.checkWritable(group);
  return { table, run: (base as { run?: RunContext }).run, isOptimistic: !!transaction };
}

/** Keeps what was just put, if no provider shows it; and what was removed, against a late snapshot. */
export function keepWritten(entity: Entity): void {
  if (entity.status === 'removed' || (entity.status === 'present' && !isInProvider(entity)))
    Lease.grant(entity);
}

function isInProvider(entity: Entity): boolean {
  const reached = new Set([entity]);
  for (const { owners } of reached) {
    if (owners.some((owner) => owner instanceof Holder)) return true;
    for (const owner of owners) if (owner instanceof Entity) reached.add(owner);
  }
  return false;
}

export function write(
  { table, run, isOptimistic }: Aim,
  statements: readonly Statement[],
  { redo, first }: { redo?: Redo | undefined; first?: ((commit: Commit) => void) | undefined } = {},
): void {
  const { store } = table!;
  store.scheduler.batch(() => {
    store.feedback.check();
    const commit = new Commit(store, isOptimistic ? 'optimistic' : 'write');
    const arrival = store.now(run?.age);
    first?.(commit);
    for (const statement of statements) {
      const { entity } = statement;
      run?.hold(entity);
      if (isOptimistic) run!.propose(statement, statement.presence ? undefined : redo);
      else commit.confirm(statement, arrival);
      if (!run || !entity.overlay) continue;
      if (!isOptimistic) entity.overlay.answer(run.age, statement);
      commit.touch(entity, statement.depth);
    }
    commit.finish();
    for (const { entity, presence } of statements)
      if (presence !== undefined && !isOptimistic) keepWritten(entity);
  });
}

export function put(
  group: GroupDefinition,
  target: unknown,
  input: unknown,
  replaces: Id | undefined,
): unknown {
  const aim = aimAt(target, group);
  const { table, isOptimistic } = aim;
  if (!table) return input;
  const values: unknown[] = Array.isArray(input) ? input : [input];
  const temporary = replaces === undefined ? undefined : table.lookUp(checkedKey(replaces, group));
  check(
    replaces === undefined || (values.length === 1 && !isOptimistic),
    '`replaces`',
    'for one confirmed entity',
  );

  const against = isOptimistic ? 'shown' : 'confirmed';
  const intake = new Intake({ label: group.name, seal: table.store.seal, against, isEdit: false });
  const entities = values.map((value, index) => {
    return intake.at(values === input ? index : undefined, () => intake.state(value, table));
  });
  const [real] = entities;
  const isReplacing = temporary && temporary !== real;
  write(aim, intake.statements, {
    first: isReplacing ? (commit) => succeed(commit, temporary, real!) : undefined,
  });
  const shown = entities.map((entity, index) => entity.value ?? values[index]);
  return values === input ? shown : shown[0];
}

export function remove(group: GroupDefinition, target: unknown, id: Id): void {
  const aim = aimAt(target, group);
  const entity = aim.table?.lookUp(checkedKey(id, group)) ?? aim.table?.ensure(checkedKey(id, group));
  if (entity) write(aim, [{ entity, fields: {}, presence: false, id }]);
}
