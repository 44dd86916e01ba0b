import type { Listenable } from '../api/types.js';
import { Opaque } from '../data/opaque.js';
import { Failure, check, checkFunction, unwrap } from '../errors.js';
import type { Reader } from '../propagation/link.js';
import type { Definition } from './definition.js';
import type { Node } from './node.js';

export type Lens<T> = (node: Node) => Reader<T>;

/** How `select` or `selectAsync` made a selection, so that one made again can be known. */
export interface Step {
  readonly source: Selection;
  readonly selector: (value: never) => unknown;
  /** Absent for `selectAsync`. */
  readonly equals?: (a: never, b: never) => boolean;
}

/** What every listenable is: a provider, and how to look at it. */
export class Selection<T = unknown> extends Opaque implements Listenable<T> {
  constructor(
    readonly definition: Definition,
    /** Without one, the provider's whole state. */
    readonly lens?: Lens<T>,
    /** The value is a promise of the provider's load. */
    readonly awaits: boolean = false,
    /** Every change of the provider's value shows through it. */
    readonly isWhole: boolean = !lens,
    readonly step?: Step,
  ) {
    super();
  }

  select<S>(selector: (value: T) => S, equals: (a: S, b: S) => boolean = Object.is): Selection<S> {
    checkFunction(selector, 'A selector');
    checkFunction(equals, 'equals');
    const lens: Lens<S> = (node) => {
      const read = this.lens?.(node) ?? (() => node.value as T);
      let input: T;
      let output: S | Failure | undefined;
      let hasRun = false;
      return () => {
        const next = read();
        if (hasRun && Object.is(next, input)) return unwrap(output!);
        try {
          const selected = selector(next);
          if (!hasRun || output instanceof Failure || !equals(output!, selected)) output = selected;
        } catch (error) {
          output = new Failure(error);
        }
        input = next;
        hasRun = true;
        return unwrap(output!);
      };
    };
    return new Selection(this.definition, lens, this.awaits, false, { source: this, selector, equals });
  }
}

export function selectionOf<T>(listenable: Listenable<T>): Selection<T> {
  const selection = listenable as Selection<T> | undefined;
  check(selection?.definition, 'What is read or watched', 'a provider (call a family to get one)');
  return selection;
}
