import { HeadwatersError } from '../errors.js';
import { RetryTimers, startTimer } from '../platform/timers.js';

const MAX_LISTENER_ROUNDS = 1000;

/** Something with listeners to tell when the batch ends. */
export interface Queued {
  readonly label: string;
  isQueued: boolean;
  updateIfListened?(): void;
  updateIfAwaited?(): void;
  deliver(): void;
}

/** What the scheduler knows of a node. */
export interface Scheduled extends Queued {
  /** Tells the node's dependants that it is stale. */
  propagate(): void;
  flushPatch(): void;
}

/**
 * Orders the work of a container and its children. When the outermost batch ends, every value
 * is brought up to date, and only then is any listener called.
 */
export class Scheduler<N extends Scheduled = Scheduled> {
  /** The nodes being brought up to date, outermost first. */
  readonly stack: N[] = [];
  /** The height of the stack when the innermost callback began. Those builds merely wait for it. */
  floor = 0;
  /** Counts the outermost batches that have ended. */
  batches = 0;
  /** Counts the times that work in the current batch has led to more. */
  round = 0;
  /** Counts writes and invalidations. */
  writes = 0;
  readonly retryTimers: RetryTimers = new RetryTimers();
  /** What set off the current rebuilds, for a layer that wants to trace feedback. */
  cause: unknown;

  #depth = 0;
  #postponed: (() => void) | undefined;
  #queue: Queued[] = [];
  #patched: N[] = [];
  #beforeListeners = new Set<() => void>();
  readonly #invalidated = new Set<N>();
  readonly #atTickEnd = new Set<() => void>();
  #cancelTick: (() => void) | undefined;

  constructor(readonly report: (error: unknown) => void) {}

  /** The node whose build is the code that is running, if any. */
  get building(): N | undefined {
    return this.stack.length > this.floor ? this.stack.at(-1) : undefined;
  }

  enter(): void {
    this.#depth++;
  }

  leave(): void {
    try {
      if (this.#depth === 1) this.#flush();
    } finally {
      this.#depth--;
    }
  }

  batch<R>(work: () => R): R {
    this.enter();
    try {
      return work();
    } finally {
      this.leave();
    }
  }

  /** Has the node updated, and its listeners told, when the batch ends. */
  enqueue(node: Queued): void {
    if (node.isQueued) return;
    node.isQueued = true;
    this.#queue.push(node);
  }

  /** Has the node's marked value worked out after the tasks that may write, ahead of rebuilds. */
  enqueuePatch(node: N): void {
    this.#patched.push(node);
  }

  /** Runs a task that may write, once, ahead of rebuilds and listeners. */
  beforeListeners(task: () => void): void {
    this.#beforeListeners.add(task);
  }

  /** Runs a task before anything is next read, or else ahead of the other tasks. It replaces the last such task. */
  postpone(task: () => void): void {
    this.#postponed = task;
  }

  runPostponed(): void {
    const task = this.#postponed;
    if (!task) return;
    this.#postponed = undefined;
    task();
  }

  /** Passes on an invalidation in a microtask, so that several make one rebuild. */
  defer(node: N): void {
    if (!this.#invalidated.size) void Promise.resolve().then(() => this.batch(() => this.#passOn()));
    this.#invalidated.add(node);
    this.writes++;
  }

  /** Runs a task once at the next macrotask. A task added by another runs in the same one. */
  atTickEnd(task: () => void): void {
    this.#atTickEnd.add(task);
    this.#cancelTick ??= startTimer(0, () => this.endTick());
  }

  /** Runs the tasks of `atTickEnd` now. */
  endTick(): void {
    for (const task of this.#atTickEnd) {
      this.#atTickEnd.delete(task);
      this.batch(task);
    }
    this.stop();
  }

  stop(): void {
    this.#cancelTick?.();
    this.#cancelTick = undefined;
    this.#atTickEnd.clear();
  }

  #passOn(): void {
    for (const node of this.#invalidated) node.propagate();
    this.#invalidated.clear();
  }

  /** Whether something must happen before any node rebuilds. */
  get #hasWrites(): boolean {
    return !!this.#postponed || this.#patched.length > 0 || this.#beforeListeners.size > 0;
  }

  #flush(): void {
    for (let rounds = 0; this.#queue.length || this.#hasWrites; rounds++) {
      this.#settle();
      const nodes = this.#queue;
      this.#queue = [];
      this.cause = undefined;
      for (const node of nodes) node.isQueued = false;
      if (rounds >= MAX_LISTENER_ROUNDS) {
        const names = nodes.map((node) => node.label).join(', ');
        const message = `Listeners of ${names} never stop writing. Write only when the value must change.`;
        this.report(new HeadwatersError('listener-loop', message));
        break;
      }
      for (const node of nodes) node.deliver();
      this.round++;
    }
    this.cause = undefined;
    this.round = 0;
    this.batches++;
  }

  #settle(): void {
    for (let listened = 0, awaited = 0; awaited < this.#queue.length || this.#hasWrites;) {
      if (this.#postponed) this.runPostponed();
      else if (this.#beforeListeners.size) {
        const tasks = this.#beforeListeners;
        this.#beforeListeners = new Set();
        for (const task of tasks) task();
        this.round++;
      } else if (this.#patched.length) {
        const nodes = this.#patched;
        this.#patched = [];
        for (const node of nodes) node.flushPatch();
      } else if (listened < this.#queue.length) this.#queue[listened++]!.updateIfListened?.();
      else this.#queue[awaited++]!.updateIfAwaited?.();
    }
  }
}
