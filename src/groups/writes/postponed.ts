// An entity that relates to thousands of others, as a playlist does to its tracks, would get a new view
// for each write to one of them. It gets one when it is next looked at, or the batch ends.
import { commit } from '../pipeline.js';
import type { UpdateSource } from '../public-types.js';
import type { Entity } from '../records/entity.js';
import type { Postponement, Store } from '../records/store.js';
import type { Table } from '../records/table.js';

/** Up to this many related entities, a new view costs less than putting it off. */
const FEW_CHILDREN = 64;

/** The wide parents of what a series of writes has changed. */
class PostponedParents implements Postponement {
  readonly #store: Store;
  readonly #author: object | undefined;
  readonly #parents = new Set<Entity>();
  readonly #tables = new Set<Table>();
  /** Those of their children that are gone. Each keeps its last value until they have let go of it. */
  readonly #gone: Entity[] = [];

  constructor(
    store: Store,
    readonly source: UpdateSource,
  ) {
    this.#store = store;
    this.#author = store.author;
    store.postponed = this;
    store.scheduler.postpone(() => this.finish());
  }

  add(parent: Entity, child: Entity): void {
    this.#parents.add(parent);
    this.#tables.add(parent.table);
    if (child.isGone) this.#gone.push(child);
  }

  continuesWith(source: UpdateSource): boolean {
    return source === this.source && this.#store.author === this.#author;
  }

  finishFor({ reachable }: Table): void {
    for (const table of this.#tables) if (reachable.has(table)) return this.finish();
  }

  finish(): void {
    const store = this.#store;
    if (store.postponed !== this) return;
    store.postponed = undefined;
    commit(store, {
      source: this.source,
      author: this.#author,
      merge: (changeset) => [...this.#parents, ...this.#gone].forEach((entity) => changeset.touch(entity)),
    });
  }
}

/** Returns whether the parent's view is put off. What is written to `table` must not show that view. */
export function postpone(parent: Entity, child: Entity, table: Table, source: UpdateSource): boolean {
  if (parent.childCount <= FEW_CHILDREN || table.reachable.has(parent.table)) return false;
  const { store } = table;
  ((store.postponed as PostponedParents | undefined) ?? new PostponedParents(store, source)).add(
    parent,
    child,
  );
  return true;
}
