import type { Observable } from 'rxjs';
import {
  EVERY_MEMBER,
  Replacement,
  check,
  targetOf,
  type Definition,
  type Fields,
  type Invalidatable,
  type Node,
  type Override,
  type Scope,
} from '../../graph/index.js';
import { currentId } from '../denormalise/render.js';
import { missingId } from '../normalise/missing-id.js';
import { providersOf } from '../providers/bound-provider.js';
import type { ByIdOptions, Group, GroupOptions, GroupUpdate, Id, PutOptions } from '../public-types.js';
import { checkedKey, toKey } from '../records/ids.js';
import type { GroupSchema } from '../records/route.js';
import type { Table } from '../records/table.js';
import { subjectOf } from '../records/walk.js';
import { Tables, tableOf } from '../tables.js';
import { aimAt, entityFor, intercepted, runOf } from '../writes/aim.js';
import { idIn, put } from '../writes/put.js';
import { remove } from '../writes/remove.js';
import { update } from '../writes/update.js';
import { batched, type FetchMany } from './batcher.js';
import { Binder } from './binding.js';
import { byId, type FetchOne } from './by-id.js';
import { allProvider, changesOf, entityFamily } from './watchers.js';

/** A group. Like a provider it holds no state: each container has a table for it. */
export class GroupDefinition extends Binder implements GroupSchema, Invalidatable {
  override readonly group: GroupDefinition = this;
  override readonly groups: readonly GroupSchema[] = [this];
  readonly label: string;
  readonly all: Definition;
  readonly entity: (id: Id) => Definition;

  constructor(
    readonly name: string,
    readonly options: GroupOptions<Fields>,
  ) {
    super();
    const { id = 'id', version, merge = {} } = options;
    check(name && typeof name === 'string', "A group's name", 'a string that is not empty');
    check(
      typeof id === 'string' || typeof id === 'function',
      `The id of ${name}`,
      "a field's name or a function",
    );
    const areFunctions = [version, ...Object.values(merge)].every(
      (each) => !each || typeof each === 'function',
    );
    check(areFunctions, `The version and each merge of ${name}`, 'a function');
    this.label = name;
    this.all = allProvider(this);
    this.entity = entityFamily(this, 'entity', ({ value }) => value);
  }

  byId(fetch: FetchOne, options?: ByIdOptions<Fields>): unknown {
    return byId(this, fetch, options);
  }

  byIdBatched(fetch: FetchMany, options?: ByIdOptions<Fields> & { maxBatchSize?: number }): unknown {
    return byId(this, batched(this, fetch, options?.maxBatchSize), options);
  }

  get(target: unknown, id: Id): Fields | undefined {
    const value = entityFor(this.#tableFor(target), checkedKey(id, this), runOf(target))?.value;
    if (!value) runOf(target)?.hooks?.missed?.(this, id);
    return value;
  }

  put(target: unknown, entities: unknown, given?: PutOptions): unknown {
    const aim = aimAt(target, this);
    const { input, options } = intercepted(aim, { type: 'put', input: entities, options: given });
    return aim ? put(aim, input, options ?? undefined) : entities;
  }

  update(target: unknown, id: Id, change: unknown): Fields | undefined {
    const aim = aimAt(target, this);
    const call = intercepted(aim, { type: 'update', id, change });
    return aim && update(aim, call.id, call.change);
  }

  remove(target: unknown, id: Id): void {
    const aim = aimAt(target, this);
    if (aim) remove(aim, intercepted(aim, { type: 'remove', id }).id);
  }

  keyOf(target: unknown, entity: Fields): string {
    const table = this.#tableFor(target);
    const id = idIn(entity, table);
    if (id === undefined) throw missingId(table, `${this.name}.keyOf`, [], 'argument');
    const known = subjectOf(table.handedOut.get(entity));
    return (known && !known.isFreed ? known : table.find(toKey(id)))?.rare?.renderKey ?? String(id);
  }

  currentId(target: unknown, id: Id): Id {
    const table = this.#tableFor(target);
    const key = checkedKey(id, this);
    return currentId(runOf(target)?.successorOf(table, key) ?? table.find(key), id);
  }

  changes(target: unknown): Observable<readonly GroupUpdate<Fields>[]> {
    return changesOf(this, targetOf(target).scope);
  }

  isolate(): Override {
    return new Replacement(this, EVERY_MEMBER);
  }

  invalidateIn(scope: Scope): void {
    for (const node of outdate(tableOf(scope, this))) node.invalidate();
  }

  outdateIn(scope: Scope): Node[] {
    const own = tableOf(scope, this);
    const tables = [...new Set([...scope.lineage, ...scope.subtree])].flatMap((each) => [
      ...each.service(Tables).byGroup.values(),
    ]);
    return tables.filter(({ reachable }) => reachable.has(own)).flatMap(outdate);
  }

  #tableFor(target: unknown): Table {
    return tableOf(targetOf(target).scope, this);
  }
}

/** Marks what a table holds as old, and gives the providers that are bound to it. */
function outdate(table: Table): Node[] {
  table.invalidatedAt = ++table.store.clock;
  return Array.from(providersOf(table), ({ node }) => node);
}

/** A kind of entity. Providers bound to it show one and the same value for each id. */
export function group<T extends object>(name: string, options: GroupOptions<T> = {}): Group<T> {
  return new GroupDefinition(name, options as GroupOptions<Fields>) as unknown as Group<T>;
}
