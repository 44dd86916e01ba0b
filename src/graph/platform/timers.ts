import { finalise, weakly, type Weak } from './weak.js';

/** `setTimeout` fires at once beyond this. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** What `setTimeout` gives in Node. Elsewhere it is a number, which has neither method. */
interface Handle {
  ref?(): unknown;
  unref?(): unknown;
}

/** A timer of any length that by default never keeps Node alive. Returns the function that cancels it. */
export function startTimer(
  delay: number,
  callback: () => void,
  onHandle: (handle: Handle) => unknown = (handle) => handle.unref?.(),
): () => void {
  let handle: ReturnType<typeof setTimeout>;
  const wait = (left: number): void => {
    const step = Math.min(left, LONGEST_DELAY);
    handle = setTimeout(left > step ? () => wait(left - step) : callback, step);
    onHandle(handle as Handle);
  };
  wait(delay);
  return () => clearTimeout(handle);
}

// Apart from its caller, so that the closure cannot capture the callback itself.
const callWeakly = (callback: Weak<() => void>) => (): void => callback.deref()?.();

/**
 * A timer that lasts only while someone keeps the function that cancels it, so that a pending
 * clean-up does not keep a dropped container in memory.
 */
export function startWeakTimer(delay: number, callback: () => void): () => void {
  return finalise(callback, startTimer(delay, callWeakly(weakly(callback))));
}

/** The waits before retries. They keep Node alive only while someone awaits a result. */
export class RetryTimers {
  readonly #handles = new Map<() => void, Handle>();
  #waiters = 0;

  /** Returns the function that cancels the timer, which must be called even if it has fired. */
  start(delay: number, callback: () => void): () => void {
    const cancel = startTimer(delay, callback, (handle) => {
      this.#handles.set(callback, handle);
      this.#review(handle);
    });
    return () => {
      this.#handles.delete(callback);
      cancel();
    };
  }

  /** Someone starts (1) or stops (-1) awaiting. */
  countWaiter(change: 1 | -1): void {
    const wasAwaited = !!this.#waiters;
    this.#waiters += change;
    if (!wasAwaited || !this.#waiters) this.#handles.forEach((handle) => this.#review(handle));
  }

  #review(handle: Handle): void {
    handle[this.#waiters ? 'ref' : 'unref']?.();
  }
}

/** Waits without a timer, which a test may have faked or a browser throttled. */
export async function microtasks(count: number): Promise<void> {
  while (count--) await 0;
}
