import { unwrap } from 'idb';
import { Bucket, bucketNumberOf, printEntity } from '../records/bucket.js';
import { Encoded } from '../records/encoded.js';
import { isMissedName } from '../records/missed-records.js';
import {
  recordOf,
  summaryOf,
  type ProviderRecord,
  type ProviderSummary,
} from '../records/provider-record.js';
import { seal, unseal } from '../records/record-text.js';
import { SavedData } from '../records/saved-data.js';
import { preciseNow } from '../shared/clock.js';
import type { Work } from '../shared/work.js';
import type { SavedProvider } from '../snapshot/format.js';
import type { BackendOptions } from './backend.js';
import { FORMAT, type Head } from './control.js';
import type { Transaction } from './database.js';
import { Packs, parsePath } from './packs.js';
import type { RecordKeys, RecordPath } from './record-keys.js';

/** How many changed records the head names. A tab that has missed more reads everything again. */
const MOST_RECENT = 64;
const MOST_JOURNALED = 16;

interface WriteOptions {
  readonly isMigration: boolean;
  /** The ids of the journal records that this save has merged. */
  readonly journaled: readonly string[];
  readonly maxSize: number;
}

/** Keeps a tab's `SavedData` in step with the records in IndexedDB, reading and writing only what differs. */
export class RecordCopy {
  readonly data: SavedData;
  /** The head that goes with `data`, apart from its edits. Absent if the records there are to be replaced. */
  head: Head | undefined;
  /** How many characters the records come to, apart from the head and the edits that are not printed yet. */
  length = 0;
  readonly #keys: RecordKeys;
  #packs: Packs;
  /** A provider has left, and nothing of it may stay behind in a pack. */
  #purges = false;
  readonly #version: Head['version'];
  /** By path, as JSON: each record's length, and the texts that are yet to be written. */
  readonly #lengths = new Map<string, number>();
  readonly #unwritten = new Map<string, string | undefined>();
  #hasBegunWriting = false;
  /** The values that have been read, and whose summaries come next. */
  readonly #values = new Map<string, Encoded<SavedProvider> | undefined>();

  constructor(keys: RecordKeys, { report, version }: BackendOptions) {
    this.#keys = keys;
    this.#version = version;
    this.data = new SavedData(report, bucketNumberOf);
    this.#packs = this.#newPacks();
  }

  *readAll(transaction: Transaction, head: Head): Work {
    const records = yield* this.#packs.readAll(transaction, head.packs ?? []);
    for (const path of [...records.keys()].sort()) yield this.#take(path, records.get(path));
    this.#takeHead(head);
  }

