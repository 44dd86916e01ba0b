// React never says that it has dropped a render, and no length of time shows it: a device may be slow, and
// timers throttled or faked. So React is asked. A roll call wakes what is suspended, waits until React
// is idle, and frees what no render has claimed again. The timer decides only when to ask.
import { startWeakTimer, type Scheduler } from '../../graph/index.js';
import type { Attempt } from './attempt.js';

const INTERVAL = 10_000;
/** For an attempt that may be suspended on someone else's promise, where React cannot be made to retry. */
const MOST_MISSED = 30;
/** The first may find React still rendering the failed tree. The second finds it in its boundary. */
const CALLS_PER_FAILURE = 2;

/** An outermost `ProviderScope` that has committed, through which React can be asked. */
export interface Responder {
  /** Whether asking retries every suspended tree, whatever it waits for. */
  readonly isThorough: boolean;
  ask(answer: () => void): void;
}

interface Ledger {
  readonly attempts: ReadonlySet<Attempt>;
  readonly isOnServer: boolean;
  readonly isKept: boolean;
  has(subject: object): boolean;
  close(): void;
  drop(attempt: Attempt, subjects?: Iterable<object>): void;
}

export class RollCall {
  /** Whether an outermost scope has rendered since the last one committed. */
  isResponderComing = false;
  readonly #claims: Ledger;
  readonly #scheduler: Scheduler;
  readonly #responders = new Set<Responder>();
  readonly #failures = new Set<object>();
  #callsLeft = 0;
  #call: { unanswered: Set<Responder>; isForFailures: boolean; free(): void } | undefined;
  #cancelTimer: (() => void) | undefined;

  constructor(claims: Ledger, scheduler: Scheduler) {
    this.#claims = claims;
    this.#scheduler = scheduler;
  }

  get hasResponder(): boolean {
    return this.#responders.size > 0;
  }

  join(responder: Responder): void {
    this.#responders.add(responder);
    this.isResponderComing = false;
    this.schedule();
  }

  leave(responder: Responder): void {
    this.#responders.delete(responder);
    // With the last tree, all of its renders have gone.
    if (!this.hasResponder && !this.isResponderComing)
      for (const attempt of this.#claims.attempts) this.#claims.drop(attempt);
    this.#answer(responder);
  }

  schedule(): void {
    if (this.#cancelTimer || this.#call || this.#claims.isKept || !this.#hasClaims) return;
    this.#cancelTimer = startWeakTimer(INTERVAL, () => {
      this.#cancelTimer = undefined;
      // A test's fake timer can fire in the middle of a render.
      void Promise.resolve().then(() => this.#callForDropped());
    });
  }

  cancel(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
  }

  loadEnded(): void {
    this.#callsLeft = CALLS_PER_FAILURE;
    this.schedule();
  }

  /**
   * A render has thrown the subject's error. React renders a failed tree again, which must find the same
   * error; a boundary that is reset must not. So the claim ends as soon as React has done.
   */
  failed(subject: object): void {
    if (!this.#claims.has(subject) || this.#claims.isOnServer) return;
    this.#failures.add(subject);
    if (this.#call?.isForFailures) return;
    this.#callsLeft = CALLS_PER_FAILURE;
    void Promise.resolve().then(() => this.#callForFailures());
  }

  get #hasClaims(): boolean {
    return [...this.#claims.attempts].some(({ subjects }) => subjects.size);
  }

  #callForDropped(): void {
    const claims = this.#claims;
    if (this.#call) return;
    if (!this.hasResponder) return claims.isOnServer ? this.#freeOnServer() : undefined;
    const attempts = [...claims.attempts].filter(({ canAnswer }) => canAnswer);
    if (!attempts.length) return;
    const isThorough = [...this.#responders].every((responder) => responder.isThorough);
    this.#start(false, () => {
      for (const attempt of attempts) {
        const isDropped = isThorough || attempt.waitCount > 0 || attempt.isSuperseded;
        if (isDropped || ++attempt.missedRollCalls >= MOST_MISSED) claims.drop(attempt);
      }
    });
  }

  #callForFailures(): void {
    const claims = this.#claims;
    for (const subject of this.#failures) if (!claims.has(subject)) this.#failures.delete(subject);
    if (this.#call || !this.#failures.size || !this.#callsLeft) return;
    this.#callsLeft--;
    const attempts = [...claims.attempts];
    this.#start(true, () => attempts.forEach((attempt) => claims.drop(attempt, this.#failures)));
  }

  /** A server retries a component as soon as its promise settles, so one that stays away for long has ended. */
  #freeOnServer(): void {
    const attempts = [...this.#claims.attempts].filter(({ waits }) => !waits.size);
    for (const attempt of attempts) if (attempt.missedRollCalls++) this.#claims.drop(attempt);
    if (attempts.length) this.schedule();
  }

  #start(isForFailures: boolean, free: () => void): void {
    const call = (this.#call = { unanswered: new Set(this.#responders), isForFailures, free });
    this.#claims.close();
    if (!this.hasResponder) return this.#finish();
    for (const attempt of this.#claims.attempts) attempt.wake();
    for (const responder of this.#responders)
      responder.ask(() => call === this.#call && this.#answer(responder));
  }

  #answer(responder: Responder): void {
    if (this.#call?.unanswered.delete(responder) && !this.#call.unanswered.size) this.#finish();
  }

  #finish(): void {
    this.#claims.close();
    this.#call?.free();
    this.#call = undefined;
    // What is freed goes now, not when a timer fires.
    this.#scheduler.endTick();
    this.#callForFailures();
    this.schedule();
  }
}
