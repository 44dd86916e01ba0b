import type { Listenable } from './api.js';
import type { Definition } from './definition.js';
import { check, checkFunction } from './errors.js';
import type { Node } from './node.js';

/** Gives the current value, and the same one until it changes. */
export type Reader<T> = () => T;
export type Lens<T> = (node: Node) => Reader<T>;

/** What every listenable is: a provider, and how to look at it. */
export class Selection<T = unknown> implements Listenable<T> {
  constructor(
    readonly definition: Definition,
    /** Without one, the provider's whole state. */
    readonly lens?: Lens<T>,
    /** The value is a promise of the provider's load. */
    readonly awaits: boolean = false,
    /** Every change of the provider's value shows through it. */
    readonly isWhole: boolean = !lens,
  ) {}

  select<S>(selector: (value: T) => S, equals: (a: S, b: S) => boolean = Object.is): Selection<S> {
    checkFunction(selector, 'A selector');
    const lens: Lens<S> = (node) => {
      const read = this.lens?.(node) ?? (() => node.value as T);
      let hasRun = false;
      let input: T;
      let output: S;
      return () => {
        const next = read();
        if (!hasRun || !Object.is(next, input)) {
          const selected = selector(next);
          if (!hasRun || !equals(output, selected)) output = selected;
          input = next;
          hasRun = true;
        }
        return output;
      };
    };
    return new Selection(this.definition, lens, this.awaits);
  }
}

export function selectionOf<T>(listenable: Listenable<T>): Selection<T> {
  const selection = listenable as Selection<T> | undefined;
  check(selection?.definition, 'What is read or watched', 'a provider (call a family to get one)');
  return selection;
}
