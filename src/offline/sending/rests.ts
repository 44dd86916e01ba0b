import { startTimer } from '../../graph/index.js';
import type { Write } from '../queue/write.js';
import { backoff, timeLeft } from './verdict.js';

/** The writes that wait before their next attempt. A backoff may be cut short; the server's `Retry-After` not. */
export class Rests {
  readonly #onEnd: (write: Write) => void;
  readonly #timers = new Map<Write, { cancel(): void; isBackoff: boolean }>();
  /** Each `Retry-After` is waited for once, whatever the clock says afterwards. */
  readonly #honoured = new WeakSet<object>();

  constructor(onEnd: (write: Write) => void) {
    this.#onEnd = onEnd;
  }

  backOff(write: Write): void {
    this.#start(write, backoff(write.record.attempts, this.#timers.size), true);
  }

  /** Gives whether the write must first wait as the server has asked. */
  honourRetryAfter(write: Write): boolean {
    const { retryAfter } = write.record;
    const delay = retryAfter && !this.#honoured.has(retryAfter) ? timeLeft(retryAfter) : 0;
    if (delay <= 0) return false;
    this.#start(write, delay, false, () => this.#honoured.add(retryAfter!));
    return true;
  }

  /** Ends the backoff of one write, or of all. */
  skipBackoffs(id?: string): void {
    for (const [write, { isBackoff }] of [...this.#timers])
      if (isBackoff && (id ?? write.id) === write.id) this.#end(write);
  }

  forget(write: Write): void {
    this.#timers.get(write)?.cancel();
    this.#timers.delete(write);
    write.isResting = false;
  }

  clear(): void {
    for (const write of this.#timers.keys()) this.forget(write);
  }

  #start(write: Write, delay: number, isBackoff: boolean, onTime?: () => void): void {
    const cancel = startTimer(delay, () => {
      onTime?.();
      this.#end(write);
    });
    this.#timers.set(write, { cancel, isBackoff });
    write.isResting = true;
  }

  #end(write: Write): void {
    this.forget(write);
    this.#onEnd(write);
  }
}
