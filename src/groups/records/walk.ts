// Finding things in a shape.
import { Entity } from './entity.js';
import { Collection, Nullable, Part, Reference, RowPlaceholder, Wrapper, type Shape } from './shape.js';

export function entitiesIn(shape: Shape, found: Entity[] = []): Entity[] {
  if (shape instanceof Entity) found.push(shape.current);
  else if (shape instanceof Part) for (const part of shape.parts) entitiesIn(part, found);
  return found;
}

export function entitiesInAll(shapes: readonly Shape[]): readonly Entity[] {
  if (shapes.every(isCurrentEntity)) return shapes;
  const found: Entity[] = [];
  for (const shape of shapes) entitiesIn(shape, found);
  return found;
}

function isCurrentEntity(shape: Shape): shape is Entity {
  return shape instanceof Entity && !shape.successor;
}

/** Whether a shape shows more of any entity than its id. */
export function hasExpanded(shape: Shape): boolean {
  if (shape instanceof Entity) return true;
  return shape instanceof Part && !(shape instanceof Reference) && shape.parts.some(hasExpanded);
}

/** Whether a removal can change a shape, other than by taking all of it. */
export function isNested(shape: Shape): boolean {
  if (!(shape instanceof Part)) return false;
  return shape instanceof Collection || shape instanceof Nullable || shape.parts.some(isNested);
}

/** The parts of a shape that may have collections in them. A long list is not looked through each time. */
export function nestedParts(shape: Part): readonly Shape[] {
  if (!(shape instanceof Collection)) return shape.parts;
  if (!shape.nested && shape.isFlat && shape.rendered === shape.items.length) shape.nested = [];
  return (shape.nested ??= shape.items.filter(isNested));
}

/** The collections in a shape, outermost first. With a path, only those along it. */
export function collectionsIn(
  shape: Shape,
  path?: readonly string[],
  found: Collection[] = [],
): Collection[] {
  if (shape instanceof Collection) found.push(shape);
  if (path && shape instanceof Wrapper) {
    if (shape.names.includes(path[0]!))
      collectionsIn(shape.template[path[0]!] as Shape, path.slice(1), found);
  } else if (shape instanceof Part) for (const part of nestedParts(shape)) collectionsIn(part, path, found);
  return found;
}

type Test = (entity: Entity, isReference: boolean) => boolean;

/** The first entity that an item of a collection stands or falls with, of those that pass the test. */
export function subjectOf(item: Shape, test?: Test): Entity | undefined {
  const isReference = item instanceof Reference;
  const entity = isReference ? item.inner : item;
  if (entity instanceof Entity)
    return !test || test(entity.current, isReference) ? entity.current : undefined;
  if (!(item instanceof Part) || standsAlone(item)) return;
  for (const part of item.parts) {
    const subject = subjectOf(part, test);
    if (subject) return subject;
  }
}

/** Whether a part stays whatever becomes of the entities inside it. */
function standsAlone(part: Part): boolean {
  if (part instanceof Wrapper) return part.isAnonymous;
  return part instanceof Collection || part instanceof RowPlaceholder || part instanceof Nullable;
}

export function shows(item: Shape, entity: Entity): boolean {
  return item instanceof Entity ? item === entity : !!subjectOf(item, (subject) => subject === entity);
}

/** Whether an item is there only for the sake of a rollback. */
export function isHidden(item: Shape): boolean {
  return (
    item instanceof RowPlaceholder ||
    !!subjectOf(item, (subject, isReference) => (isReference ? subject.isRemoved : !subject.isVisible))
  );
}

/** The shape of each of an entity's relations, as it shows and as it is confirmed. */
export function relationShapes({ table, confirmed, shown }: Entity): Shape[] {
  const shapes = table.relationsIn(shown);
  return confirmed === shown ? shapes : shapes.concat(table.relationsIn(confirmed));
}
