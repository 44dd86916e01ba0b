import type { Scheduler } from '../../graph/index.js';
import type { Change } from './updates.js';
import { isProvisional, withAncestors, type Entity } from '../records/entity.js';

/** The entities that show differently because of a run that has not ended. */
export class Pending {
  readonly #records = new Map<Entity, { changes: Change[]; callbacks: (() => void)[] }>();
  readonly #scheduler: Scheduler;

  constructor(scheduler: Scheduler) {
    this.#scheduler = scheduler;
  }

  /** Each entity's changes since the first of its runs. An answer may know of any number of them. */
  get changes(): Change[] {
    return [...this.#records.values()].flatMap(({ changes }) => changes);
  }

  has(entity: Entity): boolean {
    return this.#records.size > 0 && this.#records.has(entity.current);
  }

  add(change: Change): void {
    if (!this.has(change.entity)) this.#records.set(change.entity, { changes: [], callbacks: [] });
    this.#records.get(change.entity)!.changes.push(change);
  }

  /** Calls back once no rollback can change the entity. */
  whenSettled(entity: Entity, callback: () => void): void {
    this.#records.get(entity.current)?.callbacks.push(callback);
  }

  replace(temporary: Entity, real: Entity): void {
    const record = this.#records.get(temporary);
    if (!record) return;
    const { changes = [], callbacks = [] } = this.#records.get(real) ?? {};
    record.changes.push(...changes);
    record.callbacks.push(...callbacks);
    this.#records.delete(temporary);
    this.#records.set(real, record);
  }

  /** A run that changed these entities has ended. The hooks hear of that first, and may undo their edits. */
  review(entities: Iterable<Entity>): void {
    const affected = withAncestors(entities);
    this.#scheduler.beforeListeners(() => {
      // One whose relation has changed meanwhile is no ancestor, and waits for the last run.
      for (const entity of affected) {
        const rest = entity.table.store.overlaid.size ? [entity] : [...this.#records.keys()];
        for (const each of rest) if (!isProvisional(each)) this.settle(each);
      }
    });
  }

  settle(entity: Entity): void {
    const record = this.#records.get(entity);
    this.#records.delete(entity);
    record?.callbacks.forEach((callback) => callback());
  }
}
