import { startWeakTimer } from '../platform/timers.js';
import type { Scheduler } from '../scheduling/scheduler.js';

/**
 * How a provider is used. `listened`: an active listener depends on it, directly or not.
 * `paused`: all of its users are paused. `idle`: anything else.
 */
export type Mode = 'idle' | 'listened' | 'paused';

/** A user passes on its own mode. `kept` holds a provider and leaves its mode alone. */
export type Use = Mode | 'kept';

/** What `Usage` knows of a node. */
interface Used {
  readonly scheduler: Pick<Scheduler, 'batch' | 'atTickEnd'>;
  /** Its latest build, if it has had one. */
  readonly ref: object | undefined;
  readonly keepAlive: boolean | number;
  readonly isDisposed: boolean;
  modeChanged(previous: Mode): void;
  dispose(): void;
}

/** Counts who uses a node, and disposes it when nobody has for long enough. */
export class Usage {
  mode: Mode = 'idle';
  readonly #node: Used;
  readonly #counts: Record<Use, number> = { idle: 0, listened: 0, paused: 0, kept: 0 };
  #total = 0;
  #cancelDisposal: (() => void) | undefined;

  constructor(node: Used) {
    this.#node = node;
    this.review();
  }

  /** One user comes, goes or changes. */
  move(from: Use | undefined, to: Use | undefined): void {
    if (from === to) return;
    const counts = this.#counts;
    if (from) counts[from]--;
    else if (!this.#total++) this.stop();
    if (to) counts[to]++;
    else if (!--this.#total) this.review();

    const previous = this.mode;
    this.mode = counts.listened ? 'listened' : counts.paused && !counts.idle ? 'paused' : 'idle';
    if (this.mode !== previous) this.#node.modeChanged(previous);
  }

  /** Adds a user. Returns the function that takes it away, which is safe to call twice. */
  hold(use: Use): () => void {
    const { scheduler } = this.#node;
    let held: Use | undefined = use;
    scheduler.batch(() => this.move(undefined, use));
    return () =>
      scheduler.batch(() => {
        const from = held;
        held = undefined;
        this.move(from, undefined);
      });
  }

  /** Starts the countdown at the end of the tick, if nobody has come by then. */
  review(): void {
    if (!this.#node.isDisposed) this.#node.scheduler.atTickEnd(() => this.#countDown());
  }

  stop(): void {
    this.#cancelDisposal?.();
    this.#cancelDisposal = undefined;
  }

  #countDown(): void {
    const node = this.#node;
    if (this.#total || this.#cancelDisposal || node.isDisposed) return;
    const { keepAlive } = node;
    if (!keepAlive || !node.ref) node.dispose();
    else if (keepAlive !== true && keepAlive < Infinity) {
      this.#cancelDisposal = startWeakTimer(keepAlive, () => node.scheduler.batch(() => node.dispose()));
    }
  }
}
