// A shape is a value with its entities taken out: it says where each goes, and remembers what it last showed.
import type { Fields } from '../../graph/index.js';
import { Entity } from './entity.js';
import type { Leaf } from './route.js';
import type { Edit } from '../membership/rows.js';

/** Primitives stand for themselves. */
export type Shape =
  | Entity
  | Row
  | Pair
  | Constant
  | Collection
  | Envelope
  | Ghost
  | string
  | number
  | boolean
  | null
  | undefined;

/** An entity with fields that are one provider's own. */
export class Row {
  /** The entity's view that `output` was made from. */
  view: unknown;
  output: Fields | undefined;

  constructor(
    public entity: Entity,
    readonly locals: Fields,
  ) {}
}

/** A part of an entry that no binding reaches. */
export class Constant {
  constructor(readonly value: unknown) {}
}

/** An entry of a map or a record. */
export class Pair {
  output: readonly [unknown, unknown] | undefined;

  constructor(
    public key: Shape,
    public value: Shape,
  ) {}
}

export class Collection {
  /** What the visible items last showed. */
  parts: readonly unknown[] | undefined;
  output: unknown;
  /** `items` are plain entities, each once, that match `parts` place for place. */
  isFlat = false;
  /** The changes of membership that a rollback may undo, oldest first. */
  edits: Map<Entity, Edit[]> | undefined;
  /** How many rows have left and joined for good. */
  left = 0;
  joined = 0;

  constructor(
    readonly kind: 'array' | 'set' | 'map' | 'record',
    public items: Shape[],
    /** Set where an entity is all that a new item needs. */
    readonly leaf: Leaf | undefined,
  ) {}
}

/** An object on the way to entities. The members of `template` under `names` are shapes. */
export class Envelope {
  output: Fields | undefined;

  constructor(
    readonly template: Fields,
    readonly names: readonly string[],
  ) {}
}

/** Keeps the place of a row that an optimistic change took away. */
export class Ghost {
  constructor(
    public shape: Shape,
    /** The entity as it was in this place. */
    readonly value: Fields | undefined,
  ) {}
}

/** Tells what a relation is stored as from an entity's view. */
export function isShape(value: object): boolean {
  return value instanceof Entity || value instanceof Collection || value instanceof Envelope;
}

export function partsOf(shape: Shape): readonly Shape[] {
  if (shape instanceof Collection) return shape.items;
  if (shape instanceof Envelope) return shape.names.map((name) => shape.template[name] as Shape);
  if (shape instanceof Row) return [shape.entity];
  if (shape instanceof Pair) return [shape.key, shape.value].filter((part) => !(part instanceof Constant));
  return shape instanceof Ghost ? [shape.shape] : [];
}

export function entitiesIn(shape: Shape, found: Entity[] = []): Entity[] {
  if (shape instanceof Entity) found.push(shape.current);
  else for (const part of partsOf(shape)) entitiesIn(part, found);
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

/** The collections in a shape, outermost first. With a path, only those along it. */
export function collectionsIn(
  shape: Shape,
  path?: readonly string[],
  found: Collection[] = [],
): Collection[] {
  if (shape instanceof Collection) found.push(shape);
  if (path && shape instanceof Envelope) {
    if (shape.names.includes(path[0]!))
      collectionsIn(shape.template[path[0]!] as Shape, path.slice(1), found);
  } else for (const part of partsOf(shape)) if (!(part instanceof Entity)) collectionsIn(part, path, found);
  return found;
}

/** The first entity that an item of a collection stands or falls with, of those that pass the test. */
export function subjectOf(item: Shape, test?: (entity: Entity) => boolean): Entity | undefined {
  if (item instanceof Entity) return !test || test(item.current) ? item.current : undefined;
  if (item instanceof Collection || item instanceof Ghost) return;
  for (const part of partsOf(item)) {
    const subject = subjectOf(part, test);
    if (subject) return subject;
  }
}

export function shows(item: Shape, entity: Entity): boolean {
  return item instanceof Entity ? item === entity : !!subjectOf(item, (subject) => subject === entity);
}

/** Whether an item is there only for the sake of a rollback. */
export function isHidden(item: Shape): boolean {
  return item instanceof Ghost || !!subjectOf(item, (subject) => !subject.isVisible);
}
