import { HeadwatersError, isThenable, startTimer } from '../../graph/index.js';
import { MAX_LENGTH } from '../snapshot/codec.js';
import type { KeyValueStorage } from '../shared/key-value-storage.js';

/** How long a storage may take to answer before that is reported. */
const PATIENCE = 5000;

/** One call to the storage. `done` gets its answer, however late. */
interface Job {
  readonly verb: 'read' | 'save' | 'erase';
  call(): unknown;
  done?(answer: unknown): void;
}

export interface SlotOwner {
  /** Takes the stored text. Throws if it cannot be read. */
  open(text: unknown): void;
  /** The text to store: `null` to store nothing, `undefined` if nothing has changed. Never throws. */
  capture(): string | null | undefined;
  saveFailed(): void;
  report(error: unknown): void;
}

/** One key of a storage. Its calls never overlap, and are synchronous for as long as the storage is. */
export class Slot {
  readonly #storage: KeyValueStorage;
  readonly #key: string;
  readonly #owner: SlotOwner;
  #jobs: Job[] = [];
  #state: 'idle' | 'busy' | 'overdue' = 'idle';
  /** Until the stored text has been read, a save would lose what only it has. */
  #hasRead = false;
  #wantsSave = false;
  #isClosed = false;
  /** A text that may be a newer release's or another program's. It is set aside, not overwritten. */
  #unreadable: string | undefined;
  #cancelTimer: (() => void) | undefined;
  readonly #waiters: (() => void)[] = [];

  constructor(storage: KeyValueStorage, key: string, owner: SlotOwner) {
    this.#storage = storage;
    this.#key = key;
    this.#owner = owner;
  }

  get isOverdue(): boolean {
    return this.#state === 'overdue';
  }

  get #asideKey(): string {
    return `${this.#key}.unreadable`;
  }

  /** Resolves without waiting for any save that follows. */
  read(): Promise<void> {
    return new Promise((resolve) => {
      this.#jobs.push({
        verb: 'read',
        call: () => this.#storage.getItem(this.#key),
        done: (text) => resolve(this.#open(text)),
      });
      void this.#run().then(resolve);
    });
  }

  save(): Promise<void> {
    this.#wantsSave = !this.#isClosed;
    if (this.#wantsSave && !this.#hasRead && this.#state === 'idle') void this.read();
    return this.#run();
  }

  erase(): void {
    this.#hasRead = true;
    this.#wantsSave = false;
    this.#unreadable = undefined;
    this.#jobs = [this.#key, this.#asideKey].map((key) => this.#write(key, null));
    void this.#run();
  }

  /** A save that is waiting for the storage is captured now, and still made. */
  close(): void {
    this.#planSave();
    this.#isClosed = true;
    this.#cancelTimer?.();
    this.#release();
  }

  #open(text: unknown): void {
    if (this.#hasRead || this.#isClosed) return;
    this.#hasRead = true;
    try {
      if (text !== null && text !== undefined) this.#owner.open(text);
    } catch (error) {
      if (typeof text === 'string' && text.length <= MAX_LENGTH) this.#unreadable = text;
      this.#owner.report(error);
    }
  }

  #write(key: string, text: string | null): Job {
    if (text === null) return { verb: 'erase', call: () => this.#storage.removeItem(key) };
    return { verb: 'save', call: () => this.#storage.setItem(key, text) };
  }

  #planSave(): void {
    const isDue = this.#wantsSave && this.#hasRead;
    this.#wantsSave = false;
    const text = isDue ? this.#owner.capture() : undefined;
    if (text === undefined) return;
    if (this.#unreadable) this.#jobs.push(this.#write(this.#asideKey, this.#unreadable));
    this.#unreadable = undefined;
    this.#jobs.push(this.#write(this.#key, text));
  }

  /** Resolves when there is no more work, or the storage has stopped answering. */
  #run(): Promise<void> {
    if (this.#state === 'overdue' || this.#isClosed) return Promise.resolve();
    const finished = new Promise<void>((resolve) => this.#waiters.push(resolve));
    if (this.#state === 'idle') void this.#work();
    return finished;
  }

  async #work(): Promise<void> {
    for (;;) {
      this.#state = 'busy';
      if (!this.#jobs.length) this.#planSave();
      const job = this.#jobs.shift();
      if (!job) break;
      try {
        const answer = job.call();
        if (isThenable(answer) && !this.#isClosed)
          this.#cancelTimer = startTimer(PATIENCE, () => this.#giveUp(job));
        const value = isThenable(answer) ? await answer : answer;
        job.done?.(value);
      } catch (error) {
        this.#fail(job, error);
      }
      this.#cancelTimer?.();
    }
    this.#state = 'idle';
    this.#release();
  }

  #giveUp(job: Job): void {
    this.#state = 'overdue';
    this.#fail(job, new Error(`no answer in ${PATIENCE / 1000} s`));
    this.#release();
  }

  #fail({ verb }: Job, cause: unknown): void {
    const reason = (cause as Error | undefined)?.message ?? String(cause);
    const message = `The storage could not ${verb} "${this.#key}": ${reason}. Check that it is allowed and has room.`;
    if (verb !== 'erase') this.#owner.saveFailed();
    this.#owner.report(new HeadwatersError('storage-failed', message, { cause }));
  }

  #release(): void {
    for (const resolve of this.#waiters.splice(0)) resolve();
  }
}
