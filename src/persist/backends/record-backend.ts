import { unwrap } from 'idb';
import type { Changes } from '../records/changes.js';
import { evict, expire, type Limits } from '../records/eviction.js';
import { merge } from '../records/merge.js';
import { unseal } from '../records/record-text.js';
import type { SavedData } from '../records/saved-data.js';
import { changesFrom } from '../records/snapshots.js';
import { preciseNow } from '../shared/clock.js';
import { inSlices, wait, type Work } from '../shared/work.js';
import { readSnapshot } from '../snapshot/format.js';
import { isFromBefore, type Backend, type BackendOptions } from './backend.js';
import { beginReset, eraseNow, readControl, requireEpoch, type Control } from './control.js';
import { abort, commit, type Database, type Transaction } from './database.js';
import { CANCELLED, type Job } from './job.js';
import { parseJournal, printJournal } from './journal.js';
import { RecordCopy } from './record-copy.js';
import { RecordKeys } from './record-keys.js';
import { SpareJournal } from './spare-journal.js';

/** What `data` has taken in beyond the records, and the next save removes. */
interface Absorbed {
  readonly journal: Set<string>;
  text?: unknown;
  isTextUnreadable?: boolean;
}

/** Keeps providers and entities as separate records in IndexedDB. Each read and save is one transaction. */
export class RecordBackend implements Backend {
  readonly isIncremental = true;
  readonly #database: Database;
  readonly #options: BackendOptions;
  readonly #keys: RecordKeys;
  readonly #spares: SpareJournal;
  #copy: RecordCopy;
  #absorbed: Absorbed = { journal: new Set() };
  /** The copy has edits that the storage did not take. */
  #isAhead = false;
  /** Unknown until the first read, and from a reset until the read that follows. */
  #epoch: number | undefined;
  #endedBefore = 0;
  /** The epoch was only found after a relayed reset, and nothing has been saved in it here. */
  #isEpochAdopted = false;
  /** This tab's own reset is in the storage, and its new epoch is not known yet. */
  #isResetting = false;
  #running: { readonly job: Job; readonly transaction: Transaction } | undefined;

  constructor(database: Database, options: BackendOptions) {
    this.#database = database;
    this.#options = options;
    this.#keys = new RecordKeys(options.key);
    this.#spares = new SpareJournal(this.#place);
    this.#copy = new RecordCopy(this.#keys, options);
  }

  get data(): SavedData {
    return this.#copy.data;
  }

  get size(): number {
    return this.#copy.length;
  }

  get needsTidying(): boolean {
    const { journal, text, isTextUnreadable } = this.#absorbed;
    return journal.size > 0 || (text !== undefined && !isTextUnreadable);
  }

  get epoch(): string | undefined {
    return this.#epoch === undefined ? undefined : `${this.#place}${this.#epoch}`;
  }

  get #place(): string {
    return JSON.stringify([this.#database.name, this.#options.key]);
  }

  hasEnded(epoch: string): boolean {
    return epoch.startsWith(this.#place) && Number(epoch.slice(this.#place.length)) < this.#endedBefore;
  }

  *read(job: Job): Work {
    yield* this.#transact(job, (transaction, control) => this.#catchUp(transaction, control));
  }

  *save(job: Job, changes: Changes, limits: Limits): Work<boolean> {
    const onCommitted = yield* this.#transact(job, (...args) => this.#save(...args, changes, limits));
    onCommitted?.();
    return !!onCommitted;
  }

  /** A transaction that still needs this page would hold up the one that comes next, and die with the page. */
  interrupt(): void {
    const running = this.#running;
    if (running && abort(running.transaction)) running.job.isCancelled = true;
  }

  get canSaveAtOnce(): boolean {
    return this.#epoch !== undefined || this.#isResetting;
  }

  saveAtOnce(changes: Changes): Promise<boolean> {
    const epoch = this.#epoch;
    const record = printJournal(changes, this.#options.version);
    const place = [preciseNow(), Math.random()] as const;
    const key = this.#keys.control('journal', ...place);
    const id = place.join();
    if (epoch !== undefined)
      this.#spares.add({ id, savedAt: place[0], record, epoch, headId: this.#copy.head?.id });
    return this.#database
      .transact((transaction) => {
        if (epoch !== undefined) requireEpoch(transaction, this.#keys, epoch);
        unwrap(transaction.store).put(record, key);
        commit(transaction);
      })
      .then(
        () => true,
        // The save that follows finds out why.
        () => false,
      )
      .finally(() => this.#spares.remove([id]));
  }

  erase(relayedAt: number | undefined): (job: Job) => Work {
    const epoch = this.#epoch;
    const own = this.#isEpochAdopted ? undefined : epoch;
    this.interrupt();
    this.#replaceCopy(new RecordCopy(this.#keys, this.#options));
    this.#epoch = undefined;
    if (own !== undefined) this.#endedBefore = own + 1;
    this.#isResetting = relayedAt === undefined;
    this.#isEpochAdopted = !this.#isResetting;
    if (relayedAt !== undefined) return (job) => this.#follow(job, relayedAt, own);
    this.#spares.remove();
    const begun = this.#database.transact((transaction) => {
      beginReset(transaction, this.#keys, epoch);
      commit(transaction);
    });
    begun.catch(() => {});
    return (job) => this.#endReset(job, begun);
  }

  *#endReset(job: Job, begun: Promise<void>): Work {
    yield* wait(begun);
    yield* this.read(job);
  }

  *#follow(job: Job, relayedAt: number, own: number | undefined): Work {
    yield* this.#transact(job, (transaction, control) => {
      const startedAt = control.head?.startedAt ?? control.journal[0]?.savedAt ?? Infinity;
      const isOld = isFromBefore(relayedAt, startedAt, control.epoch === own);
      return this.#catchUp(transaction, isOld ? eraseNow(transaction, this.#keys, control) : control);
    });
  }

