import { MAX_DEPTH, isObject, type Fields } from '../../graph/index.js';
import { copyFields, getField, tooDeep } from '../records/fields.js';
import type { Leaf, Route } from '../records/route.js';
import { Collection, Entry, Nullable, PlainData, Wrapper, type Shape } from '../records/shape.js';

/** The members of an object that lead to entities. */
export type Branches = Iterable<readonly [string, Route]>;

/** Follows a route through a value to its entities, and gives the value's shape. */
export abstract class Splitter {
  /** The way to the part being read, for errors. */
  readonly path: (string | number)[] = [];
  /** How many entities that part is inside. */
  protected level = 0;

  /** `label` names the provider or the write in errors. */
  constructor(protected readonly label: string) {}

  split(value: unknown, route: Route, leaf: Leaf | undefined = route.leaf, isElement?: boolean): Shape {
    if (value === null || value === undefined) return value;
    if (Array.isArray(value)) return this.#items('array', value, route, leaf);
    if (value instanceof Map && (leaf ?? route.keyLeaf)) return this.#entries('map', [...value], route, leaf);
    if (!leaf && route.keyLeaf) return this.row(value, route.keyLeaf);
    if (!leaf) return isObject(value) ? this.wrap(value, route.branches, false) : (value as Shape);
    if (value instanceof Set) return this.#items('set', [...value], route, leaf);
    if (leaf.form === 'record' && isObject(value))
      return this.#entries('record', Object.entries(value), route, leaf);
    const row = this.row(value, leaf);
    return leaf.isNullable && !isElement ? new Nullable(row) : row;
  }

  /** Reads what stands where an entity should. */
  protected abstract row(value: unknown, leaf: Leaf): Shape;

  protected wrap(value: Fields, branches: Branches, isAnonymous: boolean): Wrapper {
    const template = copyFields(value);
    const names: string[] = [];
    for (const [name, branch] of branches) {
      if (getField(template, name) === undefined) continue;
      names.push(name);
      this.path.push(name);
      template[name] = this.split(template[name], branch);
      this.path.pop();
    }
    return new Wrapper(template, names, isAnonymous);
  }

  #collect<T>(
    kind: Collection['kind'],
    parts: readonly T[],
    leaf: Leaf | undefined,
    read: (part: T) => Shape,
  ): Collection {
    const { path } = this;
    // Each level of entities takes a few steps of the path; only a circular collection takes this many.
    if (path.length > MAX_DEPTH + 4 * this.level) throw tooDeep(this.label);
    const items = new Array<Shape>(parts.length);
    for (let index = 0; index < parts.length; index++) {
      const part = parts[index]!;
      path.push(kind === 'record' ? (part as [string])[0] : index);
      items[index] = read(part);
      path.pop();
    }
    return new Collection(kind, items, leaf);
  }

  #items(kind: 'array' | 'set', items: readonly unknown[], route: Route, leaf: Leaf | undefined): Collection {
    return this.#collect(kind, items, leaf, (item) => this.split(item, route, leaf, true));
  }

  #entries(
    kind: 'map' | 'record',
    entries: [unknown, unknown][],
    route: Route,
    leaf: Leaf | undefined,
  ): Collection {
    const keyLeaf = kind === 'map' && leaf === route.leaf ? route.keyLeaf : undefined;
    const valueLeaf = leaf && { ...leaf, form: undefined, isInRecord: kind === 'record' };
    return this.#collect(
      kind,
      entries,
      keyLeaf ? undefined : leaf,
      ([key, value]) =>
        new Entry(
          keyLeaf ? this.row(key, keyLeaf) : new PlainData(key),
          valueLeaf ? this.split(value, route, valueLeaf, true) : new PlainData(value),
        ),
    );
  }
}
