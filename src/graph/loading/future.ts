import { quiet } from '../data/promises.js';
import { Failure, isSameOutcome, unwrap } from '../errors.js';
import type { Node } from '../nodes/node.js';
import type { Lens } from '../nodes/selection.js';
import type { Reader } from '../propagation/link.js';
import type { AsyncState } from './async-state.js';

/** The promise of a load, with an outcome that can be looked at. */
export class Future {
  isSettled = false;
  /** A value or a `Failure`, once settled. */
  outcome: unknown;
  /** Lets go of the provider, if a reader is holding it. */
  release: (() => void) | undefined;
  #resolve!: (value: unknown) => void;
  #reject!: (error: unknown) => void;
  readonly promise: Promise<unknown> = quiet(
    new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    }),
  );

  settle(outcome: unknown): void {
    if (this.isSettled) return;
    this.isSettled = true;
    this.outcome = outcome;
    if (outcome instanceof Failure) this.#reject(outcome.error);
    else this.#resolve(outcome);
    this.release?.();
  }
}

/** The running loads that have watched a node's promise, directly or through synchronous providers. */
export function* loadsAwaiting(node: Node): Iterable<Node> {
  const links = new Set([...(node.dependents ?? [])].filter(({ selection }) => selection.awaits));
  for (const { dependent, index } of links) {
    if (index >= dependent.dependencies.liveCount) continue;
    if (!dependent.isAsync) dependent.dependents?.forEach((link) => links.add(link));
    else if (dependent.isLoading && dependent.ref?.mounted) yield dependent;
  }
}

export const readFuture: Lens<Promise<unknown>> = (node) => () => (node as AsyncState).future.promise;

/** Keeps giving one promise through reloads, until a load ends with another selected value. */
export function readSelectedFuture(
  node: AsyncState,
  selector: (value: unknown) => unknown,
): Reader<Promise<unknown>> {
  let future: Future | undefined;
  let promise: Promise<unknown>;
  let selected: () => unknown;
  let resets = node.scope.resets;

  function selectOnce(source: Future): () => unknown {
    let result: [unknown] | undefined;
    return () => {
      try {
        result ??= [selector(unwrap(source.outcome))];
      } catch (error) {
        result = [new Failure(error)];
      }
      return result[0];
    };
  }

  return () => {
    // A pending future is replaced only by a reset, which no value may outlast.
    const isCurrent = future && resets === node.scope.resets;
    if (isCurrent && (future === node.future || node.state.isLoading)) return promise;
    future = node.future;
    resets = node.scope.resets;
    const select = selectOnce(future);
    node.settleFuture();
    if (!isCurrent || !isSameOutcome(selected(), select())) {
      promise = quiet(future.promise.then(() => unwrap(select())));
      selected = select;
    }
    return promise;
  };
}
