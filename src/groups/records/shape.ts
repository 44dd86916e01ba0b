// A shape is a value with its entities taken out: it says where each goes, and remembers what it last showed.
import type { Fields } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import { Entity } from './entity.js';
import type { Leaf } from './route.js';
import type { Change } from './statement.js';

/** Primitives stand for themselves. */
export type Shape = Entity | Part | string | number | boolean | null | undefined;

export type End = 'start' | 'end';

/** A shape other than an entity or a primitive. */
export abstract class Part {
  /** The shapes inside it. */
  abstract get parts(): readonly Shape[];
}

/** Tells what a relation is stored as from an entity's view. */
export function isShape(value: object): boolean {
  return value instanceof Entity || value instanceof Part;
}

/** Data that no binding reaches. */
export class PlainData extends Part {
  constructor(readonly value: unknown) {
    super();
  }

  get parts(): Shape[] {
    return [];
  }
}

/** A part with one shape inside. */
export abstract class Box<Inner extends Shape = Shape> extends Part {
  constructor(public inner: Inner) {
    super();
  }

  get parts(): Shape[] {
    return [this.inner];
  }
}

/** An entity with fields that belong to this place alone. */
export class LocalRow extends Box<Entity> {
  /** The entity's view that `output` was made from. */
  view: unknown;
  output: Fields | undefined;

  constructor(
    entity: Entity,
    readonly locals: Fields,
  ) {
    super(entity);
  }
}

/** An id that was sent in place of its entity. Among mixed groups, it is not known which entity that is. */
export class Reference extends Box<Entity | undefined> {
  constructor(
    entity: Entity | undefined,
    readonly id: Id,
  ) {
    super(entity);
  }
}

/** Shows `null` in place of an entity that is removed. */
export class Nullable extends Box {}

/** Keeps the place of a row that an optimistic change took away. */
export class RowPlaceholder extends Box {
  constructor(
    row: Shape,
    /** The entity as it was in this place. */
    readonly value: Fields | undefined,
  ) {
    super(row);
  }
}

/** An entry of a map or a record. */
export class Entry extends Part {
  output: readonly [unknown, unknown] | undefined;

  constructor(
    public key: Shape,
    public value: Shape,
  ) {
    super();
  }

  get parts(): Shape[] {
    return [this.key, this.value];
  }
}

/** An object on the way to entities. The members of `template` under `names` are shapes. */
export class Wrapper extends Part {
  output: Fields | undefined;

  constructor(
    readonly template: Fields,
    readonly names: readonly string[],
    /** It stands where an entity would, with an id of `null`. Its members are relations, and do not take it along. */
    readonly isAnonymous: boolean,
  ) {
    super();
  }

  get parts(): Shape[] {
    return this.names.map((name) => this.template[name] as Shape);
  }
}

/** One undoable move of an entity's rows. */
export interface RowEdit {
  readonly cause: Change;
  readonly isListed: boolean;
  /** Where its rows were before. */
  readonly placeholders: readonly RowPlaceholder[];
  /** A row that was added beside others of the same entity, which stayed where they were. */
  readonly added?: Shape;
}

/** Hears how a collection's rows come and go. */
export interface RowObserver {
  /** Rows have left and joined for good. */
  shifted(left: number, joined: number): void;
  /** A row that was not sent in the collection was put at one end. */
  placed(row: Shape, end: End): void;
}

export class Collection extends Part {
  /** What the visible ones of the first `rendered` items last showed. */
  shown: readonly unknown[] | undefined;
  rendered = 0;
  output: unknown;
  /** Those items are plain entities, each once, that match `shown` place for place. */
  isFlat = false;
  /** The items that have collections or nullable places inside, once someone has looked. */
  nested: Shape[] | undefined;
  /** The changes of membership that a rollback may undo, oldest first. */
  edits: Map<Entity, RowEdit[]> | undefined;
  /** Moves of rows, which are worked into `items` when those are next read. */
  draft: { finish(): void } | undefined;
  /** Counts the times that the items have changed. */
  revision = 0;
  observer: RowObserver | undefined;
  #items: Shape[];

  constructor(
    readonly kind: 'array' | 'set' | 'map' | 'record',
    items: Shape[],
    /** Set where an entity is all that a new item needs. */
    readonly leaf: Leaf | undefined,
  ) {
    super();
    this.#items = items;
  }

  get items(): Shape[] {
    this.draft?.finish();
    return this.#items;
  }

  set items(items: Shape[]) {
    this.#items = items;
    this.nested = this.draft = undefined;
    this.markEdited();
  }

  get parts(): Shape[] {
    return this.items;
  }

  /** Unlike any other change, this leaves what has been rendered good. */
  append(added: readonly Shape[]): void {
    this.#items = this.items.concat(added);
    this.nested = undefined;
    this.revision++;
  }

  markEdited(): void {
    this.isFlat = false;
    this.rendered = 0;
    this.revision++;
  }
}
