import { BuildRef } from './build-ref.js';
import type { Blueprint, Definition } from './definition.js';
import { Dependencies, closeCycle, type Dependency } from '../propagation/dependencies.js';
import { Failure, isSameOutcome, unwrap } from '../errors.js';
import type { Attachment, Origin, Seed } from './extension.js';
import { isObserved, notify } from './observers.js';
import type { Scheduler } from '../scheduling/scheduler.js';
import type { Scope } from './scope.js';
import type { Listening } from './subscriber.js';
import { Usage, type Mode } from '../lifetime/usage.js';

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
 * A synchronous provider's state in one container. A change marks everything downstream as
 * suspect; a suspect node checks its sources when it is next wanted, and so rebuilds at most once.
 */
export class Node {
  /** A value, a `Failure` or `UNSET`. */
  state: unknown = UNSET;
  ref: BuildRef | undefined;
  notifier: object | undefined;
  attachment: Attachment | undefined;
  /** The scheduler's `cause` when the node was invalidated. */
  cause: unknown;
  /** The node whose watch of this one was refused as a cycle. */
  cycleCloser: Node | undefined;
  isBusy = false;
  isQueued = false;
  isDisposed = false;
  /** While set, the notifier's state is read and assigned as an entity update, with no rebuild. */
  isPatching = false;
  readonly scheduler: Scheduler;
  readonly dependencies: Dependencies = new Dependencies(this);
  /** Absent until something watches it, so that an update of most lists has one set fewer to look at. */
  dependents: Set<Dependency> | undefined;
  readonly listeners = new Set<Listening<unknown>>();
  readonly usage: Usage;
  /** Where the value came from, if no build or assignment made it. */
  seeded: Seed['origin'] | undefined;
  wasAssigned = false;

  readonly #equals: Blueprint['options']['equals'];
  #staleness: number = EXPIRED;
  /** Everything downstream knows that this node is stale, and is queued if need be. */
  #isAnnounced = false;
  #isPatchDue = false;

  constructor(
    readonly scope: Scope,
    readonly definition: Definition,
    public blueprint: Blueprint,
  ) {
    this.scheduler = scope.scheduler;
    this.usage = new Usage(this);
    this.#equals = blueprint.options.equals;
  }

  get label(): string {
    return this.definition.label;
  }

  get value(): unknown {
    return unwrap(this.state);
  }

  get hasValue(): boolean {
    return this.state !== UNSET && !(this.state instanceof Failure);
  }

  /** The error that readers get, if any. */
  get error(): unknown {
    return this.state instanceof Failure ? this.state.error : undefined;
  }

  get isAsync(): boolean {
    return false;
  }

  get isLoading(): boolean {
    return false;
  }

