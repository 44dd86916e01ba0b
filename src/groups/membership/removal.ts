// Takes an entity that will not come back by itself out of every collection.
import { Entity } from '../records/entity.js';
import { isSameList } from '../records/fields.js';
import { Collection, Nullable, Part, type Shape } from '../records/shape.js';
import { entitiesInAll, nestedParts, relationShapes, subjectOf } from '../records/walk.js';
import { release } from '../retention/collector.js';
import { Draft } from './draft.js';
import { settleRows } from './rows.js';

/** A bare id stays unless its entity was removed: that nothing has given the entity is no news. */
function goesWith(item: Shape, entity: Entity): boolean {
  return !!subjectOf(
    item,
    (subject, isReference) => subject === entity && (!isReference || entity.status === 'removed'),
  );
}

export function pruneRows(shape: Shape, entity: Entity): void {
  if (!(shape instanceof Part)) return;
  if (shape instanceof Nullable && goesWith(shape.inner, entity)) shape.inner = null;
  for (const part of nestedParts(shape)) pruneRows(part, entity);
  if (!(shape instanceof Collection)) return;
  settleRows(shape, entity);
  const draft = Draft.of(shape);
  const places = draft.find(entity).filter((place) => goesWith(draft.at(place), entity));
  for (const place of places) draft.delete(place);
  // A row that never reached the server shifts none of its pages.
  if (entity.status === 'removed') shape.observer?.shifted(places.length, 0);
}

/** Makes the entity a retainer of just the entities that it relates to, less the removed ones in its collections. */
export function relink(entity: Entity): void {
  if (!entity.table.relations.length) return;
  const previous = entity.children;
  const shapes = relationShapes(entity);
  let children = entitiesInAll(shapes);
  if (children.some(isBuried)) {
    for (const child of children.filter(isBuried)) for (const shape of shapes) pruneRows(shape, child);
    children = entitiesInAll(shapes);
  }
  if (isSameList(previous, children)) return;
  const kept = previous.length ? new Set(children) : undefined;
  for (const child of previous) if (!kept!.has(child)) release(child, entity);
  for (const child of children) child.addRetainer(entity);
  entity.children = children;
}

function isBuried(entity: Entity): boolean {
  return entity.status === 'removed' && entity.isGone;
}

/** The `waiting` parents lose their rows now, and are relinked later. */
export function bury(gone: readonly Entity[], waiting: ReadonlySet<Entity> | undefined): void {
  let parents: Set<Entity> | undefined;
  for (const entity of gone) {
    for (const retainer of entity.retainers) {
      if (!(retainer instanceof Entity)) retainer.prune?.(entity);
      else {
        for (const shape of relationShapes(retainer)) pruneRows(shape, entity);
        if (!waiting?.has(retainer)) (parents ??= new Set()).add(retainer);
      }
    }
  }
  parents?.forEach(relink);
  for (const entity of gone) {
    // A single relation goes on showing the last value.
    if (entity.rare?.keepsLastValue || entity.retainers.some((each) => each instanceof Entity)) continue;
    entity.table.retireView(entity);
    entity.shown = entity.view = undefined;
    entity.views?.clear();
    relink(entity);
  }
}
