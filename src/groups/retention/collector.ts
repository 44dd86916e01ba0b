// Frees the entities that nothing holds, and the ages by field that nothing can contest.
import { Entity } from '../records/entity.js';
import type { Store } from '../records/store.js';

export class Collector {
  readonly #store: Store;
  /** They may have lost their last owner. */
  #candidates: Entity[] = [];
  /** They wait for older loads and runs to end. */
  readonly #contested = new Set<Entity>();
  #isDue = false;
  #hasHorizonMoved = false;

  constructor(store: Store) {
    this.#store = store;
  }

  review(entity: Entity): void {
    if (entity.isFreed) return;
    this.#candidates.push(entity);
    this.#schedule();
  }

  /** The entity has ages by field, to be dropped when they are no longer needed. */
  watch(entity: Entity): void {
    this.#contested.add(entity);
    this.horizonMoved();
  }

  /** A load or a run has ended. */
  horizonMoved(): void {
    if (!this.#contested.size) return;
    this.#hasHorizonMoved = true;
    this.#schedule();
  }

  free(entity: Entity): void {
    entity.extras.isFreed = true;
    entity.table.delete(entity);
    entity.children.forEach((child) => child.removeOwner(entity));
    this.#contested.delete(entity);
    this.#store.overlaid.delete(entity);
    this.#store.pending.settle(entity);
  }

  #schedule(): void {
    if (!this.#isDue) this.#store.scheduler.atTickEnd(() => this.#sweep());
    this.#isDue = true;
  }

  #sweep(): void {
    for (const entity of this.#hasHorizonMoved ? this.#contested : []) {
      if (isContested(entity)) continue;
      this.#contested.delete(entity);
      this.#candidates.push(entity);
      if (!hasWeakFields(entity)) entity.extras.stamps = undefined;
    }
    const kept = new Set<Entity>();
    // In waves, so that an author is looked at once after all its books and not after each.
    while (this.#candidates.length) {
      const wave = new Set(this.#candidates.filter((entity) => !entity.isPlainlyKept));
      this.#candidates = [];
      for (const entity of wave) if (!entity.isFreed) this.#collect(entity, kept);
    }
    this.#isDue = this.#hasHorizonMoved = false;
  }

  /** Frees the entity and all that relate to it, unless something holds one of them. */
  #collect(entity: Entity, kept: Set<Entity>): void {
    const reached = new Set([entity]);
    for (const each of reached) {
      const { owners } = each;
      const isHeld =
        kept.has(each) || each.table.pins > 0 || owners.some((owner) => !(owner instanceof Entity));
      if (!isHeld && isContested(each)) this.#contested.add(each);
      if (isHeld || isContested(each)) return void kept.add(entity);
      for (const owner of owners) reached.add(owner as Entity);
    }
    for (const each of reached) {
      each.table.retireView(each);
      this.free(each);
    }
  }
}

/** Whether something that began before the entity's last write may still answer. */
function isContested({ table, stamps, age }: Entity): boolean {
  return stamps
    ? Math.min(table.oldestLoad, table.store.oldestRun) <= stamps.writtenAt
    : table.oldestLoad < age;
}

/** Whether some field is an initial or a cached value, which a snapshot may yet replace. */
export function hasWeakFields({ stamps, confirmed, age }: Entity, weakest: number = -1): boolean {
  if (!stamps) return age <= weakest;
  return Object.keys(confirmed ?? {}).some(
    (name) => (stamps.byField.get(name) ?? stamps.rest).age <= weakest,
  );
}
