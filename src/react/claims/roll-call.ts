// React never says that it has dropped a render, and no length of time shows it: a device may be slow, and
// timers throttled or faked. So React is asked. A roll call wakes what is suspended, waits until React
// is idle, and frees what no render has claimed again. The timer decides only when to ask.
import { startWeakTimer, type Scheduler } from '../../graph/index.js';
import type { Attempt } from './attempt.js';

const INTERVAL = 10_000;
/** Calls cause renders, so in a row they come ever more rarely, and end. */
const STEADY_CALLS = 3;
const MOST_IN_A_ROW = 15;
/** For an attempt that may be waiting on someone else's promise, where React cannot be made to retry. */
const MOST_SILENCE = 300_000;
/** The first may find React still rendering the failed tree. The second finds it in its boundary. */
const CALLS_PER_FAILURE = 2;

/** An outermost `ProviderScope` that has committed, through which React can be asked. */
export interface Responder {
  /** Whether asking retries every suspended tree, whatever it waits for. */
  readonly isThorough: boolean;
  ask(answer: () => void): void;
}

/** What a roll call needs of `Claims`. */
interface Ledger {
  readonly attempts: ReadonlySet<Attempt>;
  readonly isOnServer: boolean;
  readonly isKept: boolean;
  has(subject: object): boolean;
  close(): void;
  drop(attempt: Attempt, subjects?: Iterable<object>): void;
}

interface Call {
  readonly unanswered: Set<Responder>;
  /** The attempts from before it, and those of them that it can reach. */
  readonly attempts: readonly Attempt[];
  readonly asked: readonly Attempt[];
  /** How long its timer waited. A call for failures has none. */
  readonly waited: number;
}

export class RollCall {
  /** Whether an outermost scope has rendered since the last one committed. */
  isResponderComing = false;
  readonly #claims: Ledger;
  readonly #scheduler: Scheduler;
  readonly #responders = new Set<Responder>();
  readonly #failures = new Set<object>();
  #callsLeft = 0;
  /** How many calls the timer has made since a load ended, or since nothing was claimed. */
  #callsInARow = 0;
  #call: Call | undefined;
  #cancelTimer: (() => void) | undefined;

  constructor(claims: Ledger, scheduler: Scheduler) {
    this.#claims = claims;
    this.#scheduler = scheduler;
  }

  get hasResponder(): boolean {
    return this.#responders.size > 0;
  }

  join(responder: Responder): void {
    if (this.#responders.has(responder)) return;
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
    if (this.#callsInARow >= MOST_IN_A_ROW) return;
    const wait = INTERVAL * 2 ** Math.max(this.#callsInARow - STEADY_CALLS, 0);
    this.#cancelTimer = startWeakTimer(wait, () => {
      this.#cancelTimer = undefined;
      // A test's fake timer can fire in the middle of a render.
      void Promise.resolve().then(() => this.#callForDropped(wait));
    });
  }

  cancel(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    this.#callsInARow = 0;
  }

  loadEnded(): void {
    if (this.#callsInARow) this.cancel();
    this.#callsLeft = CALLS_PER_FAILURE;
    this.schedule();
  }

  /**
   * A render has thrown the subject's error. React renders a failed tree again, which must find the same
   * error; a boundary that is reset must not. So the claim ends as soon as React has done.
   */
  failed(subject: object): void {
    this.#failures.add(subject);
    if (this.#call?.waited === 0) return;
    this.#callsLeft = CALLS_PER_FAILURE;
    void Promise.resolve().then(() => this.#callForFailures());
  }

  get #isThorough(): boolean {
    return !this.isResponderComing && [...this.#responders].every(({ isThorough }) => isThorough);
  }

  get #hasClaims(): boolean {
    return [...this.#claims.attempts].some(({ subjects }) => subjects.size);
  }

  #callForDropped(waited: number): void {
    if (this.#call) return;
    if (!this.hasResponder) return this.#freeOnServer();
    if (![...this.#claims.attempts].some(({ canAnswer }) => canAnswer)) return;
    this.#callsInARow++;
    this.#start(waited);
  }

  #callForFailures(): void {
    for (const subject of this.#failures) if (!this.#claims.has(subject)) this.#failures.delete(subject);
    if (this.#call || !this.#failures.size || !this.#callsLeft) return;
    this.#callsLeft--;
    this.#start(0);
  }

  /** A server retries a component as soon as its promise settles, so one that stays away for long has ended. */
  #freeOnServer(): void {
    if (!this.#claims.isOnServer) return;
    const attempts = [...this.#claims.attempts].filter(({ waits }) => !waits.size);
    for (const attempt of attempts) if ((attempt.silence += INTERVAL) > INTERVAL) this.#claims.drop(attempt);
    if (attempts.length) this.schedule();
  }

  #start(waited: number): void {
    this.#claims.close();
    const attempts = [...this.#claims.attempts];
    // With no scope to ask, only failures go: nothing would tell of their boundary's commit.
    const asked = this.hasResponder ? attempts.filter(({ canAnswer }) => canAnswer) : [];
    const call = (this.#call = { unanswered: new Set(this.#responders), attempts, asked, waited });
    if (!this.hasResponder) return this.#finish(call);
    // Not both ways at once: React can then retry two boundaries in turn without end.
    if (!this.#isThorough) for (const attempt of attempts) attempt.wake();
    for (const responder of this.#responders)
      responder.ask(() => call === this.#call && this.#answer(responder));
  }

  #answer(responder: Responder): void {
    if (this.#call?.unanswered.delete(responder) && !this.#call.unanswered.size) this.#finish(this.#call);
  }

  /** What React still wants has been claimed again, in a later attempt. */
  #finish({ attempts, asked, waited }: Call): void {
    const claims = this.#claims;
    const isThorough = this.#isThorough;
    claims.close();
    for (const attempt of attempts) claims.drop(attempt, this.#failures);
    for (const attempt of asked) {
      const wasHeard = isThorough || attempt.waitCount > 0 || attempt.isSuperseded;
      if (wasHeard || (attempt.silence += waited) >= MOST_SILENCE) claims.drop(attempt);
    }
    this.#call = undefined;
    // What is freed goes now, not when a timer fires.
    this.#scheduler.endTick();
    this.#callForFailures();
    this.schedule();
  }
}
