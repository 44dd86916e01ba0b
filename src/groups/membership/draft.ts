import { Entity, NONE } from '../records/entity.js';
import { append } from '../records/fields.js';
import { Part, RowPlaceholder, type Collection, type End, type Shape } from '../records/shape.js';
import { isNested, shows, subjectOf } from '../records/walk.js';

/** After this many searches, an index beats a pass for each. */
const FEW_SEARCHES = 8;
const HOLE: unique symbol = Symbol();

/** The order of a sorted list. Rows without a value, such as `null`, stay where they are. */
export interface RowOrder<Value = unknown> {
  valueOf(row: Shape): Value | undefined;
  compare(a: Value, b: Value): number;
}

/** A number is the place of the row that it goes before. */
type Destination = End | number | RowOrder;

/**
 * A collection's rows while they are being moved. A move takes constant time, because a row keeps
 * its place here and only says where it should go. They are put in order when they are next read.
 */
export class Draft {
  readonly #list: Collection;
  /** The collection's own, and then those that were added. */
  readonly #rows: (Shape | typeof HOLE)[];
  readonly #ownCount: number;
  #destinations: Destination[] = [];
  #index: Map<object, number[]> | undefined;
  #searches = 0;
  #isEdited = false;

  static of(list: Collection): Draft {
    return (list.draft ??= new Draft(list)) as Draft;
  }

  constructor(list: Collection) {
    this.#list = list;
    this.#rows = list.items.slice();
    this.#ownCount = this.#rows.length;
  }

  /** The places of the rows that show an entity, or of one placeholder. */
  find(key: Entity | RowPlaceholder): readonly number[] {
    const rows = this.#rows;
    if (++this.#searches === FEW_SEARCHES) {
      this.#index = new Map();
      rows.forEach((_, place) => this.#addToIndex(place));
    }
    if (this.#index) return this.#index.get(key)?.filter((place) => isFor(rows[place], key)) ?? NONE;
    let places: number[] = [];
    for (let place = 0; place < rows.length; place++)
      if (isFor(rows[place], key)) places = append(places, place);
    return places;
  }

  at(place: number): Shape {
    return this.#rows[place] as Shape;
  }

  set(place: number, row: Shape): void {
    this.#rows[place] = row;
    this.#addToIndex(place);
    if (isNested(row)) this.#list.nested?.push(row);
    this.#markEdited();
  }

  delete(place: number): void {
    this.#rows[place] = HOLE;
    this.#markEdited();
  }

  add(row: Shape, destination: Destination): void {
    this.#destinations = append(this.#destinations, destination);
    this.set(this.#rows.length, row);
  }

  finish(): void {
    this.#list.draft = undefined;
    if (!this.#isEdited) return;
    const isArranged = !this.#destinations.length;
    this.#list.items = isArranged ? this.#rows.filter((row) => row !== HOLE) : this.#arrange();
  }

  #arrange(): Shape[] {
    const rows = this.#rows;
    const ends: Record<End, number[]> = { start: [], end: [] };
    const leaders = new Map<number, number[]>();
    const unsorted: number[] = [];
    let order: RowOrder | undefined;
    this.#destinations.forEach((destination, index) => {
      const place = this.#ownCount + index;
      if (typeof destination === 'string') ends[destination].push(place);
      else if (typeof destination === 'number')
        leaders.set(destination, [...(leaders.get(destination) ?? []), place]);
      else {
        order = destination;
        unsorted.push(place);
      }
    });
    const emit = (into: Shape[], place: number): Shape[] => {
      if (leaders.size) for (const leader of leaders.get(place) ?? NONE) emit(into, leader);
      if (rows[place] !== HOLE) into.push(rows[place]);
      return into;
    };
    const own: Shape[] = [];
    for (let place = 0; place < this.#ownCount; place++) emit(own, place);
    const middle = order ? sortInto(own, unsorted.reduce(emit, []), order) : own;
    return ends.start.reduceRight(emit, []).concat(middle, ends.end.reduce(emit, []));
  }

  #addToIndex(place: number): void {
    const index = this.#index;
    const row = this.#rows[place];
    if (!index || row === HOLE) return;
    const add = (key: object): false => {
      const places = index.get(key);
      if (!places) index.set(key, [place]);
      // A place is set again only when its row gives way to a placeholder, or comes back.
      else if (places.at(-1)! < place || !places.includes(place)) places.push(place);
      return false;
    };
    if (row instanceof Entity || row instanceof RowPlaceholder) add(row);
    else subjectOf(row, add);
  }

  #markEdited(): void {
    this.#isEdited = true;
    this.#list.markEdited();
  }
}

function isFor(row: Shape | typeof HOLE, key: Entity | RowPlaceholder): boolean {
  return row === key || (row instanceof Part && shows(row, key as Entity));
}

/** Puts each newcomer before the first row that it comes before. The rows need not be in order themselves. */
function sortInto(rows: readonly Shape[], newcomers: readonly Shape[], order: RowOrder): Shape[] {
  const due = newcomers.map((row) => ({ row, value: order.valueOf(row) }));
  due.sort((a, b) =>
    a.value && b.value ? order.compare(a.value, b.value) : Number(!a.value) - Number(!b.value),
  );
  const result: Shape[] = [];
  let next = 0;
  for (const row of rows) {
    const value = due[next]?.value && order.valueOf(row);
    while (value && due[next]?.value && order.compare(due[next]!.value, value) < 0)
      result.push(due[next++]!.row);
    result.push(row);
  }
  for (; next < due.length; next++) result.push(due[next]!.row);
  return result;
}
