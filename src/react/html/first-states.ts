import type { Node, Scope, Service } from '../../graph/index.js';

/** The state that each provider had when hydration began, or else when it was first built. */
export class FirstStates implements Service {
  readonly #states = new WeakMap<Node, unknown>();

  constructor(root: Scope) {
    for (const { nodes } of root.subtree) {
      for (const node of nodes.values()) if (node.ref) this.#states.set(node, node.state);
    }
    root.observers.add((event, node) => {
      // A synchronous provider is built, and only then takes a snapshot's value.
      const isSeed = event.type === 'update' && node.seeded === 'hydrated' && node.isBusy && !node.isAsync;
      const isFirst = (event.type === 'add' || event.type === 'fail') && !this.#states.has(node);
      if (isSeed || isFirst) this.#states.set(node, node.state);
    });
  }

  of(node: Node): unknown {
    return this.#states.get(node);
  }

  clear(): void {}
}
