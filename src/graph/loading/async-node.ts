import { amend, data } from '../api/async-value.js';
import type { Options } from '../api/options.js';
import { isThenable } from '../data/promises.js';
import { shareStructure } from '../data/structural-sharing.js';
import { HeadwatersError } from '../errors.js';
import type { Mode } from '../lifetime/usage.js';
import type { BuildRef } from '../nodes/build-ref.js';
import type { Origin, Seed } from '../nodes/extension.js';
import type { Node } from '../nodes/node.js';
import { AsyncState } from './async-state.js';
import { Freshness } from './freshness.js';
import { loadsAwaiting } from './future.js';
import { givenUp, retrying, seeded, started, type State } from './load-states.js';
import { LoopDetector } from './loop-detector.js';
import { isRethrown, retryDelay } from './retry.js';

/** How many builds may wait on the call stack for one whose promise is all that they need. */
const MAX_NESTED_BUILDS = 100;

/** A provider that loads: how its loads start, land, fail and are retried. */
export class AsyncNode extends AsyncState {
  readonly freshness: Freshness = new Freshness(this);

  readonly #loops = new LoopDetector();
  /** Present while the load counts as under way, which one that waits for a pause to end does not. */
  #endTask: (() => void) | undefined;
  /** The build whose load `set` has overtaken. It goes on, so that it watches all that it should. */
  #overtaken: BuildRef | undefined;
  /** The scheduler's `writes` when the load started. */
  #writesAtStart = 0;
  #isLoading = false;
  #failures = 0;
  #isRetry = false;
  /** Set by `invalidate` until the next build, which must load even if nobody waits for it. */
  #mustLoad = false;
  #isNestedTooDeep = false;

  override get isLoading(): boolean {
    return this.#isLoading;
  }

  /** Whether any request is in flight. */
  get isFetching(): boolean {
    return this.#isLoading;
  }

  get isUnderWay(): boolean {
    return !!this.#endTask;
  }

  /** Whether the container's defaults and the rules for fetched data apply. */
  get fetches(): boolean {
    return true;
  }

  override get keepAlive(): boolean | number {
    return this.blueprint.options.keepAlive ?? (this.fetches && this.hasValue && this.scope.fetchedKeepAlive);
  }