  /** Drops this tab's edits, and reads what other tabs have changed. Returns false if only `readAll` can. */
  *catchUp(transaction: Transaction, head: Head): Work<boolean> {
    const known = this.head;
    if (known?.id !== head.id || known.revision < head.recentSince) return false;
    const changed = head.recent.flatMap(([revision, ...path]) => (revision > known.revision ? [path] : []));
    const differing = [...this.#takeEdits(), ...changed].map((path) => JSON.stringify(path));
    const paths = [...new Set([...differing, ...this.#unwritten.keys()])].sort();
    // Until this is done, the copy is of no revision.
    this.head = undefined;
    // What it knows of the packs may be of a save that failed.
    if (this.#hasBegunWriting || paths.length > 2 * MOST_RECENT) return false;
    for (const [path, record] of yield* this.#packs.read(transaction, paths, head.packs ?? []))
      this.#take(path, record);
    this.#unwritten.clear();
    this.#takeHead(head);
    return true;
  }

  /** Makes the next write replace whatever is stored with all of this copy. */
  detach(): void {
    this.head = undefined;
    this.data.editAll();
  }

  /** How many characters the records come to: all of them, or those that some providers need. */
  *measure(providers?: readonly ProviderRecord[]): Work<number> {
    if (!providers) {
      yield* this.#printEdits();
      return this.length + (yield* seal(JSON.stringify(this.#nextHead(false)))).length;
    }
    let length = 0;
    for (const record of providers) length += (yield* record.data.text()).length;
    for (const [{ key }, record] of yield* this.data.reachedFrom(providers))
      yield void (length += (yield* printEntity(key, record)).length + 1);
    return length;
  }

  /** Returns the function to call once the transaction is committed. */
  *write(transaction: Transaction, { isMigration, journaled, maxSize }: WriteOptions): Work<() => void> {
    yield* this.#printEdits();
    const store = unwrap(transaction.store);
    this.#hasBegunWriting = true;
    if (!this.head) {
      store.delete(this.#keys.allData);
      this.#packs = this.#newPacks();
    }
    const packs = yield* this.#packs.write(transaction, this.#unwritten, {
      packs: this.head?.packs ?? [],
      mostStale: maxSize - this.length,
      purges: this.#purges,
    });
    const head = { ...this.#nextHead(isMigration, journaled), packs };
    store.put(yield* seal(JSON.stringify(head)), this.#keys.control('head'));
    return () => {
      this.head = head;
      this.#unwritten.clear();
      this.#hasBegunWriting = this.#purges = false;
    };
  }

  #newPacks(): Packs {
    return new Packs(this.#keys, (error) => this.data.foundDamage(error));
  }

  #nextHead(isMigration: boolean, journaled: readonly string[] = []): Head {
    const last = this.head;
    const revision = (last?.revision ?? 0) + 1;
    const isLarge = !last || this.#unwritten.size > MOST_RECENT;
    const changed: Head['recent'] = isLarge
      ? []
      : [
          ...last.recent.filter(([, ...path]) => !this.#unwritten.has(JSON.stringify(path))),
          ...Array.from(this.#unwritten.keys(), (path) => [revision, ...parsePath(path)] as const),
        ];
    return {
      format: FORMAT,
      version: this.#version,
      id: last?.id ?? Math.random().toString(36).slice(2, 12),
      startedAt: last?.startedAt ?? preciseNow(),
      savedAt: Date.now(),
      revision,
      recent: changed.slice(-MOST_RECENT),
      recentSince: isLarge ? revision : (changed.at(-MOST_RECENT - 1)?.[0] ?? last.recentSince),
      groups: [...this.data.layouts],
      packs: last?.packs ?? [],
      journaled: [...(last?.journaled ?? []), ...journaled].slice(-MOST_JOURNALED),
      wasMigrated: isMigration || !!last?.wasMigrated,
    };
  }

  *#printEdits(): Work {
    const paths = this.#takeEdits();
    // First, so that none is forgotten if the work is stopped half way.
    for (const path of paths) this.#unwritten.set(JSON.stringify(path), undefined);
    for (const path of paths) {
      const content = yield* this.#print(path);
      const text = content ? yield* seal(content) : undefined;
      this.#unwritten.set(JSON.stringify(path), text);
      this.#setLength(JSON.stringify(path), text);
      this.#purges ||= path[0] === 'provider' && !text && !isMissedName(path[1]);
    }
  }

  *#print(path: RecordPath): Work<string | undefined> {
    const { data } = this;
    if (path[0] !== 'entities') {
      const record = data.providers.get(path[1]);
      return (
        record && (path[0] === 'summary' ? JSON.stringify(summaryOf(record)) : yield* record.data.text())
      );
    }
    const bucket = data.buckets.get({ group: path[1], key: path[2] });
    const lines: string[] = [];
    for (const [key, record] of bucket ? data.recordsIn(bucket) : [])
      yield void lines.push(yield* printEntity(key, record));
    return lines.join('\n');
  }

  #takeEdits(): RecordPath[] {
    const { editedSummaries, editedValues, editedBuckets } = this.data;
    const paths = Array.from(editedValues, (name): RecordPath => ['provider', name]);
    for (const name of editedSummaries) paths.push(['summary', name]);
    editedValues.clear();
    editedSummaries.clear();
    for (const [place] of editedBuckets) {
      paths.push(['entities', place.group, place.key as number]);
      editedBuckets.delete(place);
    }
    return paths;
  }

  #take(json: string, record: unknown): void {
    const { data } = this;
    const path = parsePath(json);
    this.#setLength(json, record);
    if (path[0] === 'entities') return data.buckets.set({ group: path[1], key: path[2] }, new Bucket(record));
    const [part, name] = path;
    const value = this.#values.has(name) ? this.#values.get(name) : data.providers.get(name)?.data;
    data.providers.delete(name);
    this.#values.set(name, undefined);
    if (record === undefined) return;
    try {
      const text = unseal(record);
      if (part === 'provider') this.#values.set(name, new Encoded<SavedProvider>(text));
      else if (value) data.providers.set(name, recordOf(JSON.parse(text) as ProviderSummary, value));
      else throw new Error(`${name} has no value`);
    } catch (error) {
      data.editProvider(name);
      data.foundDamage(error);
    }
  }

  #takeHead(head: Head): void {
    for (const [name, orphan] of this.#values) if (orphan) this.data.editProvider(name);
    this.#values.clear();
    this.head = head;
    this.data.layouts.clear();
    for (const [group, layout] of head.groups) this.data.layouts.set(group, layout);
  }

  #setLength(id: string, record: unknown): void {
    const length = typeof record === 'string' ? record.length : 0;
    this.length += length - (this.#lengths.get(id) ?? 0);
    if (length) this.#lengths.set(id, length);
    else this.#lengths.delete(id);
  }
}
