import { check, type Fields } from '../../graph/index.js';
import type { GroupOptions } from '../public-types.js';
import type { Table } from './table.js';

/** What `group` was given. */
export interface GroupSchema {
  readonly name: string;
  readonly options: GroupOptions<Fields>;
}

/** How the entities at the end of a path are read. */
interface LeafOptions {
  readonly form?: 'record' | 'keys' | undefined;
  readonly locals?: readonly string[] | undefined;
  /** Each has all of its fields. */
  readonly isWhole?: boolean | undefined;
  /** One that is not in a collection gives way to `null` when it is removed. */
  readonly isNullable?: boolean | undefined;
}

/** What a binding says, whichever container it is used in. */
export interface BindingSchema extends LeafOptions {
  readonly groups: readonly GroupSchema[];
  /** For `oneOf`: the group of an object, if its kind is known. */
  readonly groupOf?: ((value: Fields) => GroupSchema | undefined) | undefined;
  readonly path: readonly string[];
}

/** The entities at the end of a path. */
export interface Leaf extends LeafOptions {
  readonly tables: readonly Table[];
  /** The table of them all, unless they are mixed. */
  readonly table: Table | undefined;
  /** They are the values of a record, whose keys may well be their ids. */
  readonly isInRecord?: boolean;
  tableOf(value: Fields): Table | undefined;
}

export function createLeaf(binding: BindingSchema, tableFor: (group: GroupSchema) => Table): Leaf {
  const { groups, groupOf, form, locals, isWhole, isNullable } = binding;
  const tables = groups.map(tableFor);
  const table = groupOf ? undefined : tables[0];
  const tableOf = (value: Fields): Table | undefined =>
    table ?? tables.find((each) => each.hasHandedOut(value)) ?? tables[groups.indexOf(groupOf!(value)!)];
  return { tables, table, tableOf, form, locals, isWhole, isNullable };
}

/** The paths to a value's entities, merged into a tree. */
export class Route {
  leaf: Leaf | undefined;
  /** The entities that are the keys of a map here. */
  keyLeaf: Leaf | undefined;
  readonly branches = new Map<string, Route>();

  add([name, ...rest]: readonly string[], leaf: Leaf, label: string): void {
    const side = name === undefined && leaf.form === 'keys' ? 'keyLeaf' : 'leaf';
    const isFree = !this[side] && (name === undefined ? !this.branches.size : !this.keyLeaf);
    check(
      isFree,
      `The paths of ${label}`,
      'apart from each other (use `relations` inside an entity, and `oneOf` for a mix)',
    );
    if (name === undefined) this[side] = leaf;
    else {
      if (!this.branches.has(name)) this.branches.set(name, new Route());
      this.branches.get(name)!.add(rest, leaf, label);
    }
  }
}
