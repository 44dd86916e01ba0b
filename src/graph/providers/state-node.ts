import { Node } from '../nodes/node.js';

/** State that nothing can compute again, so it stays by default. */
export class StateNode extends Node {
  override get keepAlive(): boolean | number {
    return this.blueprint.options.keepAlive ?? true;
  }
}
