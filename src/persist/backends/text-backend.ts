import { isThenable } from '../../graph/index.js';
import type { Changes } from '../records/changes.js';
import { evict, expire, type Limits } from '../records/eviction.js';
import { merge } from '../records/merge.js';
import type { ProviderRecord } from '../records/provider-record.js';
import { References } from '../records/references.js';
import { SavedData } from '../records/saved-data.js';
import { changesFrom, contentsOf } from '../records/snapshots.js';
import { preciseNow } from '../shared/clock.js';
import { isInBrowser } from '../shared/environment.js';
import type { KeyValueStorage } from '../shared/key-value-storage.js';
import { finish, wait, type Work } from '../shared/work.js';
import { notSerialisable } from '../snapshot/capture.js';
import { MAX_LENGTH, badSnapshot, encode } from '../snapshot/codec.js';
import { parseSnapshot, type Snapshot } from '../snapshot/format.js';
import { asideKeyOf, isFromBefore, type Backend, type BackendOptions } from './backend.js';
import { CANCELLED, type Job } from './job.js';
import { afterUrgentSave, inTurn } from './text-lock.js';

type Epoch = NonNullable<Snapshot['epoch']>;

/** The epoch of a text that has none, so that every tab which finds it agrees. */
const FIRST_EPOCH: Epoch = { id: '', startedAt: 0 };

/** Counts the writes of all containers here. Outside a browser they are the only other tabs. */
let writesInProcess = 0;

/** Keeps everything in one text, in any `KeyValueStorage`. */
export class TextBackend implements Backend {
  readonly isIncremental = false;
  readonly needsTidying = false;
  data: SavedData;
  size = 0;
  readonly #storage: KeyValueStorage;
  readonly #options: BackendOptions;
  /** The text that was last read or written, and whether `data` has been changed since. */
  #text: unknown;
  #isAhead = false;
  #unreadable: string | undefined;
  #epoch: Epoch | undefined;
  /** The epoch was only found after a relayed reset, and nothing has been saved in it here. */
  #isEpochAdopted = false;
  readonly #endedEpochs = new Set<string>();
  readonly #startedAt = preciseNow();
  /** When this tab, or the one that it followed, was last reset. */
  #resetAt: number | undefined;
  #isAsync = false;
  #writesSeen = 0;

  constructor(storage: KeyValueStorage, options: BackendOptions) {
    this.#storage = storage;
    this.#options = options;
    this.data = new SavedData(options.report);
  }

  get epoch(): string | undefined {
    return this.#epoch && `${this.#options.key}:${this.#epoch.id}`;
  }

  hasEnded(epoch: string): boolean {
    return this.#endedEpochs.has(epoch);
  }

