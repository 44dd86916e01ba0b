import { Failure, HeadwatersError, startTimer, type Scope } from '../../graph/index.js';
import { openChannel, type KeyValueStorage } from '../../persist/internal.js';
import { GuardedStorage } from '../platform/guarded-storage.js';
import { closingOf } from '../platform/handover.js';
import { after, all, coalesced, type Later } from '../platform/later.js';
import { Locks } from '../platform/locks.js';
import { isSharedByTabs } from '../platform/page.js';
import { writeText, type Account, type Replacement } from '../records/format.js';
import { Appender, type LogSource, type NewRecord } from './appender.js';
import { emptyCell, emptyCellNow, reviseCell, setAside, type Revise } from './cells.js';
import { toShared, type Context, type Message, type Wake } from './context.js';
import { Erasure } from './erasure.js';
import { Keys } from './keys.js';
import { Log } from './log.js';
import { Inbox } from './messages.js';
import { readReplacements, storeReplacements } from './replacements.js';
import { Replica, savedEntry, type Ending, type Entry, type ReplicaListener } from './replica.js';
import { scan, type Scan } from './scan.js';
import { wavesOf } from './waves.js';

/** How long to go on looking for a missing write. The storage may lag, or another tab's word be on its way. */
const SECOND_LOOKS = [20, 200, 1000];
const REVIEW_AFTER_FAILURE = 30_000;

export interface JournalListener extends ReplicaListener {
  woken(wake: Wake, isOwn: boolean): void;
}

