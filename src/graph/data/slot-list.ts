/** An item of a `SlotList`, which it may be of one at a time. */
export interface Slotted {
  slot: number;
}

/** An ordered set whose items know their places, so that adding one needs no hash. */
export class SlotList<T extends Slotted> {
  size = 0;
  /**
   * With gaps where items have left. Closing them makes a new array, so a visit in progress
   * misses nothing, though it may meet an item that has just left.
   */
  items: (T | undefined)[] = [];

  add(item: T): void {
    item.slot = this.items.push(item) - 1;
    this.size++;
  }

  delete(item: T): void {
    if (this.items[item.slot] !== item) return;
    this.items[item.slot] = undefined;
    if (--this.size * 2 > this.items.length) return;
    const { items } = this;
    this.items = [];
    this.size = 0;
    for (const each of items) if (each) this.add(each);
  }
}
