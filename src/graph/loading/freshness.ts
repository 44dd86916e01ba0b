import type { AsyncNode } from './async-node.js';
import { check } from '../errors.js';
import { isPageHidden, onPageEvent, subscribeTo } from '../platform/page-events.js';
import { isObject } from '../data/plain-data.js';
import type { Scope } from '../nodes/scope.js';
import { startTimer } from '../platform/timers.js';

/** Refreshes a provider when its `staleTime` or `refetchInterval` asks for it. */
export class Freshness {
  /** When the value was loaded, by the wall clock. */
  loadedAt = -Infinity;
  /** While set, a new listener refreshes nothing: the last load was made for it. */
  isSpared = false;
  readonly #node: AsyncNode;
  #loadedInBatch = -1;
  #stopPolling: (() => void) | undefined;
  #stopRevalidating: (() => void) | undefined;

  constructor(node: AsyncNode) {
    this.#node = node;
  }

  get #staleTime(): number {
    const { blueprint, scope, fetches } = this.#node;
    if (!fetches || blueprint.fixed) return Infinity;
    return blueprint.options.staleTime ?? scope.defaults.staleTime ?? Infinity;
  }

  isStale(loadedAt: number): boolean {
    return this.#staleTime < Infinity && Date.now() - loadedAt >= this.#staleTime;
  }

  loaded(): void {
    this.loadedAt = Date.now();
  }

  revalidate(): void {
    const node = this.#node;
    // A value that came for this very listener is as fresh as it can be.
    const isNew = this.isSpared || this.#loadedInBatch === node.scheduler.batches;
    const loadedAt = node.loaded.status === 'error' ? -Infinity : this.loadedAt;
    if (node.ref && !node.isFetching && !isNew && this.isStale(loadedAt)) node.invalidate();
  }

  /** Starts and stops the timer and the subscription, after a load or the node's mode has changed. */
  review(): void {
    const node = this.#node;
    const interval = node.blueprint.options.refetchInterval;
    const isListened = node.usage.mode === 'listened' && !node.isDisposed;
    if (node.isBusy) this.#loadedInBatch = node.scheduler.batches;

    this.#stopPolling?.();
    this.#stopPolling = undefined;
    if (isListened && interval && !node.isFetching)
      this.#stopPolling = startTimer(interval, () => this.#poll());

    if (isListened && this.#staleTime < Infinity) {
      this.#stopRevalidating ??= node.scope.revalidation.add(() => this.revalidate());
    } else {
      this.#stopRevalidating?.();
      this.#stopRevalidating = undefined;
    }
  }

  forget(): void {
    this.loadedAt = -Infinity;
    this.review();
  }

  #poll(): void {
    this.#stopPolling?.();
    if (isPageHidden()) this.#stopPolling = onPageEvent(() => this.#poll());
    else this.#node.invalidate();
  }
}

/** Passes a container's `revalidateOn` to the providers that want it, and is subscribed only for them. */
export class Revalidation {
  readonly #callbacks = new Set<() => void>();
  readonly #start: (callback: () => void) => () => void;
  #stop: (() => void) | undefined;

  constructor(input: unknown, scope: Scope) {
    check(!input || isObject(input), 'revalidateOn', 'an observable, a promise or an iterable');
    this.#start = input ? subscribeTo(input, scope) : onPageEvent;
  }

  add(callback: () => void): () => void {
    this.#callbacks.add(callback);
    this.#stop ??= this.#start(() => this.#callbacks.forEach((each) => each()));
    return () => {
      this.#callbacks.delete(callback);
      if (this.#callbacks.size) return;
      this.#stop?.();
      this.#stop = undefined;
    };
  }
}
