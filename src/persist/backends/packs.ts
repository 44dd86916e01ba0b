// IndexedDB reads a few large values several times faster than many small ones, and writes one small value
// faster than a large one. So a record is written loose, and loose records are now and then moved into packs.
import { unwrap } from 'idb';
import { wait, type Work } from '../shared/work.js';
import { checksumOf } from '../snapshot/codec.js';
import type { Transaction } from './database.js';
import type { RecordKeys, RecordPath } from './record-keys.js';

const PACKS = 32;
/** A pack is written again once this many of its records are loose. */
const MOST_LOOSE = 12;
/** A longer record is read fast as it is, and would make its pack dear to write. */
const LONGEST_PACKED = 65_536;
/** How many records one request reads. Each answer holds the main thread while it is unpacked. */
const RECORDS_PER_READ = 200;

/** Records by their paths, as JSON. `undefined` stands for one that is not there. */
export type Records = Map<string, unknown>;

export function parsePath(json: string): RecordPath {
  return JSON.parse(json) as RecordPath;
}

const packOf = (path: string): number => checksumOf(path) % PACKS;
const isPackable = (record: unknown): record is string =>
  typeof record === 'string' && record.length <= LONGEST_PACKED;

/** Reads and writes records wherever they lie. A loose one takes the place of its copy in a pack. */
export class Packs {
  /** By pack: the loose records that could be in it, with their lengths. Another tab may have packed them since. */
  readonly #loose = Array.from({ length: PACKS }, () => new Map<string, number>());
  /** The records that may be loose for their length. */
  readonly #long = new Set<string>();
  /** The packs that could not be read, and have not been written since. */
  readonly #damaged = new Set<number>();
  readonly #keys: RecordKeys;
  readonly #onDamage: (error: Error) => void;

  constructor(keys: RecordKeys, onDamage: (error: Error) => void) {
    this.#keys = keys;
    this.#onDamage = onDamage;
  }

  /** `packs` are the numbers of those that exist. */
  *readAll(transaction: Transaction, packs: readonly number[]): Work<Records> {
    const { store } = transaction;
    const keys = yield* wait(store.getAllKeys(this.#keys.allLoose));
    const reads: Promise<unknown[]>[] = [];
    for (let first = 0; first < keys.length; first += RECORDS_PER_READ) {
      const last = Math.min(first + RECORDS_PER_READ, keys.length) - 1;
      reads.push(store.getAll(IDBKeyRange.bound(keys[first], keys[last])));
    }
    const loose = (yield* wait(Promise.all(reads))).flat();
    const records = yield* this.#readPacks(transaction, packs);
    keys.forEach((key, index) => {
      const path = JSON.stringify((key as unknown[]).slice(2));
      records.set(path, loose[index]);
      this.#noteLoose(path, loose[index]);
    });
    return records;
  }

  *read(transaction: Transaction, paths: readonly string[], packs: readonly number[]): Work<Records> {
    const loose = yield* this.#readLoose(transaction, paths);
    const needed = new Set(paths.filter((path) => !loose.has(path)).map(packOf));
    const packed = yield* this.#readPacks(
      transaction,
      packs.filter((pack) => needed.has(pack)),
    );
    for (const path of paths) this.#noteLoose(path, loose.get(path));
    return new Map(paths.map((path) => [path, loose.get(path) ?? packed.get(path)]));
  }

  /**
   * Returns the packs that exist afterwards. The outdated copies in them come to about `mostStale` characters
   * at most. With `purges`, none is left of the records that are written now.
   */
  *write(
    transaction: Transaction,
    records: ReadonlyMap<string, string | undefined>,
    { packs, mostStale, purges }: { packs: readonly number[]; mostStale: number; purges: boolean },
  ): Work<number[]> {
    const store = unwrap(transaction.store);
    const wereLoose = this.#loose.map((paths) => [...paths.keys()]);
    const due = new Set(this.#damaged);
    for (const [path, text] of records) {
      const pack = packOf(path);
      this.#noteLoose(path, text);
      if (this.#loose[pack]!.size >= MOST_LOOSE || (packs.includes(pack) && (purges || text === undefined)))
        due.add(pack);
    }
    const shadowed = packs.filter((pack) => this.#loose[pack]!.size);
    const stale = shadowed
      .flatMap((pack) => [...this.#loose[pack]!.values()])
      .reduce((sum, length) => sum + length, 0);
    if (stale > mostStale) for (const pack of shadowed) due.add(pack);

    const contents = new Map<number, Records>();
    for (const pack of due) {
      const packed = yield* this.#readPacks(transaction, packs.includes(pack) ? [pack] : []);
      for (const [path, record] of yield* this.#readLoose(transaction, wereLoose[pack]!)) {
        packed.set(path, record);
        if (isPackable(record)) store.delete(this.#keys.loose(parsePath(path)));
      }
      contents.set(pack, packed);
    }
    for (const [path, text] of records) {
      const packed = contents.get(packOf(path))?.set(path, text);
      const key = this.#keys.loose(parsePath(path));
      if (text !== undefined && !(packed && isPackable(text))) store.put(text, key);
      else if (!packed || this.#long.delete(path)) store.delete(key);
      yield;
    }
    for (const [pack, packed] of contents) {
      store.put(
        [...packed].filter(([, record]) => isPackable(record)),
        this.#keys.pack(pack),
      );
      this.#loose[pack]!.clear();
      this.#damaged.delete(pack);
      yield;
    }
    return [...new Set([...packs, ...due])];
  }

  #noteLoose(path: string, record: unknown): void {
    if (isPackable(record)) this.#loose[packOf(path)]!.set(path, record.length);
    else this.#loose[packOf(path)]!.delete(path);
    if (record !== undefined && !isPackable(record)) this.#long.add(path);
  }

  *#readLoose({ store }: Transaction, paths: readonly string[]): Work<Records> {
    const records = yield* wait(
      paths.length ? Promise.all(paths.map((path) => store.get(this.#keys.loose(parsePath(path))))) : [],
    );
    return new Map(
      paths
        .map((path, index) => [path, records[index]] as const)
        .filter(([, record]) => record !== undefined),
    );
  }

  *#readPacks({ store }: Transaction, packs: readonly number[]): Work<Records> {
    const records: Records = new Map();
    const values = yield* wait(
      packs.length ? Promise.all(packs.map((each) => store.get(this.#keys.pack(each)))) : [],
    );
    for (const [index, pack] of packs.entries()) {
      try {
        for (const [path, record] of values[index] as [string, unknown][])
          if (parsePath(path).length) records.set(path, record);
      } catch (error) {
        if (!this.#damaged.has(pack)) this.#onDamage(error as Error);
        this.#damaged.add(pack);
      }
    }
    return records;
  }
}
