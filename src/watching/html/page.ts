import type { Node, Scope, ServedSnapshot } from '../../graph/index.js';

/** One look at a provider, by a render that makes the server's HTML or must match it. */
export interface HtmlRead {
  readonly node: Node;
  readonly suspends: boolean;
  /** Tells this look from all others in the page, and is the same on the server and in the browser. */
  readonly place: string;
  /** The snapshots of the `Hydrate` components above. */
  readonly above: readonly ServedSnapshot[];
}

/** Sees that the server and the browser make the same HTML. */
export interface Page {
  readonly root: Scope;
  /** Whether the container has been reset since the page came, which is then the last user's. */
  readonly isFromBeforeReset: boolean;
  /** The node whose state to show, if it is not the one that is read. */
  standIn(read: HtmlRead): Node | undefined;
  /** A `Hydrate` is part of the HTML. */
  add?(snapshot: ServedSnapshot): void;
}
