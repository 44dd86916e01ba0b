import { Failure, isSameOutcome, type AsyncNode, type Node, type Selection } from '../../graph/index.js';
import { attempt } from '../../watching/index.js';

/** Whether two selections are bound to give the same, as `provider.select(stable)` does each time. */
export function isSameLook(a: Selection, b: Selection): boolean {
  if (a.lens === b.lens) return true;
  if (!a.step || !b.step || a.step.selector !== b.step.selector) return false;
  return a.step.equals === b.step.equals && isSameLook(a.step.source, b.step.source);
}

const readerOf = (node: Node, { lens }: Selection): (() => unknown) => lens?.(node) ?? (() => node.value);

/** What one `watch` gave one render. */
export class Reading {
  /** A value or a `Failure`. It is the previous render's object where the two are equal. */
  readonly shown: unknown;
  readonly #read: () => unknown;
  readonly #seen: unknown;

  /** `previous` is the reading that an earlier render made in this one's place. `standIn` shows in place of `node`. */
  constructor(
    readonly node: Node,
    readonly selection: Selection,
    previous: Reading | undefined,
    standIn?: Node,
  ) {
    const twin = previous && isSameLook(previous.selection, selection) ? previous : undefined;
    this.#read = twin ? twin.#read : readerOf(node, selection);
    this.#seen = attempt(standIn ? readerOf(standIn, selection) : this.#read);
    const isKept =
      previous && (twin ? Object.is(twin.#seen, this.#seen) : attempt(() => this.#equals(previous)) === true);
    this.shown = isKept ? previous.shown : this.#seen;
  }

  get hasChanged(): boolean {
    return this.node.isDisposed || !isSameOutcome(this.#seen, attempt(this.#read));
  }

  /** Compares with what the previous closure of an inline selector gave. */
  #equals(previous: Reading): boolean {
    const { step } = this.selection;
    const before = previous.selection.step;
    if (!step || !before || previous.shown instanceof Failure || this.#seen instanceof Failure) return false;
    if (step.equals === Object.is) return false;
    // After a condition changes, another selector may be in this place, with values of another type.
    if (String(step.selector) !== String(before.selector)) return false;
    if (step.equals) return !!step.equals(previous.shown as never, this.#seen as never);
    const { status, isLoading, value } = (this.node as AsyncNode).state;
    if (status !== 'data' || isLoading || previous.hasChanged) return false;
    return Object.is(before.selector(value as never), step.selector(value as never));
  }
}
