import {
  LocalRow,
  RowPlaceholder,
  render,
  rowsOf,
  subjectOf,
  type Collection,
} from '../../groups/extension/lists.js';
import { Entity, type Key, type Shape } from '../../groups/extension/records.js';
import type { BoundProvider } from '../../groups/extension/store.js';
import type { RowIdentity } from './row-identity.js';

/** Finds the row that a grouped list has already for one that comes. */
export class RowFinder {
  readonly #provider: BoundProvider;
  readonly #identity: RowIdentity;
  /** The rows that are no mere entity, by key, as of one revision of one collection. */
  #index:
    { readonly list: Collection; readonly rows: Map<Key | undefined, Shape>; revision: number } | undefined;

  constructor(provider: BoundProvider, identity: RowIdentity) {
    this.#provider = provider;
    this.#identity = identity;
  }

  /** The entity that a row is, if that is what tells it apart. */
  entityThatIs(item: Shape): Entity | undefined {
    const isEntity = !this.#identity.hasRowKey && (item instanceof Entity || item instanceof LocalRow);
    return isEntity ? subjectOf(item) : undefined;
  }

  /** What a row shows, or last showed. */
  valueOf(item: Shape): unknown {
    return render(item instanceof RowPlaceholder ? item.inner : item, this.#provider.viewer, 'relation');
  }

  keyOf(item: Shape): Key | undefined {
    const entity = this.entityThatIs(item instanceof RowPlaceholder ? item.inner : item);
    return entity ? this.#identity.keyOfEntity(entity) : this.#identity.keyOf(this.valueOf(item));
  }

  /** The row that this one repeats, or the placeholder of one that a pending run has taken out. */
  twinOf(list: Collection, item: Shape, key: Key | undefined): Shape {
    const entity = this.entityThatIs(item);
    const listed = entity ?? (key === undefined ? undefined : this.#rowsByKey(list).get(key));
    const subject = subjectOf(listed);
    if (!subject) return listed;
    if (!subject.isRetainedBy(this.#provider)) return;
    const isTwin = (row: Shape): boolean => !!entity || row === listed;
    const placeholders = list.edits?.get(subject)?.flatMap((edit) => edit.placeholders);
    return rowsOf(list, subject).find(isTwin) ?? placeholders?.find(({ inner }) => isTwin(inner));
  }

  /** Makes an edit, of which `added` is all that the index needs to know. Any other has it made anew. */
  edit(list: Collection, added: readonly (readonly [Key | undefined, Shape])[], work: () => void): void {
    const index = this.#index;
    const isCurrent = index?.list === list && index.revision === list.revision;
    work();
    if (!isCurrent) return;
    for (const [key, row] of added) index.rows.set(key, row);
    index.revision = list.revision;
  }

  #rowsByKey(list: Collection): Map<Key | undefined, Shape> {
    if (this.#index?.list !== list || this.#index.revision !== list.revision) {
      const rows = new Map<Key | undefined, Shape>();
      for (const item of list.items) {
        const row = item instanceof RowPlaceholder ? item.inner : item;
        if (!this.entityThatIs(row)) rows.set(this.keyOf(row), row);
      }
      this.#index = { list, rows, revision: list.revision };
    }
    return this.#index.rows;
  }
}
