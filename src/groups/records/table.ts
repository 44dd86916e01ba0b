import { isObject, type Fields, type Scope } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import type { Entity } from './entity.js';
import { Extensible } from './extensible.js';
import { copyFields, getField } from './fields.js';
import { isId, toKey, type Key } from './ids.js';
import type { GroupSchema, Route } from './route.js';
import { LocalRow, isShape, type Shape } from './shape.js';
import { NEVER, type Version } from './stamps.js';
import type { Store } from './store.js';

/** A field that holds other entities. */
export interface Relation {
  readonly name: string;
  readonly route: Route;
  /** Given as a function, so it may be part of a cycle. */
  isLazy: boolean;
  /**
   * The most levels that any data has had below it. Without this bound, a thread whose replies name
   * their parent would be expanded up and down again at every level.
   */
  reach: number;
  /** Some data has had a bare id in it. */
  hasReferences: boolean;
}

/** Where a replaced id leads, and since when. */
export interface Alias {
  readonly entity: Entity;
  readonly age: number;
  /** What a `put` under the old id changed, in case that turns out to have been a new entity's placeholder. */
  overwrite?: { readonly run: number; readonly before: Fields; written: Fields } | undefined;
}

type Merge = (held: unknown, incoming: unknown) => unknown;

/** One group's entities in one container. */
export class Table extends Extensible {
  readonly entities = new Map<Key, Entity>();
  readonly aliases = new Map<Key, Alias>();
  /** The replaced ids that live on as some entity's `renderKey`. */
  readonly renderKeys = new Set<string>();
  /** The objects that the app was given, so that one coming back is known. An entity knows its own `view`. */
  handedOut = new WeakMap<object, Entity | LocalRow>();
  /** How many levels of cyclic relations such an object shows. */
  readonly depths = new WeakMap<object, number>();

  /** Asked for an entity that is not held, or with no key for all of them. A storage may have it. */
  readonly suppliers = new Set<(key?: Key) => void>();

  readonly relations: Relation[] = [];
  readonly relationsByName = new Map<string, Relation>();
  /** The tables that its relations point to. */
  readonly related = new Set<Table>();
  /** Whether a lazy relation can be reached from here. */
  isCyclic = false;

  /** When each load in flight that may give these entities started, oldest first. */
  readonly loads = new Set<number>();
  /** While above 0, no entity is freed. */
  pins = 0;
  /** How many removals were confirmed, and how many ids replaced. */
  removals = 0;
  replacements = 0;
  invalidatedAt: number = NEVER;

  readonly idField: string | undefined;
  /** `null` for an object that is no entity. What a record holds always has an id. */
  readonly idOf: (entity: Fields) => Id;
  readonly merges: readonly [string, Merge][];

  constructor(
    readonly group: GroupSchema,
    readonly scope: Scope,
    readonly store: Store,
  ) {
    super();
    const { id = 'id', merge = {} } = group.options;
    this.idField = typeof id === 'string' ? id : undefined;
    this.idOf = (typeof id === 'string' ? (entity: Fields) => entity[id] : id) as Table['idOf'];
    this.merges = Object.entries(merge).filter((entry): entry is [string, Merge] => !!entry[1]);
  }

  get oldestLoad(): number {
    return this.loads.size ? this.loads.values().next().value! : Infinity;
  }

  /** This table and every table that its relations lead to, however far. */
  get reachable(): Set<Table> {
    const tables = new Set<Table>([this]);
    for (const { related } of tables) related.forEach((table) => tables.add(table));
    return tables;
  }

  /** A replaced id leads to its successor, until a new entity has that id. */
  find(key: Key): Entity | undefined {
    const entity = this.entities.get(key);
    if (!this.aliases.size || (entity && (entity.status !== 'unknown' || entity.overlay))) return entity;
    return this.aliases.get(key)?.entity ?? entity;
  }

  /** `find`, for the app: the suppliers have their say first. */
  lookUp(key: Key): Entity | undefined {
    const entity = this.find(key);
    if (!this.suppliers.size || (entity && entity.status !== 'unknown')) return entity;
    for (const supply of this.suppliers) supply(key);
    return this.find(key);
  }

  /** `base` is the view that a row with local fields was made from. */
  handOut(view: Fields, source: Entity | LocalRow, base?: unknown): Fields {
    this.handedOut.set(view, source);
    if (base && this.isCyclic) this.depths.set(view, this.depths.get(base) ?? 0);
    return this.store.seal(view);
  }

  hasHandedOut(value: Fields): boolean {
    if (this.handedOut.has(value)) return true;
    try {
      const id = this.idOf(value);
      return isId(id) && this.entities.get(toKey(id))?.view === value;
    } catch {
      // The `id` function was not written for another group's objects.
      return false;
    }
  }

  /** The entity is about to stop knowing its view. */
  retireView(entity: Entity): void {
    if (entity.view) this.handedOut.set(entity.view, entity);
  }

  /** The names of a handed-out row's own fields, which must not spread. */
  localsOf(value: unknown): string[] | undefined {
    const row = this.handedOut.get(value as object);
    return row instanceof LocalRow ? Object.keys(row.locals) : undefined;
  }

  /** A stored field, with a relation as its shape. A single relation may be stored as the entity's view. */
  storedField(fields: Fields | undefined, name: string): unknown {
    const value = getField(fields, name);
    const related = isObject(value) && !isShape(value) && this.relationsByName.get(name)?.route.leaf?.table;
    return related
      ? (related.handedOut.get(value) ?? related.entities.get(toKey(related.idOf(value))))
      : value;
  }

  /** The shape of each relation in some stored fields. */
  relationsIn(fields: Fields | undefined): Shape[] {
    const { relations } = this;
    const shapes = new Array<Shape>(relations.length);
    for (let index = 0; index < shapes.length; index++)
      shapes[index] = this.storedField(fields, relations[index]!.name) as Shape;
    return shapes;
  }

  versionOf(fields: Fields | undefined): Version {
    const read = this.group.options.version;
    if (!read || !fields) return;
    try {
      const given = read(fields) ?? undefined;
      // As text, '10' would come before '9'.
      if (typeof given === 'string') return /^\d+$/.test(given) ? BigInt(given) : given;
      return Number.isNaN(Number(given)) ? undefined : Number(given);
    } catch {
      // A snippet or a patch may lack the field that the version is read from.
    }
  }

  /** The version that some changes state. One that they merely leave alone is not theirs. */
  versionAfter(held: Fields | undefined, changes: Fields): Version {
    if (!this.group.options.version) return;
    const after = this.versionOf(copyFields({ ...held, ...changes }, held));
    return after !== this.versionOf(held) || after === this.versionOf(changes) ? after : undefined;
  }
}
