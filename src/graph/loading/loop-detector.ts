import { microtasks } from '../platform/timers.js';

/** From this many restless loads in a row, each is tested. */
const SUSPICIOUS = 100;
const MAX_LOADS = 500;

/** In microtasks: how long a tested load waits to start, and how long its answer then waits to show. */
const BEFORE_START = 300;
const AFTER_START = 100;

/**
 * Finds the provider whose loads cause each other without end, and so leave the page no turn. A count
 * cannot tell that from an app that changes a dependency a thousand times, and the write cannot be traced
 * across an `await`. So a suspect's load is held back. If it is superseded even so, the cause is
 * outside; if only once it has started, the cause is the load itself.
 */
export class LoopDetector {
  /** While a load is tested, its answer waits for this, so that whoever awaits it cannot be the cause. */
  trial: Promise<void> | undefined;
  #loads = 0;
  #isHolding = false;

  /** Counts a load that is about to start, and says what to do with it. */
  judge(): 'start' | 'test' | 'refuse' {
    if (this.#isHolding) this.acquit();
    this.#isHolding = false;
    this.trial = undefined;
    if (++this.#loads < SUSPICIOUS) return 'start';
    if (this.#loads < MAX_LOADS) return 'test';
    this.acquit();
    return 'refuse';
  }

  async test(build: { readonly mounted: boolean }, start: () => void): Promise<void> {
    this.#isHolding = true;
    await microtasks(BEFORE_START);
    if (!build.mounted) return;
    this.#isHolding = false;
    this.trial = microtasks(AFTER_START).then(() => void (build.mounted && this.acquit()));
    start();
  }

  /** A load has ended without causing another. */
  acquit(): void {
    this.#loads = 0;
  }
}
