// Long work is written as a generator, so that one piece of code can run at once or in slices.
import { isThenable } from '../../graph/index.js';

/** A bare `yield` is a place where the work may pause. A promise is yielded through `wait`. */
export type Work<T = void> = Generator<PromiseLike<unknown> | void, T, unknown>;

/** How long work holds the main thread before it pauses, in ms. */
const SLICE = 10;

/** `await` that stays synchronous when it can, as `localStorage` must while a page closes. */
export function* wait<T>(answer: T | PromiseLike<T>): Work<T> {
  return (isThenable(answer) ? yield answer : answer) as T;
}

/** Does work that waits for nothing, without a pause. */
export function finish<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** The same work, waiting for `pause` after each slice of time. */
export function* inSlices<T>(work: Work<T>, pause: () => PromiseLike<unknown>): Work<T> {
  let end = performance.now() + SLICE;
  let step = work.next();
  while (!step.done) {
    const awaited = step.value ?? (performance.now() > end ? pause() : undefined);
    if (!awaited) {
      step = work.next();
      continue;
    }
    let resume: () => typeof step;
    try {
      const answer = yield awaited;
      resume = () => work.next(answer);
    } catch (error) {
      // At a mere pause, the work would take it for a fault of the data in hand.
      if (!step.value) {
        work.return(undefined as T);
        throw error;
      }
      resume = () => work.throw(error);
    }
    end = performance.now() + SLICE;
    step = resume();
  }
  return step.value;
}

/** Lets the page handle other events. A timer would be held back in a hidden tab. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}
