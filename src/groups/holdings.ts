import type { Entity, Keeper } from './entity.js';

/** A keeper of any number of entities. Each entity knows its owners, so a list will do here. */
export class Holdings implements Keeper {
  /** May have repeats, and entities that were released. */
  #entities: Entity[] = [];

  get held(): Entity[] {
    return this.#entities.filter((entity) => entity.hasOwner(this));
  }

  hold(entity: Entity): void {
    if (entity.hasOwner(this)) return;
    this.#entities.push(entity);
    entity.addOwner(this);
  }

  holdOnly(entities: readonly Entity[]): void {
    const previous = this.#entities;
    const staying = new Set(previous.length ? entities : []);
    // A copy has no spare capacity.
    this.#entities = entities.slice();
    for (const entity of entities) entity.addOwner(this);
    for (const entity of previous) if (!staying.has(entity)) entity.removeOwner(this);
  }

  replace(temporary: Entity, real: Entity): void {
    temporary.removeOwner(this);
    this.hold(real);
  }
}
