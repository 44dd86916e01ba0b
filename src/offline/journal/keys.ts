// Where things are in the storage. A `KeyValueStorage` cannot list its keys or change two at once, and
// `localStorage` may lag behind another tab even under a lock. So there is no index for tabs to fight over:
// each tab adds writes to a log of its own, one write to a cell, and a reader tries every cell of every log.
import { Failure, HeadwatersError } from '../../graph/index.js';
import type { GuardedStorage } from '../platform/guarded-storage.js';
import { after, all, type Later } from '../platform/later.js';
import type { Account } from '../records/format.js';

/** No queue is this long. Only a storage that has a text for every key gets here. */
const LONGEST = 2 ** 24;

/** The length of a numbered series of keys. It is `least`, doubled for each marker that the storage has. */
export class Extent {
  constructor(
    readonly storage: GuardedStorage,
    readonly name: string,
    readonly least: number,
  ) {}

  read(size: number = this.least): Later<number | Failure> {
    if (size > LONGEST) {
      const message =
        "The outbox's storage has a text for every key. Its getItem must give null for a key that was never set.";
      return new Failure(new HeadwatersError('storage-failed', message));
    }
    return after(this.storage.get(`${this.name}.over-${size}`), (marker) => {
      if (marker instanceof Failure) return marker;
      return marker === undefined ? size : this.read(size * 2);
    });
  }

  /** A marker's text means nothing, so two tabs may write it at once, and it cannot be damaged. */
  grow(size: number): Later<Failure | undefined> {
    return after(all(this.#markers(size).map((key) => this.storage.set(key, '1'))), firstFailure);
  }

  shrink(size: number): void {
    for (const key of this.#markers(size).reverse()) void this.storage.remove(key);
  }

  #markers(size: number): string[] {
    const keys: string[] = [];
    for (let each = this.least; each < size; each *= 2) keys.push(`${this.name}.over-${each}`);
    return keys;
  }
}

export function firstFailure(results: readonly unknown[]): Failure | undefined {
  return results.find((each) => each instanceof Failure);
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

/** Each key also names the lock that guards it. Keys have only characters that a file's name may have. */
export class Keys {
  readonly logs: Extent;
  readonly sequence: string;
  readonly erasing: string;
  readonly unreadable: string;
  /** Replaced ids, by the last digit of the temporary one. */
  readonly buckets: readonly string[];

  constructor(
    readonly storage: GuardedStorage,
    readonly prefix: string,
  ) {
    this.logs = new Extent(storage, `${prefix}.logs`, 4);
    this.sequence = `${prefix}.sequence`;
    this.erasing = `${prefix}.erasing`;
    this.unreadable = `${prefix}.damaged`;
    this.buckets = range(16).map((digit) => `${prefix}.ids.${digit.toString(16)}`);
  }

  cellsOf(log: number): Extent {
    return new Extent(this.storage, `${this.prefix}.${log}`, 8);
  }

  cell(log: number, index: number): string {
    return `${this.prefix}.${log}.${index}`;
  }

  /** Names a lock, and no key. */
  senderOf(account: Account): string {
    return `${this.prefix}.sender.${JSON.stringify(account)}`;
  }

  bucketOf(temporary: string): string {
    return this.buckets[parseInt(temporary.at(-1)!, 16)]!;
  }
}
