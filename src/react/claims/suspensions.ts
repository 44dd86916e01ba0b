import {
  startWeakTimer,
  type AsyncNode,
  type Listening,
  type Node,
  type Scope,
  type Service,
} from '../../graph/index.js';

/** After this long React is asked to render again. If it no longer cares, the load is let go. */
const LONGEST_WAIT = 300_000;

/** The promises that suspended components wait for. They never reject: the next render throws. */
export class Suspensions implements Service {
  readonly #promises = new WeakMap<Node, Promise<void>>();

  static of(scope: Scope): Suspensions {
    return scope.root.service(Suspensions);
  }

  /** Resolves once the provider has a value, which may come before its load ends, or has failed. */
  wait(node: AsyncNode): Promise<void> {
    return node.scope.batch(() => {
      const promise = this.#promises.get(node) ?? new Promise<void>((resolve) => this.#follow(node, resolve));
      this.#promises.set(node, promise);
      return promise;
    });
  }

  clear(): void {}

  #follow(node: AsyncNode, resolve: () => void): void {
    const review = (): void => {
      if (node.state.hasValue || !node.state.isLoading) listening.unsubscribe();
    };
    const listening = node.scope.listen(node.definition, review) as Listening<unknown>;
    const cancel = startWeakTimer(LONGEST_WAIT, () => listening.unsubscribe());
    listening.onEnd = () => {
      cancel();
      this.#promises.delete(node);
      resolve();
    };
    // Gaining a listener may itself have given the provider its value.
    node.scheduler.beforeListeners(review);
  }
}
