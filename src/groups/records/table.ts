import { check, isObject, type Fields, type Scope } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import type { Audience } from '../changes/updates.js';
import { Entity, type Statement } from './entity.js';
import { copyFields, getField } from './fields.js';
import type { GroupDefinition } from '../api/group.js';
import type { Holder } from '../providers/bound-provider.js';
import { toKey, type Key } from './ids.js';
import type { Lease } from '../retention/temporary-retainer.js';
import type { Load } from '../providers/load.js';
import { NEVER, type Version } from '../merge/precedence.js';
import { Route } from './route.js';
import { Row, isShape, type Shape } from './shape.js';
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
}

type Merge = (held: unknown, incoming: unknown) => unknown;

/** One group's entities in one container. */
export class Table {
  readonly entities = new Map<Key, Entity>();
  readonly aliases = new Map<Key, Entity>();
  /** The objects that the app was given, so that one coming back is known. An entity knows its own `view`. */
  handedOut = new WeakMap<object, Entity | Row>();
  /** How many levels of cyclic relations such an object shows. */
  readonly depths = new WeakMap<object, number>();
  readonly relations: Relation[] = [];
  readonly relationsByName = new Map<string, Relation>();
  /** The tables that its relations point to. */
  readonly related = new Set<Table>();
  /** Whether a lazy relation can be reached from here. */
  isCyclic = false;

  readonly holders = new Set<Holder>();
  readonly audience = new Set<Audience>();
  /** Told of each confirmed write that was made here, and of the fields that it was made over. */
  readonly writeListeners = new Set<(statement: Statement, before: Fields | undefined) => void>();
  /** They may have entities that are not here yet: one key's, or with no key all. */
  readonly suppliers = new Set<(key?: Key) => void>();
  /** The loads in flight that may give these entities, oldest first. */
  readonly loads = new Set<Pick<Load, 'age'>>();
  readonly leases = new Set<Lease>();
  openLease: Lease | undefined;
  /** While above 0, no entity is freed. */
  pins = 0;
  /** How many removals were confirmed. */
  removals = 0;
  invalidatedAt: number = NEVER;

  readonly idField: string | undefined;
  readonly idOf: (entity: Fields) => Id;
  readonly merges: readonly [string, Merge][];

  constructor(
    readonly group: GroupDefinition,
    readonly scope: Scope,
    readonly store: Store,
  ) {
    const { id = 'id', merge = {} } = group.options;
    this.idField = typeof id === 'string' ? id : undefined;
    this.idOf = typeof id === 'string' ? (entity) => entity[id] as Id : id;
    this.merges = Object.entries(merge).filter((entry): entry is [string, Merge] => !!entry[1]);
  }

  get oldestLoad(): number {
    return this.loads.size ? this.loads.values().next().value!.age : Infinity;
  }

  /** This table and every table that its relations lead to, however far. */
  get reachable(): Set<Table> {
    const tables = new Set<Table>([this]);
    for (const { related } of tables) related.forEach((table) => tables.add(table));
    return tables;
  }

  relate(tableFor: (group: GroupDefinition) => Table): void {
    for (const [path, target] of Object.entries(this.group.options.relations ?? {})) {
      const group = (typeof target === 'function' ? target() : target) as GroupDefinition | undefined;
      check(
        group?.isolate,
        `The relation ${this.group.name}.${path}`,
        'a group, or a function that returns one',
      );
      const [name, ...rest] = path.split('.') as [string, ...string[]];
      const relation = this.relationsByName.get(name) ?? {
        name,
        route: new Route(),
        isLazy: false,
        reach: -1,
      };
      if (!this.relationsByName.has(name)) this.relations.push(relation);
      this.relationsByName.set(name, relation);
      const table = tableFor(group);
      relation.route.add(rest, { table }, `the relations of ${this.group.name}`);
      relation.isLazy ||= typeof target === 'function';
      this.related.add(table);
    }
  }

  readonly reviewAll = (): void => {
    if (!this.pins) this.entities.forEach((entity) => this.store.collector.review(entity));
  };

  find(key: Key): Entity | undefined {
    return this.entities.get(key) ?? (this.aliases.size ? this.aliases.get(key) : undefined);
  }

  /** `find`, for the app: an entity that is only in a storage is brought in first. */
  lookUp(key: Key): Entity | undefined {
    if (this.suppliers.size && !this.find(key)) for (const supply of this.suppliers) supply(key);
    return this.find(key);
  }

  /** The record for an id. A new one is freed again unless something comes to own it. */
  ensure(key: Key): Entity {
    let entity = this.find(key);
    if (!entity) {
      this.entities.set(key, (entity = new Entity(this, key)));
      this.store.collector.review(entity);
    }
    return entity;
  }

  delete(entity: Entity): void {
    this.entities.delete(entity.key);
    entity.aliases?.forEach((alias) => this.aliases.delete(alias));
  }

  /** `base` is the view that a row with local fields was made from. */
  handOut(view: Fields, source: Entity | Row, base?: unknown): Fields {
    this.handedOut.set(view, source);
    if (base && this.isCyclic) this.depths.set(view, this.depths.get(base) ?? 0);
    return this.store.seal(view);
  }

  /** A stored field, with a relation as its shape. A single relation may be stored as the entity's view. */
  storedField(fields: Fields | undefined, name: string): unknown {
    const value = getField(fields, name);
    const related = isObject(value) && !isShape(value) && this.relationsByName.get(name)?.route.leaf?.table;
    return related ? (related.handedOut.get(value) ?? related.find(toKey(related.idOf(value)))) : value;
  }

  /** The shape of each relation in some stored fields. */
  relationsIn(fields: Fields | undefined): Shape[] {
    const { relations } = this;
    const shapes = new Array<Shape>(relations.length);
    for (let index = 0; index < shapes.length; index++)
      shapes[index] = this.storedField(fields, relations[index]!.name) as Shape;
    return shapes;
  }

  /** The entity is about to stop knowing its view. */
  retireView(entity: Entity): void {
    if (entity.view) this.handedOut.set(entity.view, entity);
  }

  /** The names of a handed-out row's own fields, which must not spread. */
  localsOf(value: unknown): string[] | undefined {
    const row = this.handedOut.get(value as object);
    return row instanceof Row ? Object.keys(row.locals) : undefined;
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

  clear(): void {
    this.leases.forEach((lease) => lease.end());
    this.openLease = undefined;
    this.entities.forEach((entity) => this.store.collector.free(entity));
    this.handedOut = new WeakMap();
  }
}