/** Keeps the replica, the storage and the other tabs in step. */
export class Journal implements LogSource {
  readonly replica: Replica;
  readonly keys: Keys;
  readonly locks: Locks;
  /** The first reading of the storage, unless that was synchronous. */
  readonly restored: Promise<void> | undefined;
  /** Reads the storage again, for what a tab that died could not tell. */
  readonly review = coalesced(() => this.#review('review'));
  readonly erasure: Erasure;
  readonly #context: Context;
  readonly #listener: JournalListener;
  readonly #appender: Appender;
  readonly #inbox: Inbox;
  #channel: BroadcastChannel | undefined;
  /** The keys whose texts have been reported as unreadable. */
  readonly #reported = new Set<string>();
  #log: Log | undefined;
  #claim: Promise<Log | Failure> | undefined;
  #cancelReview: (() => void) | undefined;
  #isClosed = false;

  constructor(scope: Scope, raw: KeyValueStorage, key: string, listener: JournalListener) {
    const isShared = isSharedByTabs(raw);
    const report = (error: unknown): void => scope.report(error);
    const storage = new GuardedStorage(raw, report);
    const context: Context = {
      storage,
      keys: (this.keys = new Keys(storage, key)),
      locks: (this.locks = new Locks(isShared)),
      replica: (this.replica = new Replica(listener)),
      post: (message) => this.#channel?.postMessage(message),
      batch: (work) => scope.scheduler.batch(work),
      report,
    };
    this.#context = context;
    this.#listener = listener;
    this.erasure = new Erasure(context);
    this.#appender = new Appender(context, this);
    this.#inbox = new Inbox(context, this);
    this.#channel = isShared ? openChannel(`${key}.writes`) : undefined;
    this.#channel?.addEventListener('message', ({ data }: MessageEvent<Message>) => {
      if (!this.#isClosed) scope.guard(() => context.batch(() => this.#inbox.receive(data)));
    });
    this.restored = after(closingOf(raw, key), () => this.#review('opened')) ?? undefined;
    void this.openLog();
  }

  get log(): Log | undefined {
    return this.erasure.isPending ? undefined : this.#log;
  }

  async openLog(): Promise<Log | Failure> {
    await this.restored;
    if (this.erasure.isPending && !(await this.erasure.latest()) && !(await this.erasure.finish())) {
      const message = 'The outbox cannot use its storage. Check that the storage is allowed and has room.';
      return new Failure(new HeadwatersError('storage-failed', message));
    }
    const { keys, locks } = this.#context;
    const log = await (this.#claim ??= Log.claim(keys, locks, this.#isKnown));
    if (log instanceof Failure) this.#claim = undefined;
    else this.#log = log;
    return this.erasure.isPending ? this.openLog() : log;
  }

  append(record: NewRecord): Promise<Failure | undefined> {
    return this.#appender.add(record);
  }

  /** Changes the latest record of a write. Gives whether the write is still queued. */
  async revise(entry: Entry, revise: Revise): Promise<boolean> {
    const { storage, keys, replica, batch } = this.#context;
    // Word of a sign-out in another tab may be slower than its marker.
    if (typeof (await storage.get(keys.erasing)) === 'string') await this.erasure.finish();
    for (let look = 0; !(await reviseCell(this.#context, entry, revise)); look++) {
      const delay = SECOND_LOOKS[look];
      if (delay) await new Promise<void>((resolve) => startTimer(delay, resolve));
      else {
        const replacements = await readReplacements(this.#context, entry.record.creates);
        batch(() => {
          replica.replace(replacements);
          if (replica.has(entry)) this.forget([entry.record.id], 'vanished');
        });
        // A storage that only lags will have it after all.
        this.#reviewLater();
      }
      if (!replica.has(entry)) break;
    }
    return replica.has(entry);
  }

  /** Notes the answer to this tab's attempt, and tells the others. */
  answer(entry: Entry, replacements: readonly Replacement[], answer: string | undefined): void {
    Object.assign(entry, { isAnswered: true, replacements });
    this.#context.post({ type: 'answered', write: toShared(entry), replacements, answer });
    this.replica.replace(replacements);
  }

  /** Deletes answered writes, as far as the storage lets it, having stored their real ids. */
  async retire(answered: readonly Entry[]): Promise<void> {
    const context = this.#context;
    const { replica } = context;
    const entries = answered.filter((entry) => replica.has(entry));
    const replacements = entries.flatMap((entry) => entry.replacements);
    if (!(await storeReplacements(context, replacements))) return;
    const ids: string[] = [];
    for (const wave of wavesOf(entries, replica)) {
      const areGone = await all(wave.map(({ cell, record }) => !cell || emptyCell(context, cell, record.id)));
      ids.push(...wave.flatMap(({ record }, index) => (areGone[index] ? record.id : [])));
      if (areGone.includes(false)) break;
    }
    if (ids.length) context.post({ type: 'dropped', ids, ending: 'sent', replacements });
    context.batch(() => ids.forEach((id) => replica.drop(id, 'sent')));
    this.#tidy();
  }

  /** Tells the sender, in whichever tab. */
  wake(cause: Wake['cause'], id?: string): void {
    this.#context.post({ type: 'woken', cause, id });
    this.#listener.woken({ cause, id }, true);
  }

  woken(wake: Wake): void {
    this.#listener.woken(wake, false);
  }

  discard(entries: readonly Entry[], ending: 'discarded' | 'erased'): void {
    const ids = entries.map(({ record }) => record.id);
    if (ids.length) this.#context.post({ type: 'dropped', ids, ending });
    for (const { cell, record } of entries) if (cell) emptyCellNow(this.#context, cell, record.id);
    this.#context.batch(() => this.forget(ids, ending, 'any'));
  }

  /** Drops writes from the replica. A cell of this tab's log is not used again until it is seen to be empty. */
  forget(ids: readonly string[], ending: Ending, cellsToEmpty: 'own' | 'any' = 'own'): void {
    const { replica } = this.#context;
    const emptying = ids.map((id) => {
      const cell = replica.drop(id, ending)?.cell;
      if (!cell) return;
      if (ending !== 'vanished' && (cellsToEmpty === 'any' || this.#log?.has(cell)))
        return emptyCell(this.#context, cell, id);
      if (replica.cells.get(cell) === id) replica.cells.delete(cell);
    });
    void Promise.all(emptying).then(() => this.#tidy());
  }

  erase(account: Account): void {
    const { storage, keys, replica, post } = this.#context;
    void storage.set(keys.erasing, writeText('erasing', account));
    void this.erasure.finish(account);
    post({ type: 'erased', account });
    this.discard(replica.entriesOf(account), 'erased');
    replica.realIdsOf(account).clear();
  }

  /** Finishes what it is saving, and lets go of its log. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#cancelReview?.();
    this.#inbox.close();
    await this.#appender.save();
    const log = await this.openLog();
    if (!(log instanceof Failure)) log.release();
    this.#channel?.close();
    this.#channel = undefined;
  }

  readonly #isKnown = (cell: string): boolean => this.#context.replica.cells.has(cell);

  #tidy(): void {
    if (!this.#context.replica.cells.size && !this.#isClosed) this.#log?.shrinkIfEmpty();
  }

  #review(word: 'opened' | 'review'): Later<void> {
    const { storage, keys, replica, batch } = this.#context;
    const erasures = this.erasure.count;
    const expected = [...replica.entries.values()].filter(({ isStored }) => isStored);
    return after(all<unknown>([storage.get(keys.erasing), scan(keys)]), ([marker, found]) => {
      if (typeof marker !== 'string' && erasures === this.erasure.count)
        return batch(() => this.#takeIn(found as Scan, expected, word));
      return this.erasure
        .finish()
        .then((isFinished) => (isFinished ? this.#review(word) : this.#reviewLater()));
    });
  }

  #takeIn(found: Scan, expected: readonly Entry[], word: 'opened' | 'review'): void {
    const context = this.#context;
    const { replica, keys, locks } = context;
    let hasNews = word === 'opened';
    replica.sequence = Math.max(replica.sequence, found.sequence);
    replica.replace(found.replacements);
    for (const { cell, record } of found.writes.sort((a, b) => a.record.sequence - b.record.sequence)) {
      if (replica.hasEnded(record.id)) void emptyCell(context, cell, record.id);
      else if (replica.take(savedEntry(record, { cell }))) hasNews = true;
    }
    const present = new Set(found.writes.map(({ record }) => record.id));
    for (const entry of expected) if (!present.has(entry.record.id)) void this.revise(entry, () => undefined);

    for (const { key, text, problem } of found.unreadable) {
      if (!this.#reported.has(key)) context.report(problem.errorAt(key));
      this.#reported.add(key);
      if (!problem.isNewer && !this.#isKnown(key)) void setAside(context, key, text);
    }
    for (const number of found.emptyLogs)
      void Log.claimOne(number, keys, locks, this.#isKnown).then(
        (log) => log instanceof Log && log.release(),
      );
    if (!found.isWhole) this.#reviewLater();
    if (hasNews) context.post({ type: word });
  }

  #reviewLater(): void {
    this.#cancelReview?.();
    if (!this.#isClosed) this.#cancelReview = startTimer(REVIEW_AFTER_FAILURE, () => void this.review());
  }
}
