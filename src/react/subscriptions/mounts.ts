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

/** The loading providers among a node and all that it watches, however indirectly. */
function loadersOf(node: Node): AsyncNode[] {
  const nodes = new Set([node]);
  for (const { dependencies } of nodes) for (const { source } of dependencies.links) nodes.add(source);
  return [...nodes].filter((each) => each instanceof AsyncNode);
}

/** The way of one provider from the render that first reads it to the commit that listens. */
interface Mount {
  /** The builds behind it that had ended before that render. Any other was made for it, and so is fresh. */
  readonly earlierBuilds: WeakSet<object>;
  isOver: boolean;
}

/** Sees that a mount makes one load, however long it takes and however soon its data goes stale. */
export class Mounts implements Service {
  /** For each claimed node, and each loader behind one. */
  readonly #mounts = new WeakMap<Node, Mount>();
  readonly #claims: Claims;

  static of(scope: Scope): Mounts {
    return scope.root.service(Mounts);
  }

  constructor(scope: Scope) {
    this.#claims = Claims.of(scope);
  }

  /** Holds a node that a render has read, for the commit. `before` is the build that it had before that read. */
  claim(node: Node, before: Node['ref']): void {
    const loaders = loadersOf(node);
    this.#claims.claim(node, () => {
      const mount = { earlierBuilds: new WeakSet<object>(), isOver: false };
      for (const { ref, isFetching } of loaders) if (ref && !isFetching) mount.earlierBuilds.add(ref);
      if (node.ref && node.ref !== before) mount.earlierBuilds.delete(node.ref);
      if (!this.#isFresh(node, node)) this.#mounts.set(node, mount);
      const release = node.usage.hold('idle');
      return () => {
        release();
        // Not at once: other components of this commit have yet to listen.
        void Promise.resolve().then(() => (mount.isOver = true));
      };
    });
    const mount = this.#mounts.get(node)!;
    for (const loader of loaders)
      if (this.#mounts.get(loader)?.isOver !== false) this.#mounts.set(loader, mount);
  }

  /**
   * Has a provider whose error a render throws go with the failed tree, so that a boundary which is reset
   * starts afresh. React must be asked when that is only if building it too soon could make a request.
   */
  fail(node: Node, isPromise: boolean): void {
    // Even if it is listened to, or it would go only at some later tick.
    this.claim(node, node.ref);
    if (this.#claims.isOnServer) return;
    if (isPromise || loadersOf(node).length) return this.#claims.rollCall.failed(node);
    void Promise.resolve().then(() => {
      this.#claims.release(node);
      node.scheduler.endTick();
    });
  }

  /** Listens without refreshing what was loaded for a mount, or anything if the listener is about to pause. */
  listen<T>(
    scope: Scope,
    selection: Selection<T>,
    listener: Listener<T>,
    options?: ListenOptions,
    isPaused?: boolean,
  ): Listening<T> {
    const node = scope.resolve(selection.definition);
    const spared = loadersOf(node).filter(
      (loader) => isPaused || this.#isFresh(loader, node) || this.#isFresh(loader, loader),
    );
    for (const { freshness } of spared) freshness.isSpared = true;
    try {
      return scope.listen(selection, listener, options) as Listening<T>;
    } finally {
      for (const { freshness } of spared) freshness.isSpared = false;
    }
  }

  clear(): void {}

  #isFresh({ ref }: Node, mounted: Node): boolean {
    const mount = this.#mounts.get(mounted);
    return !!mount && !mount.isOver && !!ref && !mount.earlierBuilds.has(ref);
  }
}
