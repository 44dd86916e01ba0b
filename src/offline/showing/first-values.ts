import type { AsyncNode, Listenable, Scope, Subscription } from '../../graph/index.js';

interface Wait {
  readonly callbacks: Set<() => void>;
  readonly subscription: Subscription<unknown>;
}

/** Waits for async providers to have a value, with one subscription to each, however many wait. */
export class FirstValues {
  readonly #scope: Scope;
  readonly #waits = new Map<AsyncNode, Wait>();

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  /** Returns the function that stops it, which the callback must bring about. */
  await(node: AsyncNode, callback: () => void): () => void {
    const { callbacks, subscription } = this.#waits.get(node) ?? this.#open(node);
    callbacks.add(callback);
    return () => {
      if (!callbacks.delete(callback) || callbacks.size) return;
      subscription.unsubscribe();
      this.#waits.delete(node);
    };
  }

  #open(node: AsyncNode): Wait {
    const scope = this.#scope;
    const callbacks = new Set<() => void>();
    const subscription = scope.listen(node.definition as Listenable<unknown>, () => {
      if (node.hasValue) scope.batch(() => callbacks.forEach((call) => call()));
    });
    const wait = { callbacks, subscription };
    this.#waits.set(node, wait);
    return wait;
  }
}
