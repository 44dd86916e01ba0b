// The graph's floor: signals hold their own state, so there is no container to look a node up in.
// An effect is its one way to listen.
import { computed, effect, signal } from 'alien-signals';

export function createGraph() {
  const source = signal(0);
  return {
    source,
    plus: (node, amount) => computed(() => node() + amount),
    sum: (nodes) => computed(() => nodes.reduce((total, node) => total + node(), 0)),
    listen: (node, listener) => effect(() => void listener(node())),
    set: (value) => void source(value),
  };
}
