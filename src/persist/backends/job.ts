import type { Work } from '../shared/work.js';

/** Ends the work of a job that is no longer wanted. It is not a failure. */
export const CANCELLED: unique symbol = Symbol();

type Step<T> = ReturnType<Work<T>['next']>;

/** One read, save or erasure that is under way. */
export class Job {
  isCancelled = false;
  /** The page may be about to go, so the job waits for no lock. */
  isUrgent = false;
  hasWaited = false;
  onHurry: (() => void) | undefined;
  /** How long it has held the main thread, in ms. */
  cost = 0;

  constructor(
    /** It starts just as the storage has answered the job before it. */
    readonly followsAnswer: boolean,
    /** Called each time that it starts to wait. */
    readonly onWait: () => void,
  ) {}

  hurry(): void {
    this.isUrgent = true;
    this.onHurry?.();
  }

  /** Does the work within the call for as long as it waits for nothing. */
  run<T>(work: Work<T>): T | Promise<T> {
    const step = this.#advance(work, () => work.next());
    return step.done ? step.value : this.#resume(work, step);
  }

  async #resume<T>(work: Work<T>, step: Step<T>): Promise<T> {
    while (!step.done) {
      let resume: () => Step<T>;
      try {
        this.hasWaited = true;
        this.onWait();
        const answer = await step.value;
        resume = () => work.next(answer);
      } catch (error) {
        resume = () => work.throw(error);
      }
      step = this.#advance(work, this.isCancelled ? () => work.throw(CANCELLED) : resume);
    }
    return step.value;
  }

  /** Goes on until the work ends or waits. */
  #advance<T>(work: Work<T>, resume: () => Step<T>): Step<T> {
    const start = Date.now();
    const { cost } = this;
    try {
      let step = resume();
      while (!step.done && !step.value) step = work.next();
      return step;
    } finally {
      // Not `+=`, which would count twice the work that this work has run.
      this.cost = cost + Date.now() - start;
    }
  }
}
