import {
  AsyncNode,
  type ListenOptions,
  type Listener,
  type Listening,
  type Node,
  type Scope,
  type Selection,
  type Service,
} from '../../graph/index.js';
import { Claims } from '../claims/claims.js';
import type { Gate } from './gate.js';

/** The loading providers among a node and all that it watches, however indirectly. */
function loadersOf(node: Node): AsyncNode[] {
  const nodes = new Set([node]);
  for (const { dependencies } of nodes) for (const { source } of dependencies.links) nodes.add(source);
  return [...nodes].filter((each) => each instanceof AsyncNode);
}

/** Takes a provider from the render that first reads it to the commit that listens, on one load. */
export class Mounts implements Service {
  /** For each claimed node, the builds behind it that had ended before the render came. */
  readonly #earlierBuilds = new WeakMap<Node, WeakSet<object>>();
  readonly #claims: Claims;

  static of(scope: Scope): Mounts {
    return scope.root.service(Mounts);
  }

  constructor(scope: Scope) {
    this.#claims = Claims.of(scope);
  }

  /** Brings the node up to date, and holds it for the commit. */
  claim(node: Node, grace: number): void {
    const before = node.ref;
    node.update();
    this.#claims.renew(node, grace, () => {
      const builds = new WeakSet<object>();
      for (const { ref, isFetching } of loadersOf(node)) if (ref && !isFetching) builds.add(ref);
      if (node.ref && node.ref !== before) builds.delete(node.ref);
      this.#earlierBuilds.set(node, builds);
      const release = node.usage.hold('idle');
      return () => {
        release();
        // Not at once: other components of this commit have yet to listen, and StrictMode listens twice.
        if (node.isDisposed) return;
        node.scheduler.atTickEnd(() => {
          if (this.#earlierBuilds.get(node) === builds) this.#earlierBuilds.delete(node);
        });
      };
    });
  }

  /** Listens for a component that has committed, and follows its `Pause`. */
  listen<T>(
    { scope, gate }: { scope: Scope; gate: Gate | undefined },
    selection: Selection<T>,
    listener: Listener<T>,
    options: ListenOptions,
  ): Listening<T> {
    const node = scope.resolve(selection.definition);
    const earlier = this.#earlierBuilds.get(node);
    const isSpared = ({ ref }: Node): boolean =>
      !!gate?.isPaused || (!!earlier && !!ref && !earlier.has(ref));
    const spared = loadersOf(node).filter(isSpared);
    return scope.batch(() => {
      for (const { freshness } of spared) freshness.isSpared = true;
      try {
        const listening = scope.listen(selection, listener, options) as Listening<T>;
        listening.onEnd = gate?.control(listening);
        return listening;
      } finally {
        for (const { freshness } of spared) freshness.isSpared = false;
        const claim = this.#claims.bySubject.get(node);
        if (!claim?.isAwaited) claim?.end();
      }
    });
  }

  clear(): void {}
}