  updateIfAwaited(): void {
    if (this.#isLoading && (this.#mustLoad || this.isAwaited)) this.update();
  }

  /** Deep in a chain, the load starts when the stack has unwound. A promise does not show that. */
  override updateForPromise(): void {
    this.#isNestedTooDeep = this.scheduler.stack.length > MAX_NESTED_BUILDS;
    try {
      this.update();
    } finally {
      this.#isNestedTooDeep = false;
    }
  }

  override invalidate(): void {
    this.#isRetry = false;
    this.#mustLoad = this.usage.mode !== 'paused';
    super.invalidate();
    if (!this.#mustLoad) this.#track(false);
    if (this.#isLoading && this.ref?.mounted && !this.isBusy) this.scheduler.batch(() => this.ref?.end());
    // Nor can these end before the pause does, so they would count as under way for all of it.
    if (this.#isLoading && !this.#mustLoad) for (const waiter of loadsAwaiting(this)) waiter.invalidate();
  }

  override set(change: unknown, writer?: object): void {
    const value: unknown = typeof change === 'function' ? change(this.state.value) : change;
    // A load may show a part of its own answer.
    if (this.#isLoading && writer === this.ref)
      return this.assign(amend(this.loaded, { hasValue: true, value }));
    this.assign(data(value));
    if (!this.#isLoading) return;
    if (this.fetches) this.#overtaken = this.ref;
    this.freshness.loaded();
    this.endLoad(this.loaded);
  }

  override plant(seed: Seed): void {
    if (!seed.isAwaited) {
      this.adopt(seeded(this.loaded, seed, this.#isLoading), seed.origin);
      this.seeded = seed.origin;
    }
    this.freshness.loadedAt = seed.loadedAt;
  }

  override revalidate(): void {
    this.freshness.revalidate();
  }

  override modeChanged(previous: Mode): void {
    super.modeChanged(previous);
    this.freshness.review();
    if (this.usage.mode === 'listened') this.revalidate();
  }

  override forget(): void {
    // Someone may be waiting for the future, so a node that stays must load again.
    this.#isLoading = !this.isDisposed && this.hasPendingFuture;
    this.#isRetry = this.#mustLoad = false;
    this.#track(false);
    super.forget();
    this.freshness.forget();
  }

  /** Tells `onFailure`, unless the error is that of another provider's load, which has told it. */
  reportFailure(kind: 'load' | 'page', error: unknown): void {
    if (isRethrown(this, error)) return;
    this.scope.reportFailure({ kind, name: this.label, error, hasValue: this.hasValue });
  }

  protected override rebuild(hasChanged: boolean): void {
    const isFirst = !this.ref;
    const isReload = hasChanged && !isFirst;
    const isRetry = this.#isRetry && !hasChanged;
    const mustLoad = this.#mustLoad;
    const changed = this.dependencies.links[this.dependencies.liveCount]?.source ?? this;
    const ref = this.startBuild();
    this.#isLoading = this.#isRetry = this.#mustLoad = false;
    if (!isRetry) this.#failures = 0;
    try {
      this.prepare(ref);
      const { fixed } = this.blueprint;
      if (fixed) this.adopt(fixed.state as State, 'build');
      if (fixed || (isFirst && this.plantFirstSeed()?.isStale === false && !mustLoad))
        return this.endLoad(this.loaded);
      const verdict = this.#loops.judge();
      if (verdict === 'refuse') return this.#breakLoop(changed);
      if (!isRetry) this.loaded = started(this.loaded, isReload);
      this.#isLoading = true;
      this.#track(this.fetches);
      this.#writesAtStart = this.scheduler.writes;
      this.freshness.review();
      this.attachment?.loadStarted();
      const loadLater = (): void => this.scheduler.batch(() => this.#loadLater(ref, isReload, isRetry));
      if (verdict === 'test') void this.#loops.test(ref, loadLater);
      else if (this.#isNestedTooDeep) this.scheduler.beforeListeners(loadLater);
      else this.load(ref, isReload, isRetry);
      this.show(this.loaded);
    } catch (error) {
      this.fail(ref, error);
    }
  }

  #loadLater(ref: BuildRef, isReload: boolean, isRetry: boolean): void {
    try {
      if (ref.mounted) this.load(ref, isReload, isRetry);
    } catch (error) {
      this.fail(ref, error);
    }
  }

  #breakLoop(changed: Node): void {
    const message = `Each load of ${this.label} changes ${changed.label}, which starts another. Use ref.read, or write only when the value must change.`;
    this.dependencies.repeat();
    this.giveUp(new HeadwatersError('build-loop', message));
  }

  /** Starts the load, which ends in `land` or `fail`. */
  protected load(ref: BuildRef, _isReload: boolean, _isRetry: boolean): void {
    this.follow(ref, this.blueprint.build(ref));
  }

  /** Gives the load all of its retries again, because it has made progress. */
  protected resetFailures(): void {
    this.#failures = 0;
  }

  protected follow(ref: BuildRef, result: unknown): void {
    if (!isThenable(result)) return this.land(ref, result, 'build');
    result.then(
      (value) => {
        const land = (): void => this.land(ref, value, 'build');
        return (this.scope.root.gate ?? this.#loops.trial)?.then(land) ?? land();
      },
      (error) => this.fail(ref, error),
    );
  }

  protected land(ref: BuildRef, value: unknown, origin: Origin): void {
    if (!this.#isWanted(ref)) return;
    const wasStale = this.isStale;
    this.scheduler.batch(() => {
      try {
        const isQuiet = this.isBusy || this.#writesAtStart === this.scheduler.writes;
        if (isQuiet && !this.isStale) this.#loops.acquit();
        const next = data(this.keep(this.intake(this.#shared(value), origin)));
        this.seeded = undefined;
        this.freshness.loaded();
        // A stream that replays a value and then fails has not recovered.
        if (!this.isBusy) this.#failures = 0;
        this.endLoad(next);
      } catch (error) {
        this.fail(ref, error);
      }
    });
    if (!wasStale && (this.isStale || !ref.mounted)) this.#loops.echo(this.scheduler);
  }

  protected fail(ref: BuildRef, error: unknown): void {
    if (!this.#isWanted(ref)) return;
    const { scheduler } = this;
    scheduler.batch(() => {
      const isFromSource = error !== undefined && ref.sources.some((source) => source.error === error);
      const delay = this.scope.guard(() =>
        retryDelay(this.#option('retry'), ++this.#failures, error, isFromSource),
      );
      if (typeof delay !== 'number') return this.giveUp(error);
      this.#isLoading = true;
      this.attachment?.loadEnded();
      this.show(retrying(this.loaded, error));
      const retry = (): void => {
        this.invalidate();
        this.#isRetry = true;
        this.propagate();
      };
      ref.onDispose(scheduler.retryTimers.start(delay, () => this.#isWanted(ref) && scheduler.batch(retry)));
    });
  }

  protected giveUp(error: unknown, state: State = givenUp(this.loaded, error)): void {
    this.endLoad(state);
    this.reportFailure('load', error);
    this.notify({ type: 'fail', error });
  }

  protected endLoad(state: State): void {
    this.#isLoading = false;
    this.#track(false);
    this.endBuild();
    this.show(state);
    this.freshness.review();
  }

  #isWanted(ref: BuildRef): boolean {
    return ref.mounted && ref !== this.#overtaken;
  }

  #track(isUnderWay: boolean): void {
    const end = this.#endTask;
    this.#endTask = isUnderWay ? (end ?? this.scope.track({ kind: 'load' })) : undefined;
    if (!isUnderWay) end?.();
  }

  #option<K extends 'retry' | 'structuralSharing'>(name: K): Options[K] {
    return (
      this.blueprint.options[name] ?? (this.fetches ? (this.scope.defaults as Options)[name] : undefined)
    );
  }

  /** A group shares what it can by itself. */
  #shared(value: unknown): unknown {
    return !this.attachment && this.#option('structuralSharing')
      ? shareStructure(this.loaded.value, value)
      : value;
  }
}
