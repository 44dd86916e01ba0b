// React throws away the state of a tree that suspends before its first commit. A scope in such a tree
// would make a container for each attempt, load again, and suspend for ever. So a nested scope finds
// its earlier container through its parent, and a scope that cannot do so commits ahead of its children.
import type { Scope } from '../../graph/index.js';
import { Owned, type OwnedProps } from './owned-container.js';

/** One `ProviderScope`'s choice of container. */
export class Slot {
  #hasCommitted = false;
  /** The containers of the last commit and of the last render. */
  #committed: Owned | undefined;
  #rendered: Owned | undefined;
  readonly #keys = new WeakMap<Owned, number>();
  #count = 0;

  /** A React key for each container that the scope has had. */
  keyOf(owned: Owned): number {
    if (!this.#keys.has(owned)) this.#keys.set(owned, ++this.#count);
    return this.#keys.get(owned)!;
  }

  /** Gives nothing if the children must wait for the scope's commit. They cannot where the HTML must match. */
  open(parent: Scope | undefined, props: OwnedProps, isHtml: boolean): Owned | undefined {
    if (this.#committed?.fits(parent, props)) return this.#committed;
    let owned = this.#rendered;
    if (owned?.owner || owned?.scope.isDisposed || !owned?.fits(parent, props)) owned = undefined;
    if (!owned && !this.#hasCommitted) {
      const candidates = parent && Owned.suspendedIn(parent).filter((each) => each.fits(parent, props));
      // The last, because React 18's StrictMode makes two and renders the children with the second.
      owned = candidates?.findLast((each) => each.wasMadeBy(props));
      if (!owned && !isHtml && candidates?.length !== 0) return;
    }
    this.#rendered = owned ??= new Owned(parent, props);
    // No commit comes on the server, and a stream may go on for any time, so it is left to the collector.
    if (!isHtml || typeof document !== 'undefined') owned.claim();
    return owned;
  }

  commit(owned: Owned | undefined): void {
    this.#hasCommitted = true;
    owned?.giveTo(this);
    this.#committed = owned?.owner === this ? owned : undefined;
  }

  /** Lets go of a container that the tree no longer uses. */
  close(owned: Owned): void {
    if (owned.owner === this) owned.scope.dispose();
  }
}
