import { createContainer, provider, stateProvider } from 'headwaters';

export function createGraph() {
  const container = createContainer();
  const source = stateProvider(() => 0);
  return {
    source,
    plus: (node, amount) => provider((ref) => ref.watch(node) + amount),
    sum: (nodes) => provider((ref) => nodes.reduce((total, node) => total + ref.watch(node), 0)),
    listen: (node, listener) => container.listen(node, listener),
    set: (value) => void container.set(source, value),
  };
}
