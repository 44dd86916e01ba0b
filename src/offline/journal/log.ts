import { Failure } from '../../graph/index.js';
import { after, all, type Later } from '../platform/later.js';
import type { Locks, Release } from '../platform/locks.js';
import { firstFailure, range, type Extent, type Keys } from './keys.js';

/** The cells that this tab alone may fill. Filling one takes no lock and no read, so it can start at once. */
export class Log {
  readonly #keys: Keys;
  readonly #number: number;
  readonly #extent: Extent;
  readonly #isKnown: (cell: string) => boolean;
  /** Cells that hold, or may hold, something that this tab could not take in. */
  readonly #avoided = new Set<string>();
  #size = 0;
  #cursor = 0;
  /** Whether a reader will look as far as the last cell. Unset until a write needs to know. */
  #isMarked: Later<Failure | undefined> | 'unasked' = 'unasked';

  /** Takes the first log that no other tab has. `isKnown` says which cells hold a write. */
  static async claim(keys: Keys, locks: Locks, isKnown: (cell: string) => boolean): Promise<Log | Failure> {
    for (let number = 0; ; number++) {
      const log = await Log.claimOne(number, keys, locks, isKnown);
      if (log) return log;
    }
  }

  static async claimOne(
    number: number,
    keys: Keys,
    locks: Locks,
    isKnown: (cell: string) => boolean,
  ): Promise<Log | Failure | undefined> {
    const release = await locks.acquire(keys.cellsOf(number).name, { ifAvailable: true });
    if (!release) return;
    const log = new Log(keys, number, isKnown, release);
    const failure = await log.#survey();
    if (failure) release();
    return failure ?? log;
  }

  constructor(
    keys: Keys,
    number: number,
    isKnown: (cell: string) => boolean,
    readonly release: Release,
  ) {
    this.#keys = keys;
    this.#number = number;
    this.#extent = keys.cellsOf(number);
    this.#isKnown = isKnown;
  }

  has(cell: string): boolean {
    return cell.startsWith(`${this.#extent.name}.`);
  }

  /** Goes round, so that a cell which another tab has just emptied is the last to be used again. */
  nextCell(): string {
    for (;;) {
      if (this.#cursor === this.#size) this.#wrapOrGrow();
      const cell = this.#keys.cell(this.#number, this.#cursor++);
      if (!this.#isTaken(cell)) return cell;
    }
  }

  fill(cell: string, text: string): Later<Failure | undefined> {
    if (this.#isMarked === 'unasked') this.#isMarked = this.#mark();
    return after(all([this.#isMarked, this.#keys.storage.set(cell, text)]), (results) => {
      if (results[0]) this.#isMarked = 'unasked';
      return firstFailure(results);
    });
  }

  /** Spares later starts the reading of many empty cells. */
  shrinkIfEmpty(): void {
    if (this.#size === this.#extent.least || this.#cells().some((cell) => this.#isTaken(cell))) return;
    this.#extent.shrink(this.#size);
    this.#size = this.#extent.least;
    this.#cursor = 0;
  }

  async #survey(): Promise<Failure | undefined> {
    const size = await this.#extent.read();
    if (size instanceof Failure) return size;
    this.#size = size;
    const cells = this.#cells().filter((cell) => !this.#isKnown(cell));
    const contents = await all(cells.map((cell) => this.#keys.storage.get(cell)));
    cells.forEach((cell, index) => contents[index] === undefined || this.#avoided.add(cell));
    this.shrinkIfEmpty();
  }

  #mark(): Later<Failure | undefined> {
    return after(all([this.#keys.logs.grow(this.#number + 1), this.#extent.grow(this.#size)]), firstFailure);
  }

  #wrapOrGrow(): void {
    if (this.#cells().filter((cell) => this.#isTaken(cell)).length <= this.#size / 2) this.#cursor = 0;
    else {
      this.#size *= 2;
      this.#isMarked = 'unasked';
    }
  }

  #cells(): string[] {
    return range(this.#size).map((index) => this.#keys.cell(this.#number, index));
  }

  #isTaken(cell: string): boolean {
    return this.#isKnown(cell) || this.#avoided.has(cell);
  }
}
