/** Where an item is in a sorted array, or would go. */
export function placeOf<T>(items: readonly T[], item: T, compare: (a: T, b: T) => number): number {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (compare(items[middle]!, item) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A list that stays in order. An item must not change its rank while it is listed. */
export class SortedList<T> {
  readonly items: T[] = [];
  readonly #compare: (a: T, b: T) => number;

  constructor(compare: (a: T, b: T) => number) {
    this.#compare = compare;
  }

  add(item: T): void {
    const index = placeOf(this.items, item, this.#compare);
    if (this.items[index] !== item) this.items.splice(index, 0, item);
  }

  delete(item: T): void {
    const index = placeOf(this.items, item, this.#compare);
    if (this.items[index] === item) this.items.splice(index, 1);
  }
}

/** A sorted list for each name. */
export class SortedLists<T> {
  readonly #lists = new Map<string, SortedList<T>>();
  readonly #compare: (a: T, b: T) => number;

  constructor(compare: (a: T, b: T) => number) {
    this.#compare = compare;
  }

  get(name: string): readonly T[] {
    return this.#lists.get(name)?.items ?? [];
  }

  add(name: string, item: T): void {
    if (!this.#lists.has(name)) this.#lists.set(name, new SortedList(this.#compare));
    this.#lists.get(name)!.add(item);
  }

  delete(name: string, item: T): void {
    const list = this.#lists.get(name);
    list?.delete(item);
    if (!list?.items.length) this.#lists.delete(name);
  }
}
