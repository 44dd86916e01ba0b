// `put`, `update` and `remove`, confirmed or optimistic.
import { check, isObject, targetOf, type Fields, type Recipe } from '../graph/index.js';
import type { Id } from './api.js';
import { Commit } from './commit.js';
import { Entity, type Statement } from './entity.js';
import type { GroupDefinition } from './group.js';
import { Holder } from './holder.js';
import { checkedKey, isId, toKey } from './ids.js';
import { Intake } from './intake.js';
import { Lease } from './lease.js';
import { changesBy } from './recipe-changes.js';
import { succeed } from './replace.js';
import { Row } from './shape.js';
import { tableOf } from './store.js';
import type { Table } from './table.js';
import { confirmedView, expand } from './views.js';

/** Runs an optimistic recipe again, from other fields. */
export type Redo = (base: Fields) => Fields;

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

function aimAt(target: unknown, group: GroupDefinition): Aim {
  const { transaction } = Object(target) as { transaction?: unknown };
  const base = targetOf(transaction ?? target);
  const { scope } = base;
  const table = base.canWrite ? tableOf(scope, group) : undefined;
  if (table) scope.checkWritable(group);
  return { table, run: (base as { run?: RunContext }).run, isOptimistic: !!transaction };
}

function intakeFor(table: Table, isOptimistic: boolean, isEdit: boolean): Intake {
  const against = isOptimistic ? 'shown' : 'confirmed';
  return new Intake({ label: table.group.name, seal: table.store.seal, against, isEdit });
}

/** Keeps what was just put, if no provider shows it; and what was removed, against a late snapshot. */
export function keepWritten(entity: Entity): void {
  const isShown = entity.owners.some((owner) => owner instanceof Holder || owner instanceof Entity);
  if (entity.status === 'removed' || (entity.status === 'present' && !isShown)) Lease.grant(entity);
}

function write(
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
      if (isOptimistic) run!.propose(statement, statement === statements.at(-1) ? redo : undefined);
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
  const temporary = replaces === undefined ? undefined : table.find(checkedKey(replaces, group));
  check(
    replaces === undefined || (values.length === 1 && !isOptimistic),
    '`replaces`',
    'for one confirmed entity',
  );

  const intake = intakeFor(table, isOptimistic, false);
  const entities = values.map((value, index) => {
    const row = table.handedOut.get(value as object);
    const locals = row instanceof Row ? Object.keys(row.locals) : undefined;
    return intake.at(values === input ? index : undefined, () => intake.state(value, table, locals));
  });
  const [real] = entities;
  const isReplacing = temporary && temporary !== real;
  write(aim, intake.statements, {
    first: isReplacing ? (commit) => succeed(commit, temporary, real!) : undefined,
  });
  const shown = entities.map((entity, index) => entity.value ?? values[index]);
  return values === input ? shown : shown[0];
}

export function update(group: GroupDefinition, target: unknown, id: Id, change: unknown): Fields | undefined {
  const aim = aimAt(target, group);
  const { table, isOptimistic } = aim;
  const entity = table?.find(checkedKey(id, group));
  const isRecipe = typeof change === 'function';
  check(
    isRecipe || (isObject(change) && !Array.isArray(change)),
    'A change',
    'an object of fields or a recipe',
  );
  if (!entity || !(entity.isVisible || (!isOptimistic && entity.status === 'present'))) return;

  const read = (base: Fields, intake: Intake): Statement => {
    const changes = isRecipe ? changesBy(change as Recipe<Fields>, base) : (change as Fields);
    checkSameId(entity.current, base, changes);
    return intake.patch(entity.current, changes);
  };
  const intake = intakeFor(table!, isOptimistic, true);
  intake.statements.push(read(isOptimistic ? entity.view! : confirmedView(entity), intake));
  const redo: Redo = (base) => read(expand(entity, base, entity.depth), intakeFor(table!, true, true)).fields;
  write(aim, intake.statements, { redo: isRecipe ? redo : undefined });
  return entity.value;
}

export function remove(group: GroupDefinition, target: unknown, id: Id): void {
  const aim = aimAt(target, group);
  const entity = aim.table?.ensure(checkedKey(id, group));
  if (entity) write(aim, [{ entity, fields: {}, presence: false }]);
}

function checkSameId({ table }: Entity, base: Fields, changes: Fields): void {
  const { idField } = table;
  if (idField && !Object.hasOwn(changes, idField)) return;
  const id = table.idOf({ ...base, ...changes });
  const entity = isId(id) ? table.find(toKey(id)) : undefined;
  const isSame = entity && entity === table.find(toKey(table.idOf(base)));
  check(isSame, `The id in an update of ${table.group.name}`, 'unchanged (use `put` with `replaces`)');
}
