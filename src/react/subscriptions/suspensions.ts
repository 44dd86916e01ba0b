import type { AsyncNode, Node, Scope, Service } from '../../graph/index.js';
import { Claims } from '../claims/claims.js';
import { Mounts } from './mounts.js';

/** Listens to a provider for the components that are suspended on it. */
class Suspension {
  #promise: Promise<void> | undefined;
  #resolve: (() => void) | undefined;

  /** It never rejects: the next render throws. */
  get promise(): Promise<void> {
    return (this.#promise ??= new Promise((resolve) => (this.#resolve = resolve)));
  }

  readonly wake = (): void => {
    this.#resolve?.();
    this.#promise = this.#resolve = undefined;
  };

  /** Returns the function that stops it. */
  follow(node: AsyncNode, onEnd: () => void): () => void {
    const review = (): void => {
      if (node.state.hasValue || !node.state.isLoading) listening.unsubscribe();
    };
    const listening = Mounts.of(node.scope).listen(node.scope, node.definition, review);
    listening.onEnd = () => {
      this.wake();
      onEnd();
    };
    // Gaining a listener may itself have given the provider its value.
    node.scheduler.beforeListeners(review);
    return () => listening.unsubscribe();
  }
}

export class Suspensions implements Service {
  readonly #byNode = new WeakMap<Node, Suspension>();

  static of(scope: Scope): Suspensions {
    return scope.root.service(Suspensions);
  }

  /** The promise to throw until the provider has a value, which may come before its load ends, or has failed. */
  wait(node: AsyncNode): Promise<void> {
    const claims = Claims.of(node.scope);
    const suspension = this.#byNode.get(node) ?? new Suspension();
    this.#byNode.set(node, suspension);
    const { promise, wake } = suspension;
    claims.wait(promise, wake);
    node.scope.batch(() =>
      claims.claim(suspension, () => suspension.follow(node, () => claims.release(suspension))),
    );
    return promise;
  }

  clear(): void {}
}
