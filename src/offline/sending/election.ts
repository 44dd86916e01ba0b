import type { Locks, Release } from '../platform/locks.js';

export interface Candidate {
  /** Catches up with what the last sender left. */
  prepare(): Promise<void>;
  elected(): void;
}

/** One tab at a time sends an account's writes: the one that holds its lock. */
export class Election {
  isLeader = false;
  decided: Promise<void> = Promise.resolve();
  readonly #locks: Locks;
  readonly #name: string;
  readonly #candidate: Candidate;
  #candidacy: AbortController | undefined;
  #release: Release | undefined;

  constructor(locks: Locks, name: string, candidate: Candidate) {
    this.#locks = locks;
    this.#name = name;
    this.#candidate = candidate;
  }

  get hasJoined(): boolean {
    return !!this.#candidacy;
  }

  join(): void {
    const { signal } = (this.#candidacy = new AbortController());
    this.decided = new Promise((end) => void this.#stand(signal, end));
  }

  leave(): void {
    this.#candidacy?.abort();
    this.#release?.();
    this.#candidacy = this.#release = undefined;
    this.isLeader = false;
  }

  async #stand(signal: AbortSignal, end: () => void): Promise<void> {
    // A wait for another tab is no work under way, so the lock is first asked for without one.
    let release = await this.#locks.acquire(this.#name, { ifAvailable: true });
    if (!release) end();
    if (!signal.aborted) release ??= await this.#locks.acquire(this.#name, { signal });
    if (signal.aborted) release?.();
    else {
      this.#release = release;
      await this.#candidate.prepare();
    }
    if (!signal.aborted) {
      this.isLeader = true;
      this.#candidate.elected();
    }
    end();
  }
}
