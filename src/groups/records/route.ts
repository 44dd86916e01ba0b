import { check } from '../../graph/index.js';
import type { Table } from './table.js';

/** The entities at the end of a path. */
export interface Leaf {
  readonly table: Table;
  readonly form?: 'record' | 'keys' | undefined;
  readonly locals?: readonly string[] | undefined;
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
    check(isFree, `The paths of ${label}`, 'apart from each other (use `relations` inside an entity)');
    if (name === undefined) this[side] = leaf;
    else {
      if (!this.branches.has(name)) this.branches.set(name, new Route());
      this.branches.get(name)!.add(rest, leaf, label);
    }
  }
}
