import { checkOptions } from '../api/options.js';
import type {
  Container,
  ContainerOptions,
  FailureEvent,
  ListenOptions,
  Listenable,
  Listener,
  Observer,
  ObserverEvent,
  Subscription,
} from '../api/types.js';
import { isObject } from '../data/plain-data.js';
import { HeadwatersError, check, checkFunction } from '../errors.js';
import { tearDown, type Service } from '../lifetime/teardown.js';
import { isAbort } from '../platform/http-errors.js';
import { onPageEvent, onReconnect, type Events } from '../platform/page-events.js';
import { eventsOf, shareEvents } from '../platform/sources.js';
import { WeakList } from '../platform/weak.js';
import type { Signal } from '../propagation/signal.js';
import { Scheduler } from '../scheduling/scheduler.js';
import { Tasks, type Task } from '../scheduling/tasks.js';
import { homeOf, overrideIn } from '../scoping/homes.js';
import { ProviderMap } from '../scoping/provider-map.js';
import { Replacement, type Blueprint, type Definition } from './definition.js';
import type { Seed, ServedSnapshot } from './extension.js';
import type { Node } from './node.js';
import { selectionOf } from './selection.js';
import { Subscriber } from './subscriber.js';
import { BaseTarget } from './target.js';

const FIVE_MINUTES = 300_000;

/** A container: the state of the providers that it owns, and the way to those of its ancestors. */
export class Scope extends BaseTarget implements Container {
  readonly scope: Scope = this;
  readonly nodes = new ProviderMap<Node>();
  readonly overrides = new ProviderMap<Replacement>();
  /** This container and its ancestors, nearest first. */
  readonly lineage: readonly Scope[];
  readonly scheduler: Scheduler<Signal<Node>>;
  readonly tasks: Tasks<Scope>;
  /** When stale providers refresh. */
  readonly revalidation: Events;
  /** When providers that got no answer load again. */
  readonly reconnection: Events;
  readonly defaults: NonNullable<ContainerOptions['defaults']>;
  /** They hear of this container's providers and of its descendants'. */
  readonly observers: Set<(event: ObserverEvent, node: Node) => void>;
  /** Those to the providers of its ancestors. The others are known to its own nodes. */
  readonly subscriptions = new Set<Subscriber<unknown>>();
  readonly checkedPromises = new WeakMap<object, unknown>();
  readonly services = new Map<object, Service>();
  /** On the root: gives a first value for a provider, from a snapshot. */
  seeds: ((node: Node) => Seed | undefined) | undefined;
  /** On the root: hears what is invalidated, whose seeds are then stale. No `key` is a whole family, and no `owner` all. */
  outdateSeeds: ((owner?: object, key?: string) => void) | undefined;
  /** On the root: the server's snapshots, for a renderer that must match the server's HTML. */
  served: Set<ServedSnapshot> | undefined;
  /** On the root: answers wait for this, which must not reject, before they show. */
  gate: Promise<void> | undefined;
  /** Counts `reset` and `dispose`, so that a ref or a run can tell that it is from before one. */
  resets = 0;
  isDisposed = false;

  readonly #onError: (error: unknown) => void;
  readonly #onFailure: ContainerOptions['onFailure'];
  /** Held weakly, so that a child which is dropped without `dispose` goes. */
  readonly #children = new WeakList<Scope>();
  #leaveParent: (() => void) | undefined;
  readonly #closeRevalidateOn: (() => void) | undefined;

  constructor(
    options: ContainerOptions = {},
    readonly parent?: Scope,
  ) {
    super();
    checkOptions(options as object);
    const { overrides = [], observers = [], defaults = {}, revalidateOn, onError, onFailure } = options;
    checkOptions(defaults);
    check(Array.isArray(overrides) && Array.isArray(observers), 'overrides and observers', 'arrays');
    for (const observer of observers) checkFunction(observer, 'An observer');
    if (onError) checkFunction(onError, 'onError');
    if (onFailure) checkFunction(onFailure, 'onFailure');
    check(!revalidateOn || isObject(revalidateOn), 'revalidateOn', 'an observable, a promise or an iterable');
    for (const override of overrides) {
      check(override instanceof Replacement, 'An override', 'the result of overrideWith… or isolate');
      this.overrides.set(override.owner, override.key, override);
    }
    this.#onError = onError ?? ((error) => (parent ? parent.report(error) : console.error(error)));
    this.#onFailure = onFailure ?? (parent && parent.#onFailure);
    this.lineage = [this, ...(parent?.lineage ?? [])];
    this.scheduler = parent?.scheduler ?? new Scheduler((error) => this.report(error));
    this.tasks = parent?.tasks ?? new Tasks();
    if (revalidateOn) {
      const [events, close] = eventsOf(revalidateOn, (error) => this.report(error));
      this.revalidation = this.reconnection = shareEvents(events);
      this.#closeRevalidateOn = close;
    } else {
      this.revalidation = parent?.revalidation ?? shareEvents(onPageEvent);
      this.reconnection = parent?.reconnection ?? shareEvents(onReconnect);
    }
    this.defaults = { ...parent?.defaults, ...defaults };
    this.observers = new Set(observers.map((observer: Observer) => (event) => observer(event)));
  }

