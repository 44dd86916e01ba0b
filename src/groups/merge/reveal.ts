// Puts the optimistic changes on top of the confirmed fields.
import { isObject, type Fields } from '../../graph/index.js';
import { markStale } from '../denormalise/views.js';
import type { Entity } from '../records/entity.js';
import { isShape } from '../records/shape.js';

/** Works out which fields show. Returns whether the entity may now relate to other entities. */
export function reveal(entity: Entity): boolean {
  const { confirmed, overlay, shown } = entity;
  entity.isVisible = overlay?.presence ?? entity.status === 'present';
  // One that a pending removal hides may come back, with the edits that were made meanwhile.
  if (entity.isVisible || !entity.isGone) entity.shown = overlay ? overlay.cover(confirmed) : confirmed;
  const isSimple = !!shown && shown === entity.view && keepsItsRelations(entity, shown);
  markStale(entity, isSimple ? 'fields' : 'relations');
  return !isSimple;
}

/** The usual update: the fields have changed, and each relation is still the same view. */
function keepsItsRelations({ table, confirmed, shown }: Entity, previous: Fields): boolean {
  if (shown === previous || shown !== confirmed) return false;
  for (const { name } of table.relations) {
    const stored = shown![name];
    if (stored !== previous[name] || (isObject(stored) && isShape(stored))) return false;
  }
  return true;
}
