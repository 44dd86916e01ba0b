import { MAX_DEPTH, isObject, type Fields } from '../../graph/index.js';
import { copyFields, getField, tooDeep } from '../records/fields.js';
import type { Leaf, Route } from '../records/route.js';
import { Collection, Constant, Envelope, Pair, type Shape } from '../records/shape.js';

/** Follows a route through a value to its entities, and gives the value's shape. */
export abstract class Splitter {
  /** The way to the part being read, for errors. */
  protected readonly path: (string | number)[] = [];
  /** How many entities that part is inside. */
  protected level = 0;

  /** `label` names the provider or the write in errors. */
  constructor(protected readonly label: string) {}

  split(value: unknown, route: Route, leaf: Leaf | undefined = route.leaf): Shape {
    if (value === null || value === undefined) return value;
    if (Array.isArray(value)) return this.#items('array', value, route, leaf);
    if (value instanceof Map && (leaf ?? route.keyLeaf)) return this.#entries('map', [...value], route, leaf);
    if (!leaf && route.keyLeaf) return this.row(value, route.keyLeaf);
    if (!leaf) return isObject(value) ? this.#envelope(value, route) : (value as Shape);
    if (value instanceof Set) return this.#items('set', [...value], route, leaf);
    if (leaf.form === 'record' && isObject(value))
      return this.#entries('record', Object.entries(value), route, leaf);
    return this.row(value, leaf);
  }

  /** Reads what stands where an entity should. */
  protected abstract row(value: unknown, leaf: Leaf): Shape;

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
    return this.#collect(kind, items, leaf, (item) => this.split(item, route, leaf));
  }

  #entries(
    kind: 'map' | 'record',
    entries: [unknown, unknown][],
    route: Route,
    leaf: Leaf | undefined,
  ): Collection {
    const keyLeaf = kind === 'map' && leaf === route.leaf ? route.keyLeaf : undefined;
    const valueLeaf = leaf && { ...leaf, form: undefined };
    return this.#collect(
      kind,
      entries,
      keyLeaf ? undefined : leaf,
      ([key, value]) =>
        new Pair(
          keyLeaf ? this.row(key, keyLeaf) : new Constant(key),
          valueLeaf ? this.split(value, route, valueLeaf) : new Constant(value),
        ),
    );
  }

  #envelope(value: Fields, route: Route): Envelope {
    const template = copyFields(value);
    const names: string[] = [];
    for (const [name, branch] of route.branches) {
      if (getField(template, name) === undefined) continue;
      names.push(name);
      this.path.push(name);
      template[name] = this.split(template[name], branch);
      this.path.pop();
    }
    return new Envelope(template, names);
  }
}
