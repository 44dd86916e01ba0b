import { check, isObject, type Origin } from '../../graph/index.js';
import {
  Collection,
  Load,
  RowPlaceholder,
  addRow,
  entitiesInAll,
  hasRow,
  isHidden,
  lastEdit,
  liftRows,
  placeAtEnd,
  settleRows,
  subjectOf,
  undoEdit,
  type End,
} from '../../groups/extension/lists.js';
import { entitiesIn, type Entity, type Key, type Shape } from '../../groups/extension/records.js';
import type { BoundProvider } from '../../groups/extension/store.js';
import { joinPage } from './join-page.js';
import { RowFinder } from './row-finder.js';
import type { RowIdentity } from './row-identity.js';
import {
  splitAtEnd,
  type Edges,
  type Flight,
  type RowTest,
  type Rows,
  type Shift,
  type SuspendedLoad,
} from './rows.js';
import { WindowCounts } from './window-counts.js';

/** The rows of a list that is bound to groups. They live in its provider's shape. */
export class GroupedRows implements Rows {
  readonly #provider: BoundProvider;
  readonly #counts = new WindowCounts();
  readonly #finder: RowFinder;

  constructor(
    provider: BoundProvider,
    readonly identity: RowIdentity,
  ) {
    this.#provider = provider;
    this.#finder = new RowFinder(provider, identity);
    provider.window = this.#counts;
  }

  get #list(): Collection {
    return (this.#provider.shape as Collection | undefined) ?? new Collection('array', [], undefined);
  }