  /** Gives `undefined` if the epoch has ended. */
  *#save(
    transaction: Transaction,
    control: Control,
    changes: Changes,
    limits: Limits,
  ): Work<(() => void) | void> {
    if (!(yield* this.#catchUp(transaction, control))) return;
    const copy = this.#copy;
    const { text, isTextUnreadable } = this.#absorbed;
    this.#isAhead = true;
    yield* merge(copy.data, changes);
    yield* evict(copy.data, changes, limits, (providers) => copy.measure(providers));

    const store = unwrap(transaction.store);
    if (control.journal.length) store.delete(this.#keys.allJournal);
    const journaled = control.journal.map(({ id }) => id);
    const isMigration = text !== undefined && !isTextUnreadable && !control.epoch;
    if (text !== undefined) store.delete(this.#keys.text);
    if (isTextUnreadable) store.put(text, this.#keys.aside);
    else if (isMigration && !(yield* wait(transaction.store.getKey(this.#keys.aside))))
      store.put('', this.#keys.aside);
    const onCommitted = yield* copy.write(transaction, { isMigration, journaled, maxSize: limits.maxSize });
    commit(transaction);
    return () => {
      onCommitted();
      this.#spares.remove(journaled);
      this.#absorbed = { journal: new Set() };
      this.#isAhead = this.#isEpochAdopted = false;
    };
  }

  /** Brings `data` up to date. Returns false if the epoch has ended. */
  *#catchUp(transaction: Transaction, control: Control): Work<boolean> {
    const { version, maxAge, report } = this.#options;
    const isKnown = this.#epoch !== undefined;
    // A lower one means that the database was deleted.
    if (control.epoch > (this.#epoch ?? Infinity)) return false;
    if (control.headError && (!isKnown || this.#copy.head)) report(control.headError);
    const { head } = control;
    const fits = head && head.version === version && (isKnown || head.savedAt >= Date.now() - maxAge);
    const known = this.#copy.head;
    const isSame = known?.id === head?.id && known?.revision === head?.revision;
    if (head && !fits && known && !this.#isAhead) {
      // A tab of another version has replaced this one's data, which goes back.
      this.#copy.detach();
    } else if (!isSame || this.#isAhead) {
      const isCaughtUp = fits && (yield* this.#copy.catchUp(transaction, head));
      const copy = isCaughtUp ? this.#copy : new RecordCopy(this.#keys, this.#options);
      if (fits && !isCaughtUp) yield* copy.readAll(transaction, head);
      this.#replaceCopy(copy);
    }
    this.#isAhead = true;
    yield* this.#absorb(control);
    if (!isKnown) yield* expire(this.data, maxAge);
    this.#isAhead = this.#isResetting = false;
    this.#endedBefore = this.#epoch = control.epoch;
    return true;
  }

  /** Merges what format 1 and closing pages have left. */
  *#absorb({ text, journal, head, epoch }: Control): Work {
    const { version, maxAge, report } = this.#options;
    const absorbed = this.#absorbed;
    if (text !== absorbed.text) {
      absorbed.text = text;
      // After a reset it is from a tab of the older release, which did not hear of that.
      const snapshot = attempt(() =>
        text === undefined || epoch ? undefined : readSnapshot(text, version, maxAge),
      );
      absorbed.isTextUnreadable = snapshot instanceof Error;
      if (snapshot instanceof Error) report(snapshot);
      else if (snapshot)
        yield* merge(this.data, yield* changesFrom(snapshot, snapshot.savedAt < (head?.savedAt ?? 0)));
    }
    for (const { id, savedAt, record } of journal) {
      if (absorbed.journal.has(id)) continue;
      absorbed.journal.add(id);
      if (savedAt < Date.now() - maxAge) continue;
      const entries = attempt(() => unseal(record));
      if (entries instanceof Error) report(entries);
      const changes = entries instanceof Error ? undefined : yield* parseJournal(entries, version);
      if (changes) yield* merge(this.data, changes);
    }
  }

  /** A transaction ends when it has no request, so a pause in one is a request. */
  *#transact<T>(job: Job, work: (transaction: Transaction, control: Control) => Work<T>): Work<T> {
    const keys = this.#keys;
    const spares = this.#spares;
    function* steps(transaction: Transaction): Work<T> {
      const control = yield* readControl(transaction, keys);
      return yield* work(transaction, { ...control, journal: spares.complete(control) });
    }
    try {
      return yield* wait(
        this.#database.transact((transaction) => {
          // It was cancelled while the database opened.
          if (job.isCancelled) throw CANCELLED;
          this.#running = { job, transaction };
          return job.run(inSlices(steps(transaction), () => transaction.store.getKey(keys.text)));
        }),
      );
    } finally {
      this.#running = undefined;
    }
  }

  #replaceCopy(copy: RecordCopy): void {
    this.#copy = copy;
    this.#absorbed = { journal: new Set() };
    this.#isAhead = false;
  }
}

function attempt<T>(read: () => T): T | Error {
  try {
    return read();
  } catch (error) {
    return error as Error;
  }
}
