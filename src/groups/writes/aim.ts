// Where a write goes: to the store, or to a run.
import { targetOf, type Fields } from '../../graph/index.js';
import type { Id, PutOptions } from '../public-types.js';
import type { Entity } from '../records/entity.js';
import type { Key } from '../records/ids.js';
import type { GroupSchema } from '../records/route.js';
import type { Arrival } from '../records/stamps.js';
import type { Statement } from '../records/statement.js';
import type { Table } from '../records/table.js';
import { tableOf } from '../tables.js';

/** Runs an optimistic recipe again with other fields for one entity, and gives its changes to that one. */
export type Redo = (entity: Entity, base: Fields) => Fields;

/** A call of `put`, `update` or `remove`. */
export type GroupWrite = { readonly group: GroupSchema; readonly isOptimistic: boolean } & (
  | { readonly type: 'put'; readonly input: unknown; readonly options: PutOptions | undefined }
  | { readonly type: 'update'; readonly id: Id; readonly change: unknown }
  | { readonly type: 'remove'; readonly id: Id }
);

/** Lets whoever opened a run follow what it does to groups. */
export interface RunHooks {
  /** Comes first in each write. Gives the write to make, which must be of the same type. */
  intercept?(write: GroupWrite): GroupWrite;
  /** `get` found nothing. */
  missed?(group: GroupSchema, id: Id): void;
  /** What the changed fields of an entity were, if it exists elsewhere. A put of it is then no creation. */
  earlier?(entity: Entity): Fields | undefined;
}

/** What the store needs of a mutation's run. */
export interface RunContext {
  /** When it started. */
  readonly age: number;
  /** When its turn came, if it asked for one: `Infinity` while it waits. */
  readonly turnAt: number | undefined;
  readonly outcome: 'succeeded' | 'failed' | undefined;
  /** What its unanswered changes are confirmed as. */
  readonly ending: Arrival | undefined;
  readonly hooks: RunHooks | undefined;
  /** A write that it makes now. */
  now(): Arrival;
  retain(entity: Entity): void;
  /** The entity that it changed under an id which has been replaced, whatever has that id by now. */
  successorOf(table: Table, oldKey: Key): Entity | undefined;
  /** Makes an optimistic change. */
  propose(statement: Statement, redo: Redo | undefined, hasWaited: boolean): void;
  /** It would have made one, had the entity been held. */
  intend(entity: Entity): void;
  /** It has ended: takes back or confirms its layers. */
  settle(): void;
  /** Its optimistic changes, with the temporary ids that have been replaced since. */
  revise(changes: Fields): Fields;
  /** It replaces an id. The optimistic changes that it has made under that id were for `real`. */
  placeCreation(oldKey: Key, real: Entity): void;
}

export interface Aim {
  readonly table: Table;
  readonly run: RunContext | undefined;
  readonly isOptimistic: boolean;
}

export function runOf(target: unknown): RunContext | undefined {
  return (target as { run?: RunContext }).run;
}

/** The entity that an id means. A run stays with the one that it has changed under that id. */
export function entityFor(table: Table, key: Key, run: RunContext | undefined): Entity | undefined {
  return run?.successorOf(table, key) ?? table.lookUp(key);
}

/** A write that is made now. */
export function arrivalOf({ table, run }: Aim): Arrival {
  return run ? run.now() : table.store.now();
}

/** Gives `undefined` for a target from before a reset, whose writes are dropped. */
export function aimAt(target: unknown, group: GroupSchema & { readonly label: string }): Aim | undefined {
  const { transaction } = Object(target) as { transaction?: unknown };
  const base = targetOf(transaction ?? target);
  const { scope } = base;
  if (!base.canWrite) return;
  const table = tableOf(scope, group);
  scope.checkWritable(group);
  return { table, run: runOf(base), isOptimistic: !!transaction };
}

/** The arguments of a write, after the run's hook has had its say. */
export function intercepted<W extends { readonly type: GroupWrite['type'] }>(
  aim: Aim | undefined,
  call: W,
): W {
  const hooks = aim?.run?.hooks;
  if (!hooks?.intercept) return call;
  const write = { ...call, group: aim!.table.group, isOptimistic: aim!.isOptimistic };
  return hooks.intercept(write as unknown as GroupWrite) as unknown as W;
}
