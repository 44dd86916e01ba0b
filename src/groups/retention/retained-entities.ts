import type { Entity, Retainer } from '../records/entity.js';
import { release } from './collector.js';

/** A retainer of any number of entities. Each entity knows its retainers, so a list will do here. */
export class RetainedEntities implements Retainer {
  /** In the order given. May have repeats, and entities that were released. */
  listed: Entity[] = [];

  get retained(): Entity[] {
    return this.listed.filter((entity) => entity.isRetainedBy(this));
  }

  retain(entity: Entity): void {
    if (entity.isRetainedBy(this)) return;
    this.listed.push(entity);
    entity.addRetainer(this);
  }

  retainOnly(entities: readonly Entity[]): void {
    // Most stay, in the same order. A set of them all would be most of the cost of removing a row.
    const leaving = new Set<Entity>();
    let matched = 0;
    for (const entity of this.listed) {
      if (entity === entities[matched]) matched++;
      else leaving.add(entity);
    }
    // A copy has no spare capacity.
    this.listed = entities.slice();
    for (const entity of entities) {
      entity.addRetainer(this);
      if (leaving.size) leaving.delete(entity);
    }
    for (const entity of leaving) release(entity, this);
  }

  replace(temporary: Entity, real: Entity): void {
    release(temporary, this);
    this.retain(real);
  }
}