  get canWrite(): boolean {
    return !this.isDisposed;
  }

  get root(): Scope {
    return this.lineage.at(-1)!;
  }

  get isObserved(): boolean {
    return this.observers.size > 0 || !!this.parent?.isObserved;
  }

  /** How long fetched data outlives its last user. */
  get fetchedKeepAlive(): boolean | number {
    return this.defaults.keepAlive ?? FIVE_MINUTES;
  }

  /** This container and its descendants, children before their parents. */
  get subtree(): Scope[] {
    return this.isDisposed ? [] : [...this.#children.items.flatMap((child) => child.subtree), this];
  }

  listen<T>(listenable: Listenable<T>, listener: Listener<T>, options?: ListenOptions): Subscription<T> {
    return new Subscriber(this, selectionOf(listenable), listener, options, this.subscriptions);
  }

  child(options?: ContainerOptions): Container {
    this.checkOpen();
    const child = new Scope(options, this);
    child.#leaveParent = this.#children.add(child);
    return child;
  }

  reset(): void {
    if (!this.isDisposed) this.batch(() => tearDown(this.subtree, false));
  }

  dispose(): void {
    if (this.isDisposed) return;
    const { subtree } = this;
    this.batch(() => tearDown(subtree, true));
    for (const scope of subtree) {
      scope.#leaveParent?.();
      scope.#closeRevalidateOn?.();
    }
    if (!this.parent) this.scheduler.stop();
  }

  find(definition: Definition): Node | undefined {
    return homeOf<Scope>(this, definition).nodes.get(definition.owner, definition.key);
  }

  /** The provider's node, which is not yet built if it is new. */
  resolve(definition: Definition): Node {
    this.checkOpen();
    const home = homeOf<Scope>(this, definition);
    let node = home.nodes.get(definition.owner, definition.key);
    if (!node) {
      node = definition.createNode(home, home.blueprintFor(definition));
      home.nodes.set(definition.owner, definition.key, node);
    }
    return node;
  }

  blueprintFor(definition: Definition): Blueprint {
    const override = overrideIn(this.overrides, definition)?.blueprintFor?.(definition);
    return override ?? this.parent?.blueprintFor(definition) ?? definition.blueprint;
  }

  seedFor(node: Node): Seed | undefined {
    if (node.blueprint.fixed) return;
    return this.root.seeds?.(node) ?? node.blueprint.seed?.(node);
  }

  /** Another layer's state in this container, made when first asked for. */
  service<S extends Service>(Kind: new (scope: Scope) => S): S {
    let service = this.services.get(Kind);
    if (!service) this.services.set(Kind, (service = new Kind(this)));
    return service as S;
  }

  checkOpen(): void {
    if (this.isDisposed) throw new HeadwatersError('disposed', 'This container is disposed. Create another.');
  }

  /** Comes before every write. Throws during a synchronous build, unless that is the build of `written`. */
  checkWritable(written: { readonly label: string }): void {
    const { building } = this.scheduler;
    this.scheduler.writes++;
    if (!building || building === written || building.isAsync) return;
    throw new HeadwatersError(
      'write-in-build',
      `${building.label} changed ${written.label} while building. Derive the value, or write from an event.`,
    );
  }

  report(error: unknown): void {
    try {
      this.#onError(error);
    } catch (secondError) {
      console.error(secondError);
    }
  }

  /** Counts a task as under way until the returned function is called, which is safe to do twice. */
  track(task: Task): () => void {
    return this.tasks.start(task, this);
  }

  /** Tells `onFailure`, unless the work was aborted. */
  reportFailure(failure: FailureEvent): void {
    if (!isAbort(failure.error)) this.guard(() => this.#onFailure?.(failure));
  }

  /** Runs a user's callback that has no caller to throw to. */
  guard<T>(callback: () => T): T | undefined {
    const { scheduler } = this;
    const { floor } = scheduler;
    scheduler.floor = scheduler.stack.length;
    try {
      return callback();
    } catch (error) {
      this.report(error);
    } finally {
      scheduler.floor = floor;
    }
  }
}

/** Makes the place where providers keep their state. Two containers share nothing. */
export function createContainer(options?: ContainerOptions): Container {
  return new Scope(options);
}
