import type { Entity, Keeper } from '../records/entity.js';

/** A keeper of any number of entities. Each entity knows its owners, so a list will do here. */
export class Holdings implements Keeper {
  noticeIndex = 0;
  /** In the order given. May have repeats, and entities that were released. */
  listed: Entity[] = [];

  get held(): Entity[] {
    return this.listed.filter((entity) => entity.hasOwner(this));
  }

  hold(entity: Entity): void {
    if (entity.hasOwner(this)) return;
    this.listed.push(entity);
    entity.addOwner(this);
  }

  holdOnly(entities: readonly Entity[]): void {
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
      entity.addOwner(this);
      if (leaving.size) leaving.delete(entity);
    }
    for (const entity of leaving) entity.removeOwner(this);
  }

  replace(temporary: Entity, real: Entity): void {
    temporary.removeOwner(this);
    this.hold(real);
  }
}
