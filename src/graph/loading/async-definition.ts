import type { AsyncNode } from './async-node.js';
import { Definition } from '../nodes/definition.js';
import { checkFunction } from '../errors.js';
import { readFuture, readSelectedFuture } from './future.js';
import { Selection } from '../nodes/selection.js';

/** A provider whose state is an `AsyncValue`. */
export class AsyncDefinition extends Definition {
  #future: Selection | undefined;

  get future(): Selection {
    return (this.#future ??= new Selection(this, readFuture, true, true));
  }

  selectAsync(selector: (value: unknown) => unknown): Selection {
    checkFunction(selector, 'A selector');
    return new Selection(this, (node) => readSelectedFuture(node as AsyncNode, selector), true, false, {
      source: this,
      selector,
    });
  }
}
