import type { ObserverEvent } from '../api/types.js';
import { SlotList } from '../data/slot-list.js';
import { Failure, isSameOutcome, unwrap } from '../errors.js';
import { Usage, type Mode } from '../lifetime/usage.js';
import { Dependencies } from '../propagation/dependencies.js';
import { Signal, UNSET } from '../propagation/signal.js';
import { BuildRef } from './build-ref.js';
import type { Blueprint, Definition } from './definition.js';
import type { Attachment, Origin, Seed } from './extension.js';
import type { Scope } from './scope.js';
import type { Subscriber } from './subscriber.js';

type Unnamed<Event> = Event extends unknown ? Omit<Event, 'name'> : never;

/** A synchronous provider's state in one container: how it is built, assigned and forgotten. */
export class Node extends Signal<Node> {
  ref: BuildRef | undefined;
  notifier: object | undefined;
  attachment: Attachment | undefined;
  /** While set, the notifier's state is read and assigned as an entity update, with no rebuild. */
  isPatching = false;
  readonly dependencies: Dependencies<Node> = new Dependencies<Node>(this);
  readonly listeners = new SlotList<Subscriber<unknown>>();
  readonly usage: Usage = new Usage(this);
  /** Where the value came from, if no build or assignment made it. */
  seeded: Seed['origin'] | undefined;
  wasAssigned = false;

  readonly #equals: Blueprint['options']['equals'];

  constructor(
    readonly scope: Scope,
    readonly definition: Definition,
    public blueprint: Blueprint,
  ) {
    super(scope.scheduler);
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

  /** `update`, for a reader that wants only a promise of the value. */
  updateForPromise(): void {
    this.update();
  }

  /** What a target's `set` does. */
  set(value: unknown, _writer?: object): void {
    this.assign(typeof value === 'function' ? value(this.value) : value);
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

  /** Refreshes the node if its value is too old. */
  revalidate(): void {}

  /** Holds the node until the promise that was just read settles. */
  holdUntilSettled(): void {}

  override modeChanged(previous: Mode): void {
    super.modeChanged(previous);
    this.ref?.modeChanged(previous);
  }

  /** Returns to the state before the first build, keeping only the node's users. */
  forget(): void {
    if (this.state !== UNSET) this.notify({ type: 'dispose' });
    this.notifier = undefined;
    this.ref?.end();
    this.ref?.releaseHolds();
    this.dependencies.restart();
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
    this.scope.nodes.delete(this.definition.owner, this.definition.key);
    this.usage.stop();
    this.forget();
  }

  protected get rebuildsFirst(): boolean {
    return !!this.attachment && !this.isAsync;
  }

  protected pullPatch(): void {
    this.attachment?.flush?.();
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
    if (isFirst) this.plantFirstSeed();
  }

  protected startBuild(): BuildRef {
    const previous = this.ref;
    previous?.end();
    this.dependencies.restart();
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
  protected plantFirstSeed(): Seed | undefined {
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
    this.markDependents();
    if (!this.scope.isObserved) return;
    if (state instanceof Failure) this.notify({ type: 'fail', error: state.error });
    else if (previous === UNSET) this.notify({ type: 'add', value: state });
    else {
      const last = previous instanceof Failure ? undefined : previous;
      this.notify({ type: 'update', value: state, previous: last });
    }
  }

  /** Tells the observers of the node's container, and of its ancestors. */
  protected notify(event: Unnamed<ObserverEvent>): void {
    const { scope, label } = this;
    for (const { observers } of scope.lineage) {
      for (const observer of observers) scope.guard(() => observer({ ...event, name: label }, this));
    }
  }
}

/** A node, and then all that it watches, however indirectly. */
export function upstreamOf(node: Node): Node[] {
  const reached = new Set([node]);
  for (const each of reached) for (const { source } of each.dependencies.live) reached.add(source);
  return [...reached];
}
