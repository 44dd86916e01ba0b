import { Failure, HeadwatersError, isThenable, startTimer } from '../../graph/index.js';
import type { KeyValueStorage } from '../../persist/internal.js';
import { after, type Later } from './later.js';

/** For how many seconds a storage may answer none of its calls. */
const PATIENCE = 5;
/** It gets a second more for so many calls. IndexedDB answers all those of one transaction at its end. */
const CALLS_A_SECOND = 100;

type Verb = 'read' | 'save' | 'erase';

/** What a key holds. A `Failure` says nothing of that. */
export type Content = string | undefined | Failure;

/** A storage that never throws or hangs, and whose calls for one key take effect in order. */
export class GuardedStorage {
  readonly #storage: KeyValueStorage;
  readonly #report: (error: unknown) => void;
  /** The last write to each key, until the storage has really answered it. */
  readonly #writes = new Map<string, Promise<unknown>>();
  /** How to give up on each call that waits. */
  readonly #waiting = new Set<(cause: Error) => void>();
  /** What failed the last time, so that a lasting problem is reported once. */
  readonly #failing = new Set<Verb>();
  #silentSeconds = 0;
  #cancelTimer: (() => void) | undefined;

  constructor(storage: KeyValueStorage, report: (error: unknown) => void) {
    this.#storage = storage;
    this.#report = report;
  }

  get(key: string): Later<Content> {
    const answer = this.#call('read', key, () => this.#storage.getItem(key));
    return after(answer, (value) => (value ?? undefined) as Content);
  }

  set(key: string, text: string): Later<Failure | undefined> {
    return after(
      this.#call('save', key, () => this.#storage.setItem(key, text)),
      failureIn,
    );
  }

  remove(key: string): Later<Failure | undefined> {
    return after(
      this.#call('erase', key, () => this.#storage.removeItem(key)),
      failureIn,
    );
  }

  #call(verb: Verb, key: string, call: () => unknown): Later<unknown> {
    const succeed = (value: unknown): unknown => (this.#failing.delete(verb), value);
    const fail = (cause: unknown): Failure => this.#fail(verb, key, cause);
    try {
      const answer = this.#writes.get(key)?.then(call) ?? call();
      if (!isThenable(answer)) return succeed(answer);
      const promise = Promise.resolve(answer);
      if (verb !== 'read') this.#keepOrder(key, promise);
      return this.#patiently(promise).then(succeed, fail);
    } catch (cause) {
      return fail(cause);
    }
  }

  #keepOrder(key: string, write: Promise<unknown>): void {
    const forget = (): unknown => this.#writes.get(key) === ended && this.#writes.delete(key);
    const ended: Promise<unknown> = write.then(forget, forget);
    this.#writes.set(key, ended);
  }

  #patiently(answer: Promise<unknown>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#waiting.add(reject);
      void answer.then(resolve, reject).then(() => {
        this.#silentSeconds = 0;
        this.#waiting.delete(reject);
        if (!this.#waiting.size) this.#stopWatching();
      });
      this.#watch();
    });
  }

  /** Counts in ticks, so that a laptop's sleep is no silence. A storage that has gone silent gets one tick. */
  #watch(): void {
    this.#cancelTimer ??= startTimer(1000, () => {
      this.#stopWatching();
      if (++this.#silentSeconds < PATIENCE + Math.floor(this.#waiting.size / CALLS_A_SECOND))
        return this.#watch();
      for (const giveUp of this.#waiting) giveUp(new Error(`no answer in ${this.#silentSeconds} s`));
      this.#waiting.clear();
    });
  }

  #stopWatching(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
  }

  #fail(verb: Verb, key: string, cause: unknown): Failure {
    const reason = (cause as Error | undefined)?.message ?? String(cause);
    const error = new HeadwatersError(
      'storage-failed',
      `The outbox could not ${verb} "${key}": ${reason}. Check that the storage is allowed and has room.`,
      { cause },
    );
    if (!this.#failing.has(verb)) this.#report(error);
    this.#failing.add(verb);
    return new Failure(error);
  }
}

function failureIn(answer: unknown): Failure | undefined {
  return answer instanceof Failure ? answer : undefined;
}
