import { Failure, quiet, startTimer, type Scope } from '../../graph/index.js';
import type { Id } from '../../groups/index.js';
import type { Enqueued, Verdict } from '../api/types.js';
import type { Journal } from '../journal/journal.js';
import type { Ending, Entry } from '../journal/replica.js';
import { Queue } from '../queue/queue.js';
import { Write, type Steps } from '../queue/write.js';
import { UNTRIED, isInDoubt, type Account, type Replacement, type WriteRecord } from '../records/format.js';
import { randomId } from '../records/temp-ids.js';
import { attempt } from '../sending/attempt.js';
import type { Retirer } from '../sending/retirer.js';
import { Sender } from '../sending/sender.js';
import { readAnswer, writeAnswer } from '../showing/answer.js';
import { Display } from '../showing/display.js';
import type { Preview } from '../showing/preview.js';
import { Listing, errorOfWrite } from './listing.js';
import { newWrite } from './new-write.js';
import type { Promises } from './promises.js';

/** How long `done` waits for the write's deletion, so that a page which then leaves does not send it again. */
const DONE_PATIENCE = 250;

/** What outlasts a change of account. */
export interface Surroundings {
  readonly scope: Scope;
  readonly mutations: ReadonlyMap<string, Steps>;
  readonly journal: Journal;
  readonly retirer: Retirer;
  readonly promises: Promises;
  readonly restored: Promise<void>;
  /** Whether this tab is online and not paused. */
  isAble(): boolean;
  /** Reads the account afresh. */
  isCurrent(session: Session): boolean;
  judge(error: unknown, record: WriteRecord): Verdict;
  flush(): Promise<boolean>;
  listChanged(): void;
}

/** One account's writes, for as long as it is signed in. Its methods are called in a batch. */
export class Session {
  readonly ids: Map<string, Id>;
  readonly queue: Queue;
  readonly display: Display;
  readonly sender: Sender;
  readonly listing: Listing;
  readonly #around: Surroundings;
  #isClosed = false;

