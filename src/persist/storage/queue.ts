import { isThenable, startTimer } from '../../graph/index.js';
import { CANCELLED, Job } from '../backends/job.js';
import type { Work } from '../shared/work.js';

/** How long a storage may take to answer before that is reported. */
const PATIENCE = 5000;

export interface Task {
  /** A `write` only waits for what the storage has been given already. */
  readonly verb: 'read' | 'save' | 'write' | 'erase';
  work(job: Job): Work;
}

export interface QueueOwner {
  /** What to do now that the storage is free. */
  next(): Task | undefined;
  /** The task has thrown or, if it `isLate`, has had no answer so far. */
  failed(task: Task, cause: unknown, isLate: boolean): void;
}

/** Gives a storage one task at a time, and synchronously for as long as the storage is. */
export class Queue {
  current: { readonly task: Task; readonly job: Job } | undefined;
  /** The storage has stopped answering. */
  isOverdue = false;
  readonly #owner: QueueOwner;
  #isRunning = false;
  #isClosed = false;
  #cancelTimer: (() => void) | undefined;
  readonly #waiters: (() => void)[] = [];

  constructor(owner: QueueOwner) {
    this.#owner = owner;
  }

  get isIdle(): boolean {
    return !this.#isRunning;
  }

  /** Resolves when there is no more work, or the storage has stopped answering. */
  run(): Promise<void> {
    const finished = new Promise<void>((resolve) => this.#waiters.push(resolve));
    if (this.isOverdue) this.#release();
    if (!this.#isRunning) void this.#work();
    return finished;
  }

  /** The work goes on, but with no timer, which would keep a process alive. */
  close(): void {
    this.#isClosed = true;
    this.#cancelTimer?.();
    this.#release();
  }

  async #work(): Promise<void> {
    this.#isRunning = true;
    for (let task, followsAnswer = false; (task = this.#owner.next());) {
      const started = task;
      const job: Job = new Job(followsAnswer, () => this.#watch(started));
      this.current = { task, job };
      try {
        const result = job.run(task.work(job));
        if (isThenable(result)) await result;
        followsAnswer = job.hasWaited;
      } catch (error) {
        if (error !== CANCELLED && !job.isCancelled) this.#owner.failed(task, error, false);
      }
      this.#cancelTimer?.();
      this.current = undefined;
      this.isOverdue = false;
    }
    this.#isRunning = false;
    this.#release();
  }

  #watch(task: Task): void {
    this.#cancelTimer?.();
    if (this.#isClosed || this.isOverdue) return;
    this.#cancelTimer = startTimer(PATIENCE, () => {
      this.isOverdue = true;
      this.#owner.failed(task, new Error(`no answer in ${PATIENCE / 1000} s`), true);
      this.#release();
    });
  }

  #release(): void {
    for (const resolve of this.#waiters.splice(0)) resolve();
  }
}
