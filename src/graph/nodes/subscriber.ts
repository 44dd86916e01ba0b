import type { ListenOptions, Listener, Subscription } from '../api/types.js';
import { Failure, HeadwatersError, checkFunction, isSameOutcome, unwrap } from '../errors.js';
import { Link } from '../propagation/link.js';
import type { Queued } from '../scheduling/scheduler.js';
import { checkShared, checkSharedLater } from '../scoping/homes.js';
import type { Node } from './node.js';
import type { Scope } from './scope.js';
import type { Selection } from './selection.js';

/** A listener's subscription to a node. */
export class Subscriber<T> extends Link<Node, Selection> implements Subscription<T>, Queued {
  readonly #scope: Scope;
  readonly #listener: Listener<unknown>;
  readonly #onError: ((error: unknown) => void) | undefined;
  /** The subscriptions that end with this one's container or build, unless the node itself ends with those. */
  readonly #siblings: Set<Subscriber<unknown>> | undefined;
  /** The node whose build listens. The subscription pauses with it. */
  readonly owner: Node | undefined;
  // Few subscribers get these two, and each slot shows in the time to add thousands.
  declare onEnd: (() => void) | undefined;
  declare isQueued: boolean;
  slot = 0;
  isOpen = false;
  #lastValue: unknown;
  #isPaused = false;
  #isActive = false;

  constructor(
    scope: Scope,
    selection: Selection<T>,
    listener: Listener<T>,
    options: ListenOptions | undefined,
    siblings: Set<Subscriber<unknown>>,
    owner?: Node,
  ) {
    checkFunction(listener, 'A listener');
    super(scope.resolve(selection.definition), selection);
    this.#scope = scope;
    this.#listener = listener as Listener<unknown>;
    this.#onError = options?.onError;
    this.#siblings = owner || this.source.scope !== scope ? siblings : undefined;
    this.owner = owner;
    // Not `batch`, whose closure is much of the cost of a listener.
    scope.scheduler.enter();
    try {
      this.#open(options?.fireImmediately);
    } finally {
      scope.scheduler.leave();
    }
  }

  get label(): string {
    return this.source.label;
  }

  read(): T {
    if (!this.isOpen) {
      throw new HeadwatersError('disposed', `This subscription to ${this.label} has ended. Listen again.`);
    }
    this.source.update();
    if (this.selection.awaits) this.source.holdUntilSettled();
    return unwrap(this.#observe()) as T;
  }

  pause(): void {
    this.#isPaused = true;
    this.review();
  }

  resume(): void {
    this.#isPaused = false;
    this.review();
  }

  unsubscribe(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.#siblings?.delete(this);
    this.source.listeners.delete(this);
    this.review();
    this.onEnd?.();
  }

  /** Passes this subscription's mode on to the node. */
  review(): void {
    const { scheduler, isQueued } = this.source;
    scheduler.batch(() => {
      // Queuing the node would visit all of its listeners for each one that resumes.
      if (!this.#isActive && !isQueued) scheduler.enqueue(this);
      this.#review();
    });
  }

  updateIfListened(): void {
    this.source.updateIfListened();
  }

  /** Calls the listener if what it follows has changed. */
  deliver(): void {
    if (!this.#isActive) return;
    this.source.update();
    const next = this.#observe();
    if (!isSameOutcome(this.seen, next)) this.#call(next, this.#lastValue);
  }

  #open(fireImmediately: boolean | undefined): void {
    const { source } = this;
    source.update();
    checkShared(this.#scope, source);
    this.isOpen = true;
    this.#siblings?.add(this);
    this.#review();
    if (!this.owner) source.revalidate();
    source.update();
    if (source.isStale) source.scheduler.enqueue(this);
    source.listeners.add(this);
    this.#see(this.#observe());
    if (fireImmediately) this.#call(this.seen, undefined);
  }

  #review(): void {
    this.#isActive = this.isOpen && !this.#isPaused && this.owner?.usage.mode !== 'paused';
    this.setMode(this.#isActive ? 'listened' : this.isOpen ? 'paused' : undefined);
  }

  #observe(): unknown {
    try {
      checkShared(this.#scope, this.source);
      const outcome = this.observe();
      return this.selection.awaits ? checkSharedLater(this.#scope, this.source, outcome) : outcome;
    } catch (error) {
      return new Failure(error);
    }
  }

  #see(outcome: unknown): void {
    this.seen = outcome;
    if (!(outcome instanceof Failure)) this.#lastValue = outcome;
  }

  #call(outcome: unknown, previous: unknown): void {
    this.#see(outcome);
    try {
      if (!(outcome instanceof Failure)) this.#listener(outcome, previous);
      else if (this.#onError) this.#onError(outcome.error);
      else this.#scope.report(outcome.error);
    } catch (error) {
      this.#scope.report(error);
    }
  }
}