  *read(): Work {
    yield* afterUrgentSave(this.#storage);
    this.#open(yield* this.#get());
    yield* expire(this.data, this.#options.maxAge);
  }

  save(job: Job, changes: Changes, limits: Limits): Work<boolean> {
    const work = this.#save(job, changes, limits);
    return this.#isAsync ? inTurn(this.#storage, this.#options.key, job, work) : work;
  }

  erase(relayedAt: number | undefined): () => Work {
    const own = this.#isEpochAdopted ? undefined : this.#epoch;
    if (own) this.#endedEpochs.add(this.epoch!);
    this.#forget();
    if (relayedAt === undefined) this.#resetAt = preciseNow();
    return () => this.#erase(relayedAt, own);
  }

  *#erase(relayedAt: number | undefined, own: Epoch | undefined): Work {
    const { key } = this.#options;
    if (relayedAt !== undefined) {
      this.#resetAt = undefined;
      yield* this.read();
      const found = this.#epoch;
      this.#isEpochAdopted = true;
      this.#resetAt = relayedAt;
      if (found ? !isFromBefore(relayedAt, found.startedAt, found.id === own?.id) : !this.#unreadable) return;
      this.#forget();
    }
    // Both, though the first fails.
    try {
      yield* this.#set(key, undefined);
    } finally {
      yield* this.#set(asideKeyOf(key), undefined);
    }
  }

  *#save(job: Job, changes: Changes, limits: Limits): Work<boolean> {
    const { key } = this.#options;
    // A round trip is spared where no one else can have written, and there is nothing to have been erased.
    const isAlone = this.#isAsync && !isInBrowser() && this.#writesSeen === writesInProcess;
    const stored = isAlone && (job.followsAnswer || !this.#epoch) ? this.#text : yield* this.#get();
    if ((stored !== this.#text || this.#isAhead) && !this.#open(stored)) return false;

    const { data } = this;
    const epoch = this.#epoch ?? this.#newEpoch();
    let text = '';
    const print = (providers?: readonly ProviderRecord[]): string => this.#print(epoch, providers);
    this.#isAhead = true;
    yield* merge(data, changes);
    yield* this.#leaveOutUnreadable(changes);
    yield* evict(
      data,
      changes,
      { ...limits, maxSize: Math.min(limits.maxSize, MAX_LENGTH) },
      function* (some) {
        return yield* wait(some ? print(some).length : (text = print()).length);
      },
    );
    // Nothing was evicted after the last measuring, unless that found too much.
    if (text.length > Math.min(limits.maxSize, MAX_LENGTH)) text = print();
    this.size = text.length;
    if (text.length > MAX_LENGTH) throw badSnapshot('to be saved is over 100 MB');
    // Once there is a text it stays, since other tabs would take its absence for a reset.
    if (!data.providers.size && this.#text === undefined) return true;
    yield* this.#setAside();
    yield* this.#set(key, text);
    this.#text = text;
    this.#epoch = epoch;
    this.#isAhead = this.#isEpochAdopted = false;
    return true;
  }

  /** A tab that has had no reset may have missed one, so its data counts from when it started. */
  #newEpoch(): Epoch {
    const startedAt = this.#resetAt === undefined ? this.#startedAt : preciseNow();
    return { id: Math.random().toString(36).slice(2, 12), startedAt };
  }

  /** Takes the stored text. Returns false if it is not of this epoch. */
  #open(text: unknown): boolean {
    const { version, maxAge, report } = this.#options;
    let snapshot: Snapshot | undefined;
    try {
      if (text !== undefined) snapshot = parseSnapshot(text, true);
    } catch (error) {
      if (text !== this.#text) report(error);
      if (typeof text === 'string' && text.length <= MAX_LENGTH) this.#unreadable = text;
    }
    const isKnown = !!this.#epoch;
    // A tab that had never saved could not tell that the storage was erased.
    if (!isKnown && (snapshot?.epoch ?? FIRST_EPOCH).startedAt < (this.#resetAt ?? 0)) snapshot = undefined;
    const found = snapshot && (snapshot.epoch ?? FIRST_EPOCH);
    if (isKnown && found?.id !== this.#epoch!.id) return false;
    this.#epoch = found;
    this.#text = text;
    this.#isAhead = false;
    const fits =
      snapshot && snapshot.version === version && (isKnown || snapshot.savedAt >= Date.now() - maxAge);
    // A tab of another version has replaced this one's data, which goes back.
    if (isKnown && !fits) return true;
    this.data = new SavedData(report);
    if (fits) finish(merge(this.data, finish(changesFrom(snapshot!))));
    return true;
  }

  #print(epoch: Epoch, some?: readonly ProviderRecord[]): string {
    const included = some && new Set(some);
    const providers = new Map([...this.data.providers].filter(([, record]) => included?.has(record) ?? true));
    const contents = finish(contentsOf(this.data, providers));
    return encode({
      version: this.#options.version,
      savedAt: Date.now(),
      epoch,
      ...contents,
    } satisfies Snapshot);
  }

  /** A value that can be written and not read back would take the whole text with it. */
  *#leaveOutUnreadable(changes: Changes): Work {
    const references = new References(this.data);
    for (const name of changes.providers.keys()) {
      const record = this.data.providers.get(name);
      try {
        if (record) yield* contentsOf(this.data, new Map([[name, record]]));
      } catch (error) {
        this.#options.report(notSerialisable(name, (error as Error).message, error));
        yield* references.setProvider(name, undefined);
      }
    }
    yield* references.collect();
  }

  /** If there is no room for the copy, the save matters more. */
  *#setAside(): Work {
    const text = this.#unreadable;
    this.#unreadable = undefined;
    try {
      if (text) yield* this.#set(asideKeyOf(this.#options.key), text);
    } catch (error) {
      if (error === CANCELLED) throw error;
    }
  }

  #forget(): void {
    this.data = new SavedData(this.#options.report);
    this.#text = this.#epoch = this.#unreadable = undefined;
    this.#isAhead = false;
  }

  *#get(): Work<unknown> {
    this.#writesSeen = writesInProcess;
    const answer = this.#storage.getItem(this.#options.key);
    this.#isAsync = isThenable(answer);
    return (yield* wait(answer)) ?? undefined;
  }

  /** Counted as it starts and as it ends, since a read in between may give either text. */
  *#set(key: string, text: string | undefined): Work {
    const count = (): unknown => (this.#writesSeen++, writesInProcess++);
    count();
    yield* wait(text === undefined ? this.#storage.removeItem(key) : this.#storage.setItem(key, text));
    count();
  }
}
