import { Link, type View } from './link.js';
import type { Signal } from './signal.js';

/** Up to this many links, checking them all is quicker than noting which to check. */
const FEW_LINKS = 256;
/** With more changed sources than this, all are checked. */
const MAX_SUSPECTS = 16;

export class Dependency<N extends Signal<N>> extends Link<N> {
  /** The place among its dependent's links. */
  index = 0;

  constructor(
    source: N,
    selection: View<N>,
    readonly dependent: N,
  ) {
    super(source, selection);
  }
}

/**
 * What a node watches, in order. The first `liveCount` links are those that the current build or
 * check has passed; the rest are the previous build's, and only keep their sources alive.
 */
export class Dependencies<N extends Signal<N>> {
  readonly links: Dependency<N>[] = [];
  liveCount = 0;
  readonly #node: N;
  /** The places of the only links whose sources may have changed. While absent, any may have. */
  #suspects: number[] | undefined;

  constructor(node: N) {
    this.#node = node;
  }

  get live(): Dependency<N>[] {
    return this.links.slice(0, this.liveCount);
  }

  /** The source that the previous build watched at this point, if it is watched again. */
  expected(selection: View<N>): N | undefined {
    const link = this.links[this.liveCount];
    return link?.selection.definition === selection.definition ? link.source : undefined;
  }

  /** Records a watch of a source that is up to date. Returns what it sees. */
  add(source: N, selection: View<N>): unknown {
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

  /** Notes that a link's source may have changed. Returns whether that concerns the current build. */
  suspect({ index }: Dependency<N>): boolean {
    if (this.#suspects && this.#suspects.push(index) > MAX_SUSPECTS) this.#suspects = undefined;
    return index < this.liveCount;
  }

  /** The node is up to date. One that watches thousands need then check only those that change. */
  clearSuspects(): void {
    this.#suspects = this.liveCount > FEW_LINKS ? [] : undefined;
  }

  /** Updates the sources in order, and stops at the first that has changed. */
  haveChanged(): boolean {
    const count = this.liveCount;
    for (let index = this.#nextSuspect(0); index < count; index = this.#nextSuspect(index + 1)) {
      const link = this.links[(this.liveCount = index)]!;
      // A source that is itself waiting for this node: the rebuild finds the cycle, if it is one.
      if (link.source.isBusy) return true;
      link.source.update();
      if (link.hasChanged()) return true;
    }
    this.liveCount = count;
    return false;
  }

  /** A new build has watched nothing yet. */
  restart(): void {
    this.liveCount = 0;
    this.#suspects = undefined;
  }

  /** Watches what the previous build did, for a build that will not run. */
  repeat(): void {
    for (const { source, selection } of [...this.links]) {
      source.update();
      this.add(source, selection);
    }
  }

  /** Lets go of what only the previous build watched. */
  trim(): void {
    while (this.links.length > this.liveCount) {
      const link = this.links.pop()!;
      link.source.dependents!.delete(link);
      link.setMode(undefined);
    }
  }

  #nextSuspect(from: number): number {
    return this.#suspects ? Math.min(...this.#suspects.filter((index) => index >= from)) : from;
  }
}
