import { microtasks } from '../platform/timers.js';
import type { Scheduler } from '../scheduling/scheduler.js';

/** From this many restless loads in a row, each is tested. */
const SUSPICIOUS = 100;
const MAX_LOADS = 500;
/** How many answers in one tick may have a listener start the next load. */
const MAX_ECHOES = 1000;

/** In microtasks. Each test holds its load this much longer, so that no writer outside keeps in step. */
const HOLD_STEP = 4;
/** In microtasks: how long a tested load has to supersede itself. Its answer waits meanwhile. */
const TRIAL = 1000;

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
  #echoes = 0;
  #isHolding = false;

  /** Counts a load that is about to start, and says what to do with it. */
  judge(): 'start' | 'test' | 'refuse' {
    if (this.#isHolding) this.acquit();
    this.#isHolding = false;
    this.trial = undefined;
    if (++this.#loads < MAX_LOADS && this.#echoes < MAX_ECHOES)
      return this.#loads < SUSPICIOUS ? 'start' : 'test';
    this.#loads = this.#echoes = 0;
    return 'refuse';
  }

  async test(build: { readonly mounted: boolean }, start: () => void): Promise<void> {
    this.#isHolding = true;
    await microtasks(this.#loads * HOLD_STEP);
    if (!build.mounted) return;
    this.#isHolding = false;
    this.trial = microtasks(TRIAL).then(() => void (build.mounted && this.acquit()));
    start();
  }

  /** A load has ended without causing another. */
  acquit(): void {
    this.#loads = 0;
  }

  /** Those who heard of an answer have asked for another load. */
  echo(scheduler: Pick<Scheduler, 'atTickEnd'>): void {
    if (!this.#echoes++) scheduler.atTickEnd(() => (this.#echoes = 0));
  }
}
