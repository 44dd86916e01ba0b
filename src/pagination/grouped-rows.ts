import { check, isObject, type Fields, type Origin } from '../graph/index.js';
import {
  Collection,
  Ghost,
  Landing,
  Load,
  dropRepeats,
  entitiesIn,
  entitiesInAll,
  getField,
  indexOfRow,
  isHidden,
  isId,
  lastEdit,
  placeAtEnd,
  setRows,
  subjectOf,
  toKey,
  undoRow,
  type Entity,
  type Holder,
  type Key,
  type Shape,
  type Table,
} from '../groups/index.js';
import type { Edges, End, Flight, Rows, Shift } from './rows.js';

const entityOf = (item: Shape): Entity | undefined => subjectOf(item instanceof Ghost ? item.shape : item);

/** The rows of a list that is bound to a group. They live in its holder's shape. */
export class GroupedRows implements Rows {
  readonly #holder: Holder;
  readonly #table: Table;
  /** From a row to its entity. */
  readonly #path: readonly string[];
  /** What was counted in the collections that loads have replaced. */
  readonly #earlier = { left: 0, joined: 0 };

  constructor(holder: Holder, path: readonly string[]) {
    this.#holder = holder;
    this.#table = holder.tables[0]!;
    this.#path = path;
  }

  get #list(): Collection {
    return (this.#holder.shape as Collection | undefined) ?? new Collection('array', [], undefined);
  }

  get confirmed(): Shift {
    const { left, joined } = this.#list;
    // Any entity that was removed may have been on the pages before these.
    const doubted = this.#holder.doubted + this.#table.removals;
    return { left: this.#earlier.left + left, joined: this.#earlier.joined + joined, doubted };
  }

  get outOfView(): number {
    return this.#holder.outOfView;
  }

  get pending(): Shift {
    const { items, edits, isFlat } = this.#list;
    const left = isFlat ? 0 : items.filter(isHidden).length;
    return { left, joined: [...(edits?.values() ?? [])].filter((each) => each.at(-1)!.isListed).length };
  }

  get items(): readonly unknown[] {
    return this.#holder.render(this.#list.isFlat ? [] : undefined) as unknown[];
  }

  keyOf(row: unknown): Key | undefined {
    const entity = this.#entityIn(row);
    const known = entity && this.#table.handedOut.get(entity);
    if (known) return subjectOf(known)!.key;
    const id = entity && this.#table.idOf(entity);
    return isId(id) ? toKey(id) : undefined;
  }

  get keys(): (Key | undefined)[] {
    return this.#list.items.map((item) => entityOf(item)?.key);
  }

  replace(rows: readonly unknown[], origin: Origin, edges: Edges): void {
    const previous = this.#list;
    this.#withEdges(edges, () => this.#holder.accept(this.#checked(rows), origin));
    if (previous === this.#list) return;
    this.#earlier.left += previous.left;
    this.#earlier.joined += previous.joined;
  }

  depart(): Flight {
    const load = new Load(this.#holder);
    return {
      land: (rows, end, edges) => this.#withEdges(edges, () => this.#add(rows, end, load)),
      close: () => load.close(),
    };
  }

  forget(isDropped: (index: number) => boolean, edges: Edges): void {
    const list = this.#list;
    const isKept = (item: Shape, index: number): boolean => {
      if (!isDropped(index)) return true;
      // Whether its run succeeds can no longer be followed.
      if (isHidden(item)) list.left++;
      list.edits?.delete(entityOf(item)!);
      return false;
    };
    setRows(list, list.items.filter(isKept));
    this.#withEdges(edges, () => this.#holder.holdOnly(entitiesIn(list)));
  }

  insert(row: unknown, end: End): void {
    const holder = this.#holder;
    const list = this.#list;
    const landing = new Landing(holder, 'assignment', undefined, true);
    const item = landing.intake.split(row, holder.route);
    const entity = subjectOf(item);
    check(entity, `A row of ${holder.label}`, 'one entity');
    const place = (): void => {
      if (indexOfRow(list, entity) >= 0 || holder.hook?.returned.has(entity)) return;
      if (holder.hook?.isRollingBack(entity) && lastEdit(list, entity)?.ghost) return undoRow(list, entity);
      holder.liftRow(list, entity, true, holder.hook?.causeFor(entity));
      placeAtEnd(list, entity, item, end);
      for (const each of entitiesIn(item)) holder.hold(each);
    };
    landing.land(place, [entity]);
    holder.render();
  }

  remove(key: Key): void {
    const holder = this.#holder;
    const list = this.#list;
    const entity = this.#table.find(key);
    if (!entity || lastEdit(list, entity)?.isListed === false) return;
    const cause = holder.hook?.causeFor(entity);
    // A hook calls this for every entity that it does not want, most of which were never here.
    const isNews = cause || (holder.edges.start && !holder.hook?.isSighting(entity));
    if (entity.hasOwner(holder) || isNews) holder.liftRow(list, entity, false, cause);
  }

  #add(rows: readonly unknown[], end: End, load: Load): number {
    const holder = this.#holder;
    const list = this.#list;
    const landing = new Landing(holder, 'build', load, true);
    const page = landing.intake.split(this.#checked(rows), holder.route) as Collection;
    dropRepeats(page);
    const added = page.items.filter((item) => !subjectOf(item)!.hasOwner(holder));
    const entities = entitiesInAll(added);
    const place = (): void => {
      // An earlier page claims its repeats, unless a pending run has moved them.
      const claimed = page.items.filter((item) => added.includes(item) || !list.edits?.has(subjectOf(item)!));
      setRows(list, end === 'end' ? list.items.concat(added) : claimed.concat(list.items));
      if (end === 'start' && claimed.length > added.length) dropRepeats(list);
      for (const entity of entities) {
        list.edits?.delete(entity);
        holder.hold(entity);
      }
    };
    landing.land(place, entities);
    return added.length;
  }

  /** A binding would let `null` pass. */
  #checked(rows: readonly unknown[]): readonly unknown[] {
    return rows.map((row) => row ?? false);
  }

  #entityIn(row: unknown): Fields | undefined {
    const found = this.#path.reduce((part, name) => (isObject(part) ? getField(part, name) : undefined), row);
    return isObject(found) ? found : undefined;
  }

  /** The rules of membership need the new edges while rows land, and the old ones back if they fail to. */
  #withEdges<T>({ start, end }: Edges, work: () => T): T {
    const holder = this.#holder;
    const { edges } = holder;
    holder.edges = { start: this.#entityIn(start), end: this.#entityIn(end) };
    try {
      return work();
    } catch (error) {
      holder.edges = edges;
      throw error;
    }
  }
}
