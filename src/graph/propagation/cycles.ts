import { HeadwatersError } from '../errors.js';
import type { Signal } from './signal.js';

/** The chain of watches that leads from one node to another, if there is one. */
export function findChain<N extends Signal<N>>(from: N, to: N, visited: Set<N> = new Set()): N[] | undefined {
  if (from === to) return [to];
  if (visited.has(from)) return;
  visited.add(from);
  for (const { source } of from.dependencies.live) {
    const rest = findChain(source, to, visited);
    if (rest) return [from, ...rest];
  }
}

/**
 * The error for the last node of a chain that watches the first. That watch is never recorded, so
 * the last node takes on what the others watch: a change there may open the cycle.
 */
export function closeCycle<N extends Signal<N>>(chain: readonly Signal<N>[]): HeadwatersError {
  const last = chain.at(-1)!;
  chain[0]!.cycleCloser = last;
  for (const { source, selection } of chain.slice(0, -1).flatMap((node) => node.dependencies.live)) {
    if (!chain.includes(source)) last.dependencies.add(source, selection);
  }
  const names = [...chain, chain[0]!].map((node) => node.label).join(' → ');
  return new HeadwatersError('cycle', `${names} is a cycle. Move what they share into another provider.`);
}
