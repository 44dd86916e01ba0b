// Walks along relations, in which a parent retains its children.
import { Entity, type Retainer } from '../records/entity.js';

/** These entities and all that show one of them through relations. */
export function withAncestors(entities: Iterable<Entity>): Set<Entity> {
  const found = new Set(entities);
  for (const { retainers } of found)
    for (const each of retainers) if (each instanceof Entity) found.add(each);
  return found;
}

/** Whether a retainer that passes the test has the entity, directly or through relations. */
export function hasRetainer(entity: Entity, test: (retainer: Retainer) => boolean): boolean {
  if (entity.retainers.some((each) => !(each instanceof Entity) && test(each))) return true;
  const reached = new Set([entity]);
  for (const { retainers } of reached) {
    for (const each of retainers) {
      if (each instanceof Entity) reached.add(each);
      else if (test(each)) return true;
    }
  }
  return false;
}

/** Whether an optimistic change shows in the entity, directly or through relations. */
export function isProvisional(entity: Entity): boolean {
  if (!entity.table.store.overlays) return false;
  const reached = new Set([entity]);
  for (const { overlay, children } of reached) {
    if (overlay) return true;
    children.forEach((child) => reached.add(child));
  }
  return false;
}
