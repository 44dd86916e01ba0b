import { Failure, isSameOutcome } from '../errors.js';
import type { Node } from '../nodes/node.js';
import { Opaque } from '../data/opaque.js';
import type { Reader, Selection } from '../nodes/selection.js';
import type { Mode } from '../lifetime/usage.js';

/** One user's look at a node: it holds the node and remembers what it last saw. */
export class Link extends Opaque {
  selection!: Selection;
  /** A value, or a `Failure`. */
  seen: unknown;
  #read: Reader<unknown> | undefined;
  #mode: Mode | undefined;

  constructor(
    readonly source: Node,
    selection: Selection,
  ) {
    super();
    this.aim(selection);
  }

  aim(selection: Selection): void {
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
