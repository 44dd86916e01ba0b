import type { Entity } from '../records/entity.js';
import { append } from '../records/fields.js';
import type { Change } from '../records/statement.js';
import type { Store } from '../records/store.js';
import { isProvisional, withAncestors } from '../retention/ancestors.js';

interface Unsettled {
  changes: Change[];
  callbacks: (() => void)[];
  isNew?: boolean;
}

/** The entities that show differently because of a run that has not ended. */
export class Pending {
  readonly #store: Store;
  readonly #entities = new Map<Entity, Unsettled>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** Each entity's changes since the first of its runs. An answer may know of any number of them. */
  get changes(): Change[] {
    return [...this.#entities.values()].flatMap(({ changes }) => changes);
  }

  has(entity: Entity): boolean {
    return this.#entities.size > 0 && this.#entities.has(entity.current);
  }

  add(change: Change): void {
    const known = this.#entities.get(change.entity);
    if (known) known.changes.push(change);
    else this.#entities.set(change.entity, { changes: [change], callbacks: [] });
  }

  /** The entity turns out to have just been created, beneath its pending changes. */
  markNew(entity: Entity): void {
    const known = this.#entities.get(entity);
    if (known) known.isNew = true;
  }

  /** Whether a list that lacked the entity before those changes had merely not heard of it. */
  isNew(entity: Entity): boolean {
    return !!this.#entities.get(entity)?.isNew;
  }

  /** Calls back once no rollback can change the entity. */
  whenSettled(entity: Entity, callback: () => void): void {
    const known = this.#entities.get(entity.current);
    if (known) known.callbacks = append(known.callbacks, callback);
  }

  replace(temporary: Entity, real: Entity): void {
    const moved = this.#entities.get(temporary);
    if (!moved) return;
    const { changes = [], callbacks = [] } = this.#entities.get(real) ?? {};
    this.#entities.delete(temporary);
    this.#entities.set(real, {
      changes: moved.changes.concat(changes),
      callbacks: moved.callbacks.concat(callbacks),
    });
  }

  /** A run that changed these entities has ended. The hooks hear of that first, and may undo their edits. */
  review(entities: readonly Entity[]): void {
    if (!entities.length) return;
    this.#store.scheduler.beforeListeners(() => {
      // One whose relation has changed meanwhile is no ancestor, and waits for the last run.
      const affected = this.#store.overlays
        ? withAncestors(entities.map(({ current }) => current))
        : this.#entities.keys();
      for (const entity of affected) if (!isProvisional(entity)) this.settle(entity);
    });
  }

  settle(entity: Entity): void {
    const known = this.#entities.get(entity);
    this.#entities.delete(entity);
    known?.callbacks.forEach((callback) => callback());
  }
}

export function pendingOf(store: Store): Pending {
  return store.extension(Pending);
}
