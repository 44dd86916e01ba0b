import type { Observable } from 'rxjs';
import {
  EVERY_MEMBER,
  Replacement,
  check,
  isObject,
  targetOf,
  type Definition,
  type Fields,
  type Invalidatable,
  type Override,
  type Scope,
} from '../../graph/index.js';
import type { ByIdOptions, Group, GroupOptions, GroupUpdate, Id } from '../public-types.js';
import { batched, type FetchMany } from './batcher.js';
import { Binder } from './binding.js';
import { byId, type FetchOne } from './by-id.js';
import { checkedKey, isId, missingId, toKey } from '../records/ids.js';
import { tableOf } from '../records/store.js';
import type { Table } from '../records/table.js';
import { update } from '../writes/update.js';
import { allProvider, changesOf, entityFamily } from './watchers.js';
import { put, remove } from '../writes/write.js';

/** A group. Like a provider it holds no state: each container has a table for it. */
export class GroupDefinition extends Binder implements Invalidatable {
  override readonly group: GroupDefinition = this;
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
    this.entity = entityFamily(this);
  }

  at(path: string): Binder {
    check(
      typeof path === 'string' && /^([^.]+(\.[^.]+)*)?$/.test(path),
      'A path',
      "names with dots between, as in 'hits.book'",
    );
    return this.with({ path: path ? path.split('.') : [] });
  }

  byId(fetch: FetchOne, options?: ByIdOptions<Fields>): unknown {
    return byId(this, fetch, options);
  }

  byIdBatched(fetch: FetchMany, options?: ByIdOptions<Fields> & { maxBatchSize?: number }): unknown {
    return byId(this, batched(this, fetch, options?.maxBatchSize), options);
  }

  get(target: unknown, id: Id): Fields | undefined {
    return this.#tableFor(target).lookUp(checkedKey(id, this))?.value;
  }

  put(target: unknown, entities: unknown, options?: { replaces?: Id }): unknown {
    return put(this, target, entities, options?.replaces);
  }

  update(target: unknown, id: Id, change: unknown): Fields | undefined {
    return update(this, target, id, change);
  }

  remove(target: unknown, id: Id): void {
    remove(this, target, id);
  }

  keyOf(target: unknown, entity: Fields): string {
    const table = this.#tableFor(target);
    const id = isObject(entity) ? table.idOf(entity) : undefined;
    if (!isId(id)) throw missingId(table, `${this.name}.keyOf`, []);
    return String(table.find(toKey(id))?.aliases?.[0] ?? id);
  }

  changes(target: unknown): Observable<readonly GroupUpdate<Fields>[]> {
    return changesOf(this, targetOf(target).scope);
  }

  isolate(): Override {
    return new Replacement(this, EVERY_MEMBER);
  }

  invalidateIn(scope: Scope): void {
    const table = tableOf(scope, this);
    table.invalidatedAt = ++table.store.clock;
    for (const { node } of [...table.holders]) node.invalidate();
  }

  #tableFor(target: unknown): Table {
    return tableOf(targetOf(target).scope, this);
  }
}

/** A kind of entity. Providers bound to it show one and the same value for each id. */
export function group<T extends object>(name: string, options: GroupOptions<T> = {}): Group<T> {
  return new GroupDefinition(name, options as GroupOptions<Fields>) as unknown as Group<T>;
}
