import type { SlotList, Slotted } from '../data/slot-list.js';
import type { Mode, Usage } from '../lifetime/usage.js';
import type { Scheduled, Scheduler } from '../scheduling/scheduler.js';
import { closeCycle } from './cycles.js';
import type { Dependencies, Dependency } from './dependencies.js';

const FRESH = 0;
/** Something upstream has changed, perhaps not for this node. */
const SUSPECT = 1;
const INVALID = 2;
/** Must rebuild as if a dependency had changed. */
const EXPIRED = 3;

/** The state of a node that has not built. */
export const UNSET: unique symbol = Symbol();

/** How often one update may find that its own build has changed its sources. */
const MAX_PASSES = 100;

/**
 * The part of a node that decides when it rebuilds, and knows nothing of providers. A change marks
 * everything downstream as suspect; a suspect node checks its sources when it is next wanted, and so
 * rebuilds at most once. `N` is the class of the graph's nodes.
 */
export abstract class Signal<N extends Signal<N>> implements Scheduled {
  /** A value, a `Failure` or `UNSET`. */
  state: unknown = UNSET;
  /** The scheduler's `cause` when the node was invalidated. */
  cause: unknown;
  /** The node whose watch of this one was refused as a cycle. */
  cycleCloser: Signal<N> | undefined;
  isBusy = false;
  isQueued = false;
  isDisposed = false;
  /** Absent until something watches it, so that an update of most lists has one set fewer to look at. */
  dependents: Set<Dependency<N>> | undefined;
  abstract readonly dependencies: Dependencies<N>;
  abstract readonly listeners: SlotList<Slotted & { deliver(): void }>;
  abstract readonly usage: Usage;
  abstract readonly label: string;
  abstract readonly isAsync: boolean;
  abstract readonly isLoading: boolean;

  #staleness: number = EXPIRED;
  /** Everything downstream knows that this node is stale, and is queued if need be. */
  #hasPropagated = false;
  #isPatchDue = false;

  constructor(readonly scheduler: Scheduler<Signal<N>>) {}

  get isStale(): boolean {
    return this.#staleness !== FRESH;
  }

  /** Brings the state up to date. A build's error becomes the state; only a cycle throws. */
  update(): void {
    const { scheduler } = this;
    if (this.isBusy) {
      // A callback may look at the last state.
      if (!scheduler.building && this.state !== UNSET) return;
      throw closeCycle(scheduler.stack.slice(scheduler.stack.indexOf(this)));
    }
    this.flushPatch();
    if (!this.#staleness || this.isDisposed) return;
    scheduler.enter();
    scheduler.stack.push(this);
    this.isBusy = true;
    try {
      for (let pass = 0; !pass || (this.#staleness === SUSPECT && pass < MAX_PASSES); pass++) {
        const staleness = this.#staleness;
        this.#staleness = FRESH;
        this.#hasPropagated = false;
        if (pass) scheduler.round++;
        // Only an async provider shows why it rebuilds, so only that has to find out.
        const isDue = staleness === EXPIRED || (staleness === INVALID && !this.isAsync);
        const hasChanged = isDue || this.dependencies.haveChanged();
        this.flushPatch();
        if (hasChanged || staleness === INVALID) this.rebuild(hasChanged);
      }
      if (!this.#staleness) this.dependencies.clearSuspects();
      this.flushPatch();
    } finally {
      this.isBusy = false;
      scheduler.stack.pop();
      scheduler.leave();
    }
  }

  updateIfListened(): void {
    if (this.#staleness && this.listeners.size && this.usage.mode === 'listened') this.update();
  }

  /** Asks for a rebuild, which listeners hear of in a microtask or at the next read. */
  invalidate(): void {
    if (this.isDisposed) return;
    this.cause = this.scheduler.cause;
    this.#staleness = Math.max(this.#staleness, INVALID);
    this.#suspectDependents();
    this.scheduler.defer(this);
    const closer = this.cycleCloser;
    this.cycleCloser = undefined;
    closer?.invalidate();
  }

  /** Asks for a rebuild in the current batch. */
  expire(): void {
    if (this.isDisposed) return;
    this.#staleness = EXPIRED;
    this.propagate();
  }

  /** If the node is stale, tells everything downstream and queues what someone waits for. */
  propagate(): void {
    if (this.#hasPropagated || !this.#staleness || this.isDisposed) return;
    this.#hasPropagated = true;
    if (this.listeners.size || this.isLoading) this.scheduler.enqueue(this);
    if (this.rebuildsFirst)
      this.scheduler.beforeListeners(() => this.usage.mode === 'listened' && this.update());
    this.markDependents();
  }

  /** Says, inside a batch, that a new value is to be had without a rebuild. */
  markPatch(): void {
    if (this.#isPatchDue) return;
    this.#isPatchDue = true;
    this.scheduler.enqueuePatch(this);
    this.markDependents();
  }

  /** Fetches the value that was marked, if any. The next read does this, or else the batch's end. */
  flushPatch(): void {
    this.scheduler.runPostponed();
    if (!this.#isPatchDue) return;
    this.#isPatchDue = false;
    this.pullPatch();
  }

  deliver(): void {
    for (const subscriber of this.listeners.items) subscriber?.deliver();
  }

  modeChanged(previous: Mode): void {
    const { mode } = this.usage;
    for (const link of this.dependencies.links) link.setMode(mode);
    if (previous !== 'paused') return;
    this.#hasPropagated = false;
    this.propagate();
  }

  /** Whether a rebuild may change other nodes, which must not be seen half way. */
  protected abstract readonly rebuildsFirst: boolean;

  protected abstract rebuild(hasChanged: boolean): void;

  protected abstract pullPatch(): void;

  protected markDependents(): void {
    if (!this.dependents) return;
    for (const link of this.dependents) {
      const { dependent } = link;
      if (!dependent.dependencies.suspect(link)) continue;
      dependent.#staleness ||= SUSPECT;
      dependent.propagate();
    }
  }

  /** As `markDependents`, but queues nothing. */
  #suspectDependents(): void {
    for (const link of this.dependents ?? []) {
      const { dependent } = link;
      if (!dependent.dependencies.suspect(link) || dependent.#staleness) continue;
      dependent.#staleness = SUSPECT;
      dependent.#suspectDependents();
    }
  }
}
