import type { Scope } from '../../graph/index.js';
import { preciseNow } from '../shared/clock.js';
import { Coordination, coordinationsOf, isRelayedReset, persistersOf } from '../shared/coordination.js';
import type { TabMessage } from './tab-writes.js';

type Stamp = Required<Pick<TabMessage, 'since' | 'epochs'>>;

/** Keeps what is from before a reset out of this tab and, if resets are shared, follows the other tabs'. */
export class TabResets {
  readonly #scope: Scope;
  readonly #isShared: boolean;
  /** When this container started or was last reset. */
  #since = preciseNow();
  /** The latest shared reset that this tab has made or heard of. */
  #lastResetAt = -Infinity;
  /** A storage does not say when it was reset, and what it holds now is the next user's. */
  readonly #onStorageReset = (): void => this.#follow(-Infinity);

  constructor(scope: Scope, isShared: boolean) {
    this.#scope = scope;
    this.#isShared = isShared;
    if (isShared) for (const each of coordinationsOf(scope)) each.resetListeners.add(this.#onStorageReset);
  }

  /** Says in a message which resets its sender knows of. */
  get stamp(): Stamp {
    return { since: this.#since, epochs: persistersOf(this.#scope).flatMap(({ epoch }) => epoch ?? []) };
  }

  /** Acts on a reset. Returns whether the message has writes that belong to this tab's present. */
  admit({ since = Infinity, epochs = [], isReset }: TabMessage): boolean {
    if (!isReset) {
      const persisters = persistersOf(this.#scope);
      return (
        since >= this.#lastResetAt && !epochs.some((epoch) => persisters.some((each) => each.hasEnded(epoch)))
      );
    }
    if (!this.#isShared) return false;
    this.#lastResetAt = Math.max(this.#lastResetAt, since);
    if (since >= this.#since) this.#follow(since);
    return false;
  }

  /** The container is being reset. Returns whether the other tabs must be told. */
  restart(): boolean {
    this.#since = preciseNow();
    const isNews = this.#isShared && !isRelayedReset(this.#scope);
    if (isNews) this.#lastResetAt = this.#since;
    return isNews;
  }

  close(): void {
    for (const each of coordinationsOf(this.#scope)) each.resetListeners.delete(this.#onStorageReset);
  }

  #follow(resetAt: number): void {
    const coordination = this.#scope.service(Coordination);
    // A listener's own reset, when the batch ends, is not a relayed one.
    this.#scope.batch(() => {
      coordination.relayedResetAt = resetAt;
      try {
        this.#scope.reset();
      } finally {
        coordination.relayedResetAt = undefined;
      }
    });
  }
}