  constructor(
    readonly account: Account,
    around: Surroundings,
  ) {
    const { scope, journal } = (this.#around = around);
    const ids = (this.ids = journal.replica.realIdsOf(account));
    const queue = (this.queue = new Queue(ids, (write, hasJustFailed) =>
      this.#refiled(write, hasJustFailed),
    ));
    const display = (this.display = new Display(scope, queue, ids));
    const maySend = (): boolean => around.isCurrent(this) && around.isAble() && !this.sender.isHeld;
    const circumstances = { journal, display, ids, maySend, judge: around.judge, succeed: this.#succeed };
    this.listing = new Listing(ids, { retry: this.#retry, discard: this.#discard }, around.listChanged);
    this.sender = new Sender(scope, queue, journal.locks, journal.keys.senderOf(account), {
      isAble: around.isAble,
      prepare: () => around.restored.then(journal.review),
      elected: () => this.#takeOver(),
      attempt: (write) => attempt(write, circumstances),
    });
    for (const entry of journal.replica.entriesOf(account)) this.changed(entry);
    this.sender.review();
  }

  enqueue(name: string, args: unknown): Enqueued<unknown> {
    const { mutations, journal, promises, flush } = this.#around;
    const { record, preview } = newWrite(this, name, mutations.get(name)!, args);
    const { id } = record;
    const done = promises.open(id);
    const appended = journal.append(record);
    const write = this.queue.get(id)!;
    this.display.adopt(write, preview);
    const stored = Promise.all([appended, flush()]);
    this.sender.whileSaving(write, stored);
    const saved = stored.then(([failure]) => {
      if (failure instanceof Failure) throw failure.error;
    });
    return { id, saved: quiet(saved), done };
  }

  changed(entry: Entry): void {
    const { id, name } = entry.record;
    const known = this.queue.get(id);
    const write = known ?? new Write(entry, this.#around.mutations.get(name));
    this.queue.update(write);
    if (!known && !write.steps) this.sender.giveWay();
  }

  /** Another tab has sent a write, and may have told what `send` wrote. */
  answered(entry: Entry, answer: string | undefined): void {
    const write = this.queue.get(entry.record.id)!;
    this.display.confirmWith(write, readAnswer(answer));
    this.queue.update(write);
    this.sender.forget(write);
    if (this.sender.isLeader) void this.#retire(write);
    // The sending tab may not save the providers that this one does.
    else void this.#around.flush();
  }

  dropped({ record }: Entry, ending: Ending): void {
    const write = this.queue.get(record.id)!;
    this.display.withdraw(write, ending === 'vanished' || (ending === 'discarded' && isInDoubt(record)));
    this.queue.delete(write);
    this.listing.delete(write);
    this.sender.forget(write);
  }

  replaced(temporary: string): void {
    for (const write of this.queue.follow(temporary)) this.display.review(write, 'ids');
  }

  close(): void {
    this.#isClosed = true;
    this.display.clear();
    this.sender.close();
  }

  #refiled(write: Write, hasJustFailed: boolean): void {
    if (this.#isClosed) return;
    const { scope, promises } = this.#around;
    const isNews = this.listing.has(write);
    this.display.review(write);
    this.listing.update(write);
    this.sender.review();
    if (!hasJustFailed) return;
    const error = errorOfWrite(write);
    promises.take(write.id)?.reject(error);
    if (!isNews || write.failedBy !== write) return;
    const failure = { kind: 'run', name: write.record.name, error, hasValue: false } as const;
    // After the batch, so that the callback finds the write rolled back and listed.
    void Promise.resolve().then(() => scope.reportFailure(failure));
  }

  /** The last sender may have died in mid-request, or before it could delete what was answered. */
  #takeOver(): void {
    for (const write of [...this.queue.writes]) {
      if (write.isOver) void this.#retire(write);
      else if (write.entry.isSentElsewhere) {
        write.entry.isSentElsewhere = false;
        this.listing.update(write);
      }
    }
  }

  readonly #succeed = (write: Write, preview: Preview, result: unknown): void => {
    const { scope, journal, promises } = this.#around;
    const { entry } = write;
    // The server has accepted any id that `send` did not replace.
    const accepted = write.record.creates.map((id): [string, Id] => [id, id]);
    const pairs = [...new Map([...accepted, ...preview.replacements])];
    const replacements = pairs.map((pair): Replacement => [this.account, ...pair]);
    const done = promises.take(write.id);
    scope.batch(() => {
      journal.answer(entry, replacements, writeAnswer(preview.answer, result));
      this.display.confirm(write);
      this.queue.update(write);
      const resolve = (): void => done?.resolve(result);
      const cancel = startTimer(DONE_PATIENCE, resolve);
      void this.#retire(write).then(cancel).then(resolve);
    });
  };

  #retire(write: Write): Promise<void> {
    return this.sender.whileRetiring(write, this.#around.retirer.add(write.entry));
  }

  readonly #retry = (write: Write): void => {
    const { failedBy } = write;
    const { journal } = this.#around;
    if (this.#isClosed || !this.queue.has(write) || failedBy === 'lost') return;
    if (!failedBy) return journal.wake('retry', write.id);
    const refusedKey = failedBy.record.idempotencyKey;
    const renewal = journal.revise(failedBy.entry, ({ state, idempotencyKey }) =>
      // Another tab may have retried it first.
      state === 'failed' && idempotencyKey === refusedKey
        ? { ...UNTRIED, idempotencyKey: randomId() }
        : undefined,
    );
    this.sender.whileSaving(failedBy, renewal);
  };

  readonly #discard = (write: Write): void => {
    if (this.#isClosed || !this.queue.has(write) || write.isOver) return;
    const entries = this.queue.withDependants(write).map(({ entry }) => entry);
    this.#around.journal.discard(entries, 'discarded');
  };
}
