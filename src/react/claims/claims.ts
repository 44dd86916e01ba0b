// A render starts loads, but may listen only once it has committed. Until then it claims what it needs.
// A claim ends when a commit takes it over, or when a roll call shows that React has dropped the render.
import type { Scope, Service } from '../../graph/index.js';
import { Attempt, type Wake } from './attempt.js';
import { RollCall } from './roll-call.js';

/** The claims on the providers and the children of one root container. */
export class Claims implements Service {
  readonly attempts = new Set<Attempt>();
  readonly rollCall: RollCall;
  /** On the server no commit comes, so only what suspends is claimed for longer than its render. */
  isOnServer = false;
  /** On the server, whether claims are kept for the rest of a page that streams. */
  isKept = false;
  readonly #releases = new Map<object, () => void>();
  #open: Attempt | undefined;

  static of(scope: Scope): Claims {
    return scope.root.service(Claims);
  }

  constructor(scope: Scope) {
    this.rollCall = new RollCall(this, scope.scheduler);
  }

  get subjects(): object[] {
    return [...this.#releases.keys()];
  }

  /** The attempt that the current render is part of. */
  get current(): Attempt {
    if (this.#open) return this.#open;
    const attempt = (this.#open = new Attempt());
    this.attempts.add(attempt);
    if (this.isOnServer) void Promise.resolve().then(() => this.#endServerRender(attempt));
    return attempt;
  }

  has(subject: object): boolean {
    return this.#releases.has(subject);
  }

  /** `acquire` is called for a new claim only, and gives the function that lets go. */
  claim(subject: object, acquire: () => () => void): void {
    if (!this.has(subject)) this.#releases.set(subject, acquire());
    this.current.subjects.add(subject);
    this.rollCall.schedule();
  }

  /** Says that the current render suspends on a promise or, without `wake`, that it may. */
  wait(promise: Promise<unknown>, wake?: Wake): void {
    const attempt = this.current;
    const settled = (): void => {
      if (!attempt.waits.delete(promise)) return;
      attempt.hasWoken = true;
      attempt.silence = 0;
      if (attempt === this.#open) this.close();
      this.rollCall.loadEnded();
    };
    if (!attempt.waits.has(promise)) promise.then(settled, settled);
    attempt.waits.set(promise, wake);
    attempt.waitCount++;
  }

  /** Has later renders start another attempt. */
  close(): void {
    const attempt = this.#open;
    if (!attempt) return;
    this.#open = undefined;
    attempt.isOpen = false;
    if (!attempt.subjects.size) this.drop(attempt);
  }

  /** Called at every commit. */
  committed(): void {
    if (!this.#open) return;
    this.close();
    // Not now, in the middle of the commit, where a provider's callbacks could cause no update.
    for (const attempt of this.attempts) {
      if (attempt.served.size && !attempt.isSuspended)
        void Promise.resolve().then(() => this.drop(attempt, attempt.served));
    }
  }

  /** Says that a component that has committed now keeps the subject. */
  serve(subject: object): void {
    for (const attempt of this.attempts) {
      if (!attempt.subjects.has(subject)) continue;
      if (attempt.isSuspended) attempt.served.add(subject);
      else this.drop(attempt, [subject]);
    }
  }

  /** Ends a claim, whoever made it. */
  release(subject: object): void {
    for (const attempt of this.attempts) this.drop(attempt, [subject]);
  }

  /** Ends an attempt's claims, by default all. What another attempt has claimed too stays. */
  drop(attempt: Attempt, subjects: Iterable<object> = attempt.subjects): void {
    for (const subject of subjects) {
      attempt.served.delete(subject);
      if (!attempt.subjects.delete(subject)) continue;
      if ([...this.attempts].some((other) => other.subjects.has(subject))) continue;
      const release = this.#releases.get(subject);
      this.#releases.delete(subject);
      release?.();
    }
    if (!attempt.subjects.size && !attempt.isOpen) this.attempts.delete(attempt);
    if (!this.#releases.size) this.rollCall.cancel();
  }

  clear(isDisposing: boolean): void {
    if (isDisposing) for (const attempt of this.attempts) this.drop(attempt);
  }

  #endServerRender(attempt: Attempt): void {
    if (attempt === this.#open) this.close();
    if (!attempt.waitCount && !this.isKept) this.drop(attempt);
  }
}
