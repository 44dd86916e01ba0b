import type { Audience, Change } from '../changes/updates.js';
import type { Entity } from '../records/entity.js';
import type { Trail } from '../changes/feedback.js';
import { isSameData } from '../records/fields.js';
import type { Holder } from './bound-provider.js';
import type { Arrival } from '../merge/precedence.js';
import type { Table } from '../records/table.js';

/** A load in flight. While it is open, what its answer could contradict is kept. */
export class Load implements Audience {
  readonly age: number;
  /** For a list with rules of membership: the changes that its answer may not know of. */
  readonly #missed: Change[] = [];
  readonly #holder: Holder;
  readonly #tables: Table[];

  constructor(
    holder: Holder,
    readonly trail: Trail = [],
  ) {
    const { store, tables, hook, rules } = holder;
    this.age = ++store.clock;
    this.#holder = holder;
    this.#tables = tables.flatMap((table) => [...table.reachable]);
    for (const table of this.#tables) table.loads.add(this);
    if (!hook && !rules.length) return;
    for (const table of tables) table.audience.add(this);
    this.#missed = store.pending.changes.filter(({ entity }) => tables.includes(entity.table));
  }

  get arrival(): Arrival {
    return { age: this.age, run: 0, isLocal: false, time: undefined };
  }

  hear(changes: readonly Change[], author: object | undefined): void {
    if (author === this.#holder) return;
    for (const change of changes) {
      // A first sighting moves no row of a `where` list, and a thousand lists may be loading.
      if (this.#holder.hook || change.previous || !change.isSighting) this.#missed.push(change);
    }
  }

  /** Each entity's missed changes in order, less those rolled back, and ending on its present value. */
  missed(): Map<Entity, Change[]> {
    const byEntity = new Map<Entity, Change[]>();
    const beforeRenaming = new Map<unknown, Change['previous']>();
    for (const change of this.#missed) {
      const { entity, previous, value, source } = change;
      const isRenaming = beforeRenaming.has(previous);
      const origin = isRenaming ? beforeRenaming.get(previous) : previous;
      // What happened under a temporary id becomes one change, ahead of those under the real one.
      if (entity.successor) {
        if (value) beforeRenaming.set(value, origin);
        continue;
      }
      const changes = byEntity.get(entity) ?? [];
      const last = changes.at(-1);
      const undoesLast =
        source === 'rollback' && last && isOptimistic(last) && isSameData(last.previous, value);
      if (isRenaming)
        changes.unshift({
          ...change,
          previous: origin,
          value: changes.find((each) => each.previous)?.previous ?? value,
        });
      else if (undoesLast) changes.pop();
      else changes.push(change);
      byEntity.set(entity, changes);
    }
    for (const [entity, changes] of byEntity) {
      if (changes.length && !entity.isFreed) changes.push({ ...changes.pop()!, value: entity.value });
      else byEntity.delete(entity);
    }
    return byEntity;
  }

  close(): void {
    for (const table of this.#tables) {
      table.loads.delete(this);
      table.audience.delete(this);
    }
    this.#holder.store.collector.horizonMoved();
  }
}

export function isOptimistic(change: Change): boolean {
  return change.source === 'optimistic';
}
