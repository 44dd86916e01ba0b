import type { Entity, Keeper } from './entity.js';

/** A keeper of any number of entities. */
export class Holdings implements Keeper {
  held = new Set<Entity>();

  hold(entity: Entity): void {
    this.held.add(entity);
    entity.addOwner(this);
  }

  release(entity: Entity): void {
    if (this.held.delete(entity)) entity.removeOwner(this);
  }

  holdOnly(entities: Iterable<Entity>): void {
    const previous = this.held;
    this.held = new Set(entities);
    for (const entity of this.held) entity.addOwner(this);
    for (const entity of previous) if (!this.held.has(entity)) entity.removeOwner(this);
  }

  replace(temporary: Entity, real: Entity): void {
    this.release(temporary);
    this.hold(real);
  }
}
