import { isPageHidden, onPageEvent } from '../platform/page-events.js';
import { startTimer } from '../platform/timers.js';
import type { AsyncNode } from './async-node.js';
import { isUnanswered } from './retry.js';

/** Refreshes a provider when its `staleTime` or `refetchInterval` asks for it, or the network is back. */
export class Freshness {
  /** When the value was loaded, by the wall clock. */
  loadedAt = -Infinity;
  /** While set, a new listener refreshes nothing: the last load was made for it. */
  isSpared = false;
  readonly #node: AsyncNode;
  #loadedInBatch = -1;
  #stopPolling: (() => void) | undefined;
  #stopRevalidating: (() => void) | undefined;
  #stopReconnecting: (() => void) | undefined;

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

  /** Starts and stops the timer and the subscriptions, after a load or the node's mode has changed. */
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
      this.#stopRevalidating ??= node.scope.revalidation(() => this.revalidate());
    } else {
      this.#stopRevalidating?.();
      this.#stopRevalidating = undefined;
    }

    this.#stopReconnecting?.();
    this.#stopReconnecting = undefined;
    const { status, error } = node.loaded;
    if (
      node.usage.mode !== 'idle' &&
      !node.isDisposed &&
      status === 'error' &&
      !node.isLoading &&
      isUnanswered(error)
    ) {
      // A source that emits as it is subscribed to, as a store does, has no news.
      this.#stopReconnecting = node.scope.reconnection(() => this.#stopReconnecting && node.invalidate());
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
