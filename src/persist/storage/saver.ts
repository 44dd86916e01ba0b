import { HeadwatersError } from '../../graph/index.js';
import type { Backend } from '../backends/backend.js';
import type { Job } from '../backends/job.js';
import { saveMakingRoom } from '../backends/room.js';
import type { Changes } from '../records/changes.js';
import type { Limits } from '../records/eviction.js';
import type { LatestData } from '../records/latest-data.js';
import { finish, inSlices, nextTask, wait, type Work } from '../shared/work.js';
import { Queue, type QueueOwner, type Task } from './queue.js';

export interface SaverOwner {
  readonly key: string;
  readonly backend: Backend;
  readonly latest: LatestData;
  readonly limits: Limits;
  /** The first read has ended, or has been given up for now. */
  readEnded(outcome: 'answered' | 'answered later' | 'failed'): void;
  /** Adds what has changed to `latest.pending`. */
  capture(): Work;
  saved(changes: Changes): Work;
  /** Another tab has been reset. */
  outdated(): void;
  report(error: unknown): void;
}

/** Decides the order of reads, saves and erasures, and what follows when one fails. */
export class Saver implements QueueOwner {
  readonly queue: Queue = new Queue(this);
  /** Counts the times that something was not saved. */
  failures = 0;
  /** The last job that had something to save. */
  lastSave: Job | undefined;
  readonly #owner: SaverOwner;
  #tasks: Task[] = [];
  /** Until the storage has been read, an initial value would take the place of a saved one. */
  #hasRead = false;
  #wantsSave = false;
  #isUrgent = false;
  /** Nothing is saved until this tab is reset too. */
  #isOutdated = false;
  /** The reset that the storage has not taken yet. */
  #unerased: { readonly relayedAt: number | undefined } | undefined;
  /** The changes that the save under way has taken. */
  #saving: Changes | undefined;
  /** The changes that `saveAtOnce` has stored, and the backend has not read back. */
  #handedOver: Changes[] = [];

  constructor(owner: SaverOwner) {
    this.#owner = owner;
  }

  /** Whether a save has been asked for, and may not have taken all the changes yet. */
  get isSaveDue(): boolean {
    return this.#wantsSave || this.queue.current?.task.verb === 'save';
  }

  read(): void {
    this.#tasks.push(this.#reading());
    void this.queue.run();
  }

  save(): Promise<void> {
    this.#wantsSave = true;
    return this.queue.run();
  }

  /** Saves as much as it can within the call: the page may have no later turn. */
  saveAtOnce(): void {
    const { backend, latest } = this.#owner;
    const { current } = this.queue;
    if (!backend.canSaveAtOnce || this.#isOutdated) {
      this.#isUrgent = true;
      current?.job.hurry();
      return void this.save();
    }
    if (current?.task.verb === 'save') {
      if (this.#saving) backend.interrupt!();
      else current.job.isCancelled = true;
      if (current.job.isCancelled) this.#putBack();
    }
    finish(this.#owner.capture());
    if (latest.pending.isEmpty) return;
    const changes = latest.take();
    const isTaken = backend.saveAtOnce!(changes);
    this.#tasks.push({ verb: 'write', work: () => this.#awaitHandOver(changes, isTaken) });
    void this.queue.run();
  }

  /** `relayedAt` is the time of the other tab's reset that this one follows. */
  erase(relayedAt: number | undefined): void {
    if (this.queue.current) this.queue.current.job.isCancelled = true;
    this.#hasRead = true;
    this.#wantsSave = this.#isOutdated = false;
    this.#saving = undefined;
    this.#handedOver = [];
    // An erasure of this tab's own that is still waiting must not become a milder one.
    this.#tasks = [
      this.#erasing(this.#unerased && this.#unerased.relayedAt === undefined ? undefined : relayedAt),
    ];
    void this.queue.run();
  }

  next(): Task | undefined {
    const task = this.#tasks.shift();
    if (task || !this.#wantsSave) return task;
    if (this.#unerased) return this.#erasing(this.#unerased.relayedAt);
    if (!this.#hasRead) return this.#reading();
    this.#wantsSave = false;
    return { verb: 'save', work: (job) => this.#save(job) };
  }

  failed({ verb }: Task, cause: unknown, isLate: boolean): void {
    if (verb !== 'save' && !isLate) this.#wantsSave = false;
    this.#fail(`${verb} "${this.#owner.key}"`, cause);
    if (verb === 'read') this.#owner.readEnded('failed');
  }

  #reading(): Task {
    return { verb: 'read', work: (job) => this.#read(job) };
  }

  *#read(job: Job): Work {
    yield* this.#owner.backend.read(job);
    this.#hasRead = true;
    this.#owner.readEnded(job.hasWaited ? 'answered later' : 'answered');
  }

  #erasing(relayedAt: number | undefined): Task {
    const reset = (this.#unerased = { relayedAt });
    const rest = this.#owner.backend.erase(relayedAt);
    return { verb: 'erase', work: (job) => this.#erase(rest(job), reset) };
  }

  *#erase(work: Work, reset: object): Work {
    yield* work;
    if (this.#unerased === reset) this.#unerased = undefined;
  }

  *#awaitHandOver(changes: Changes, isTaken: Promise<boolean>): Work {
    if (yield* wait(isTaken)) return void this.#handedOver.push(changes);
    this.#owner.latest.putBack(changes);
    this.#wantsSave = true;
  }

  *#save(job: Job): Work {
    const owner = this.#owner;
    const { backend, latest } = owner;
    const paced = (work: Work): Work => (backend.isIncremental ? inSlices(work, nextTask) : work);
    if (this.#isUrgent) job.hurry();
    this.#isUrgent = false;
    yield* job.isUrgent ? owner.capture() : paced(owner.capture());
    const handedOver = [...this.#handedOver];
    if (this.#isOutdated || (latest.pending.isEmpty && !backend.needsTidying && !handedOver.length)) return;
    this.lastSave = job;
    const changes = (this.#saving = latest.take());
    try {
      const outcome = yield* saveMakingRoom(backend, job, changes, owner.limits);
      if (outcome.isOutdated) this.#isOutdated = true;
      else {
        this.#saving = undefined;
        for (const each of [...handedOver, changes]) latest.drop(each);
        this.#handedOver.splice(0, handedOver.length);
        for (const name of outcome.skipped) this.#fail(`save ${name}`, outcome.cause);
      }
    } finally {
      if (this.#saving === changes) this.#putBack();
    }
    if (this.#isOutdated) owner.outdated();
    else yield* paced(owner.saved(changes));
  }

  #putBack(): void {
    if (this.#saving) this.#owner.latest.putBack(this.#saving);
    this.#saving = undefined;
  }

  #fail(action: string, cause: unknown): void {
    const reason = (cause as Error | undefined)?.message || String(cause);
    const message = `The storage could not ${action}: ${reason}. Check that it is allowed and has room.`;
    this.failures++;
    this.#owner.report(new HeadwatersError('storage-failed', message, { cause }));
  }
}
