import { HeadwatersError } from '../errors.js';
import { Link } from './link.js';
import type { Node } from '../nodes/node.js';
import type { Selection } from '../nodes/selection.js';

export class Dependency extends Link {
  /** The place among its dependent's links. */
  index = 0;

  constructor(
    source: Node,
    selection: Selection,
    readonly dependent: Node,
  ) {
    super(source, selection);
  }

  /** Whether a change of the source concerns the dependent. */
  get isLive(): boolean {
    return this.index < this.dependent.dependencies.liveCount;
  }
}

/**
 * What a node watches, in order. The first `liveCount` links are those that the current build or
 * check has passed; the rest are the previous build's, and only keep their sources alive.
 */
export class Dependencies {
  readonly links: Dependency[] = [];
  liveCount = 0;
  readonly #node: Node;

  constructor(node: Node) {
    this.#node = node;
  }

  get live(): Dependency[] {
    return this.links.slice(0, this.liveCount);
  }

  /** The source that the previous build watched at this point, if it is watched again. */
  expected(selection: Selection): Node | undefined {
    const link = this.links[this.liveCount];
    return link?.selection.definition === selection.definition ? link.source : undefined;
  }

  /** Records a watch of a source that is up to date. Returns what it sees. */
  add(source: Node, selection: Selection): unknown {
    const { links } = this;
    const index = this.liveCount;
    let link = links[index];
    if (link?.source !== source) {
      if (link) link.index = links.push(link) - 1;
      link = links[index] = new Dependency(source, selection, this.#node);
      link.index = index;
      (source.dependents ??= new Set()).add(link);
      link.setMode(this.#node.usage.mode);
    } else if (link.selection !== selection || selection.awaits) link.aim(selection);
    this.liveCount++;
    return (link.seen = link.observe());
  }

  /** Updates the sources in order, and stops at the first that has changed. */
  haveChanged(): boolean {
    const count = this.liveCount;
    for (this.liveCount = 0; this.liveCount < count; this.liveCount++) {
      const link = this.links[this.liveCount]!;
      // A source that is itself waiting for this node: the rebuild finds the cycle, if it is one.
      if (link.source.isBusy) return true;
      link.source.update();
      if (link.hasChanged()) return true;
    }
    return false;
  }

  /** Lets go of what only the previous build watched. */
  trim(): void {
    while (this.links.length > this.liveCount) {
      const link = this.links.pop()!;
      link.source.dependents!.delete(link);
      link.setMode(undefined);
    }
  }
}

/** The chain of watches that leads from one node to another, if there is one. */
export function findChain(from: Node, to: Node, visited: Set<Node> = new Set()): Node[] | undefined {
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
export function closeCycle(chain: readonly Node[]): HeadwatersError {
  const last = chain.at(-1)!;
  chain[0]!.cycleCloser = last;
  for (const { source, selection } of chain.slice(0, -1).flatMap((node) => node.dependencies.live)) {
    if (!chain.includes(source)) last.dependencies.add(source, selection);
  }
  const names = [...chain, chain[0]!].map((node) => node.label).join(' → ');
  return new HeadwatersError('cycle', `${names} is a cycle. Move what they share into another provider.`);
}
