// The vanilla store, without React. Its listeners get no value, so they read it, as `useAtomValue` does.
// Version 2 is the last that supports Node 20.
import { atom, createStore } from 'jotai/vanilla';

export function createGraph() {
  const store = createStore();
  const source = atom(0);
  return {
    source,
    plus: (node, amount) => atom((get) => get(node) + amount),
    sum: (nodes) => atom((get) => nodes.reduce((total, node) => total + get(node), 0)),
    listen: (node, listener) => store.sub(node, () => listener(store.get(node))),
    set: (value) => void store.set(source, value),
  };
}