  get confirmed(): Shift {
    const { left, joined, leftUnseenCount, movesBeyond } = this.#counts;
    // Any entity that was removed may have been on the pages before these.
    const removedBeyondWindow = this.#provider.tables.reduce(
      (sum, { removals }) => sum + removals,
      leftUnseenCount,
    );
    return { left, joined, removedBeyondWindow, movedBeyondWindow: movesBeyond };
  }

  get pending(): Shift {
    const { items, edits, isFlat } = this.#list;
    const left = isFlat || !this.#provider.store.overlays ? 0 : items.filter(isHidden).length;
    return { left, joined: [...(edits?.values() ?? [])].filter((each) => each.at(-1)!.isListed).length };
  }

  get outOfView(): number {
    return this.#counts.outOfView;
  }

  get pendingOutOfView(): number {
    return this.#counts.pendingOutOfView;
  }

  get items(): readonly unknown[] {
    return this.#provider.render() as unknown[];
  }

  get keys(): (Key | undefined)[] {
    return this.#list.items.map((item) => this.#finder.keyOf(item));
  }

  get count(): number {
    return this.#list.items.length;
  }

  isQuietSince({ left, joined, movedBeyondWindow = 0 }: Shift): boolean {
    const counts = this.#counts;
    const { pending } = this;
    const isAsBefore =
      left === counts.left && joined === counts.joined && movedBeyondWindow === counts.movesBeyond;
    return isAsBefore && !pending.left && !pending.joined && !counts.pendingMovesBeyond;
  }

  replace(rows: readonly unknown[], origin: Origin, edges: Edges): void {
    if (origin !== 'assignment') this.#counts.restart();
    this.#withEdges(edges, () => this.#provider.accept(rows, origin));
  }

  float(end: End, count: number): void {
    const visible = this.#list.items.filter((item) => !isHidden(item));
    for (const row of splitAtEnd(visible, end, count).outer) if (isObject(row)) this.#counts.placed(row, end);
  }

  depart(): Flight {
    const load = new Load(this.#provider);
    return {
      land: (rows, end, edges) => this.#withEdges(edges, () => this.#add(rows, end, load)),
      close: () => load.close(),
    };
  }

  suspendLoad(): SuspendedLoad {
    const provider = this.#provider;
    const { load } = provider;
    provider.load = undefined;
    return {
      resume() {
        provider.loadEnded();
        provider.load = load;
      },
      close: () => load?.close(),
    };
  }

  forget(isDropped: (index: number) => boolean, edges: Edges): void {
    const list = this.#list;
    list.items = list.items.filter((item, index) => {
      if (!isDropped(index)) return true;
      // Whether its run succeeds can no longer be followed.
      if (isHidden(item)) this.#counts.left++;
      this.#forgetEdits(item);
      return false;
    });
    this.#withEdges(edges, () => this.#provider.markRowsLeft());
  }

  insert(row: unknown, end: End): boolean {
    const provider = this.#provider;
    check(isObject(row) && !Array.isArray(row), `A row of ${provider.label}`, 'one object');
    const key = this.identity.keyOf(row);
    let isAdded = false;
    const place = (item: Shape): Entity[] => {
      const twin = this.#finder.twinOf(this.#list, item, key);
      isAdded = !twin || twin instanceof RowPlaceholder;
      if (isAdded) this.#finder.edit(this.#list, twin ? [] : [[key, item]], () => this.#place(item, end));
      return entitiesIn(item);
    };
    provider.land({
      value: row,
      origin: 'assignment',
      load: undefined,
      isEdit: true,
      isAddition: true,
      place,
    });
    provider.markRowsMoved();
    return isAdded;
  }

  remove(key: Key, group: object | undefined): RowTest {
    const provider = this.#provider;
    const list = this.#list;
    const handling = provider.hook?.handling;
    const entities = this.#entitiesAt(key, group);
    for (const entity of entities) {
      if (lastEdit(list, entity)?.isListed === false) continue;
      const cause = handling?.causeFor(entity);
      // A hook calls this for every entity that it does not want, most of which were never here.
      const isNews = cause || (this.#counts.edges.start && !handling?.isSighting(entity));
      if (entity.isRetainedBy(provider) || isNews)
        this.#finder.edit(list, [], () => liftRows(provider, list, entity, false, cause));
    }
    const listed = entities.length === 1 ? entities[0]!.table.group : group;
    return (row) =>
      this.identity
        .mentionsIn(row)
        .some((each) => each.key === key && (!listed || each.table.group === listed));
  }

  /** The entities that `remove` may mean. At most one of them is in the list. */
  #entitiesAt(key: Key, group: object | undefined): Entity[] {
    const { tables, hook, label } = this.#provider;
    const wanted = tables.filter((table) => !group || table.group === group);
    check(wanted.length, `The group in a remove from ${label}`, 'one that the list is bound to');
    const held = wanted.flatMap((table) => table.find(key) ?? []);
    if (held.length < 2) return held;
    const handled = held.filter((entity) => hook?.handling?.has(entity));
    const meant = handled.length ? handled : held;
    const listed = meant.filter((entity) => hasRow(this.#list, entity));
    // A hook that is told of both may mean the one that is not listed.
    check(
      listed.length < (handled.length > 1 ? 1 : 2),
      `The id ${key} in a remove from ${label}`,
      'of one entity (pass its group after the id)',
    );
    return listed.length ? listed : meant;
  }

  #place(row: Shape, end: End): void {
    const provider = this.#provider;
    const list = this.#list;
    const entity = subjectOf(row);
    const handling = provider.hook?.handling;
    if (entity && handling?.returned.has(entity)) return;
    if (entity && handling?.isRollingBack(entity) && lastEdit(list, entity)?.placeholders.length) {
      undoEdit(list, entity);
      // The hook wants the row as it is now, so no further rollback of the same changes may take it out.
      if (lastEdit(list, entity)?.cause.isCompound) settleRows(list, entity);
      return;
    }
    const cause = entity && handling?.causeFor(entity);
    if (!entity || (entity.isRetainedBy(provider) && hasRow(list, entity)))
      addRow(provider, list, { row, entity, end }, cause);
    else {
      liftRows(provider, list, entity, true, cause);
      placeAtEnd(list, entity, row, end);
    }
    for (const each of entitiesIn(row)) provider.retain(each);
  }

  #add(rows: readonly unknown[], end: End, load: Load): number {
    const provider = this.#provider;
    let added: readonly Shape[] = [];
    const place = (shape: Shape): readonly Entity[] => {
      const list = this.#list;
      const { identity } = this;
      added = joinPage(
        { list, identity, finder: this.#finder, counts: this.#counts },
        rows,
        shape as Collection,
        end,
      );
      const entities = entitiesInAll(added);
      for (const entity of entities) {
        if (!entity.isRetainedBy(provider)) list.edits?.delete(entity);
        provider.retain(entity);
      }
      return entities;
    };
    provider.land({ value: rows, origin: 'build', load, isEdit: false, isAddition: true, place });
    return added.length;
  }

  /** Another row of the same entity may stay, and a rollback must still find it. */
  #forgetEdits(item: Shape): void {
    const { edits } = this.#list;
    const entity = edits && subjectOf(item instanceof RowPlaceholder ? item.inner : item);
    if (entity && edits.get(entity)?.every(({ placeholders }) => placeholders.length < 2))
      edits.delete(entity);
  }

  /** The rules of membership need the new edges while rows land, and the old ones back if they fail to. */
  #withEdges<T>(next: Edges, work: () => T): T {
    const counts = this.#counts;
    const { edges } = counts;
    counts.edges = next as WindowCounts['edges'];
    try {
      return work();
    } catch (error) {
      counts.edges = edges;
      throw error;
    }
  }
}