  get keepAlive(): boolean | number {
    return this.blueprint.options.keepAlive ?? false;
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
    if (!this.#staleness) return;
    scheduler.enter();
    scheduler.stack.push(this);
    this.isBusy = true;
    try {
      for (let pass = 0; !pass || (this.#staleness === SUSPECT && pass < MAX_PASSES); pass++) {
        const staleness = this.#staleness;
        this.#staleness = FRESH;
        this.#isAnnounced = false;
        if (pass) scheduler.round++;
        // Only an async provider shows why it rebuilds, so only that has to find out.
        const isDue = staleness === EXPIRED || (staleness === INVALID && !this.isAsync);
        const hasChanged = isDue || this.dependencies.haveChanged();
        this.flushPatch();
        if (hasChanged || staleness === INVALID) this.rebuild(hasChanged);
      }
      this.flushPatch();
    } finally {
      this.isBusy = false;
      scheduler.stack.pop();
      scheduler.leave();
    }
  }

  /** `update`, for a reader that wants only a promise of the value. */
  updateForPromise(): void {
    this.update();
  }

  updateIfHeard(): void {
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
    this.announce();
  }

  /** If the node is stale, tells everything downstream and queues what someone waits for. */
  announce(): void {
    if (this.#isAnnounced || !this.#staleness) return;
    this.#isAnnounced = true;
    if (this.listeners.size || this.isLoading) this.scheduler.enqueue(this);
    // Its rebuild may change other providers, which must not be seen half way.
    if (this.attachment && !this.isAsync)
      this.scheduler.beforeListeners(() => this.usage.mode === 'listened' && this.update());
    this.#announceToDependents();
  }

  /** Replaces the state by hand. */
  assign(value: unknown): void {
    this.scope.checkWritable(this);
    this.scheduler.batch(() => {
      this.flushPatch();
      this.store(value, 'assignment');
      this.wasAssigned = true;
    });
  }

  /** Replaces the value with one that no build made. */
  plant({ value, origin }: Seed): void {
    this.store(value, origin);
  }

  /** Exposes an attachment's new value. */
  patch(value: unknown): void {
    if (this.hasValue && !this.isEqual(this.state, value)) this.publish(value);
  }

  /** Says, inside a batch, that the attachment has a new value. It is asked at the next read or the batch's end. */
  markPatch(): void {
    if (this.#isPatchDue) return;
    this.#isPatchDue = true;
    this.scheduler.enqueuePatch(this);
    this.#announceToDependents();
  }

  /** Asks the attachment for the value that it has marked, if any. Rebuilds nothing. */
  flushPatch(): void {
    if (!this.#isPatchDue) return;
    this.#isPatchDue = false;
    this.attachment?.flush?.();
  }

  deliver(): void {
    for (const listening of this.listeners) listening.deliver();
  }

  /** Refreshes the node if its value is too old. */
  revalidate(): void {}

  /** Holds the node until the promise that was just read settles. */
  holdUntilSettled(): void {}

  modeChanged(previous: Mode): void {
    const { mode } = this.usage;
    for (const link of this.dependencies.links) link.setMode(mode);
    if (previous === 'paused') {
      this.#isAnnounced = false;
      this.announce();
    }
    this.ref?.modeChanged(previous);
  }

  /** Returns to the state before the first build, keeping only the node's users. */
  forget(): void {
    if (this.state !== UNSET) notify(this, { type: 'dispose' });
    this.notifier = undefined;
    this.ref?.end();
    this.ref?.releaseHolds();
    this.dependencies.liveCount = 0;
    this.dependencies.trim();
    this.attachment?.detach();
    this.attachment = this.ref = this.seeded = undefined;
    this.wasAssigned = false;
    if (!this.isDisposed) this.state = UNSET;
    this.expire();
  }

  dispose(): void {
    if (this.isDisposed) return;
    // First, or a callback that reads this provider would make it anew.
    this.ref?.end();
    this.isDisposed = true;
    this.#staleness = FRESH;
    this.scope.nodes.delete(this.definition.owner, this.definition.key);
    this.usage.stop();
    this.forget();
  }

  protected rebuild(_hasChanged: boolean): void {
    const isFirst = !this.ref;
    const ref = this.startBuild();
    try {
      this.prepare(ref);
      this.attachment?.loadStarted();
      this.store(this.blueprint.build(ref), 'build');
    } catch (error) {
      this.publish(new Failure(error));
    }
    this.endBuild();
    if (isFirst) this.sow();
  }

  protected startBuild(): BuildRef {
    const previous = this.ref;
    previous?.end();
    this.dependencies.liveCount = 0;
    return (this.ref = new BuildRef(this, previous));
  }

  /** Makes, at the first build, what lasts across all of them. */
  protected prepare(ref: BuildRef): void {
    const { createNotifier } = this.blueprint;
    const { bindings } = this.definition;
    if (createNotifier) Object.assign((this.notifier ??= createNotifier()), { ref });
    this.attachment ??= bindings[0]?.attach(this, bindings);
  }

  protected endBuild(): void {
    this.cause = undefined;
    this.attachment?.loadEnded();
    this.dependencies.trim();
  }

  /** Plants the first seed that anyone has for this node, and returns it. */
  protected sow(): Seed | undefined {
    try {
      const seed = this.scope.seedFor(this);
      if (seed) this.plant(seed);
      return seed;
    } catch (error) {
      this.scope.report(error);
    }
  }

  protected store(value: unknown, origin: Origin): void {
    const next = this.attachment ? this.attachment.accept(value, origin) : value;
    this.seeded = origin === 'build' || origin === 'event' || origin === 'assignment' ? undefined : origin;
    if (!this.hasValue || !this.isEqual(this.state, next)) this.publish(next);
  }

  protected isEqual(a: unknown, b: unknown): boolean {
    return Object.is(a, b) || !!this.#equals?.(a as never, b as never);
  }

  protected publish(state: unknown): void {
    const previous = this.state;
    if (this.isDisposed || isSameOutcome(previous, state)) return;
    this.state = state;
    if (this.listeners.size) this.scheduler.enqueue(this);
    this.#announceToDependents();
    if (!isObserved(this.scope)) return;
    if (state instanceof Failure) notify(this, { type: 'fail', error: state.error });
    else if (previous === UNSET) notify(this, { type: 'add', value: state });
    else {
      const last = previous instanceof Failure ? undefined : previous;
      notify(this, { type: 'update', value: state, previous: last });
    }
  }

  #announceToDependents(): void {
    if (!this.dependents) return;
    for (const link of this.dependents) {
      if (!link.isLive) continue;
      link.dependent.#staleness ||= SUSPECT;
      link.dependent.announce();
    }
  }

  #suspectDependents(): void {
    for (const { isLive, dependent } of this.dependents ?? []) {
      if (!isLive || dependent.#staleness) continue;
      dependent.#staleness = SUSPECT;
      dependent.#suspectDependents();
    }
  }
}
