import { Opaque } from '../data/opaque.js';
import { Failure, isSameOutcome } from '../errors.js';
import type { Mode, Usage } from '../lifetime/usage.js';

/** Gives the current value, and the same one until it changes. */
export type Reader<T> = () => T;

/** What a link knows of a node. */
interface Source {
  readonly state: unknown;
  readonly usage: Usage;
}

/** What a link knows of a selection. */
export interface View<N> {
  readonly definition: object;
  readonly lens?: ((source: N) => Reader<unknown>) | undefined;
  readonly awaits: boolean;
}

/** One user's look at a node: it holds the node and remembers what it last saw. */
export class Link<N extends Source, V extends View<N> = View<N>> extends Opaque {
  selection!: V;
  /** A value, or a `Failure`. */
  seen: unknown;
  #read: Reader<unknown> | undefined;
  #mode: Mode | undefined;

  constructor(
    readonly source: N,
    selection: V,
  ) {
    super();
    this.aim(selection);
  }

  aim(selection: V): void {
    this.selection = selection;
    this.#read = selection.lens?.(this.source);
  }

  /** What the node shows through this link now. */
  observe(): unknown {
    if (!this.#read) return this.source.state;
    try {
      return this.#read();
    } catch (error) {
      return new Failure(error);
    }
  }

  hasChanged(): boolean {
    return !isSameOutcome(this.seen, this.observe());
  }

  /** With no mode, lets go of the node. */
  setMode(mode: Mode | undefined): void {
    const previous = this.#mode;
    this.#mode = mode;
    this.source.usage.move(previous, mode);
  }
}
