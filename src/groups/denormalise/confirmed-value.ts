// A shape's value as it would be if no run were pending, for a snapshot.
import type { Fields } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import { Entity } from '../records/entity.js';
import { copyFields } from '../records/fields.js';
import {
  Collection,
  Entry,
  LocalRow,
  Nullable,
  PlainData,
  Reference,
  RowPlaceholder,
  Wrapper,
  type Shape,
} from '../records/shape.js';
import { subjectOf } from '../records/walk.js';
import { GONE, assemble, currentId } from './render.js';

/** Gives what stands for an entity, and for the fields that are local to its row. A reference shows as `bareId`. */
export type LinkTo = (entity: Entity, locals: Fields | undefined, bareId?: Id) => unknown;

export function confirmedValue(shape: Shape, linkTo: LinkTo, isElement: boolean = false): unknown {
  if (shape instanceof Entity || shape instanceof LocalRow) {
    const entity = subjectOf(shape)!;
    if (entity.status !== 'present' && isElement) return GONE;
    return linkTo(entity, shape instanceof LocalRow ? shape.locals : undefined);
  }
  const elementOf = (part: Shape): unknown => confirmedValue(part, linkTo, true);
  if (shape instanceof Collection) {
    const values = confirmedItems(shape).map(elementOf);
    return assemble(
      shape.kind,
      values.filter((value) => value !== GONE),
    );
  }
  if (shape instanceof Reference) {
    const entity = subjectOf(shape);
    if (isElement && entity?.status === 'removed') return GONE;
    return entity ? linkTo(entity, undefined, currentId(entity, shape.id)) : shape.id;
  }
  if (shape instanceof Entry) {
    const entry = shape.parts.map(elementOf);
    return entry.includes(GONE) ? GONE : entry;
  }
  if (shape instanceof Nullable) {
    const value = elementOf(shape.inner);
    return value === GONE ? null : value;
  }
  if (shape instanceof PlainData) return shape.value;
  if (!(shape instanceof Wrapper)) return shape;
  const value = copyFields(shape.template);
  for (const name of shape.names)
    value[name] = confirmedValue(value[name] as Shape, linkTo, isElement && !shape.isAnonymous);
  return shape.names.some((name) => value[name] === GONE) ? GONE : value;
}

/** Each row where it was before any optimistic change moved it. */
function confirmedItems({ items, edits }: Collection): readonly Shape[] {
  if (!edits?.size) return items;
  const added = new Set<Shape>();
  const origins = new Set<Shape>();
  const moved = new Set<Entity | undefined>();
  for (const [entity, all] of edits) {
    for (const edit of all) if (edit.added) added.add(edit.added);
    const first = all.find((edit) => !edit.added);
    if (first) moved.add(entity);
    first?.placeholders.forEach((placeholder) => origins.add(placeholder));
  }
  return items
    .flatMap((item) => {
      if (item instanceof RowPlaceholder) return origins.has(item) ? [item.inner] : [];
      return subjectOf(item, (entity) => moved.has(entity)) ? [] : [item];
    })
    .filter((item) => !added.has(item));
}
