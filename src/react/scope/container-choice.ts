// React throws away the state of a tree that suspends before its first commit. A scope in such a tree
// would make a container for each attempt, load again, and suspend for ever. So a scope finds its
// earlier container again, and one that cannot do so commits ahead of its children.
import { AsyncNode, type Scope } from '../../graph/index.js';
import { Claims } from '../claims/claims.js';
import { forgetGivenContainers, refuseToHydrate, replacesLostContainer } from './lost-containers.js';
import { OwnedContainer, type OwnedProps } from './owned-container.js';

/** One render of a `ProviderScope`. */
export interface ScopeRender {
  readonly parent: Scope | undefined;
  readonly props: OwnedProps;
  /** Where there is HTML to make or to match, the children cannot be left for later. */
  readonly renderer: 'browser' | 'hydration' | 'server';
  /** In hydration, the scope's place in the tree. */
  readonly place: string | undefined;
}

/** The containers that outermost scopes have made while hydrating, and not yet committed. They have no parent to ask. */
const hydrating = /* @__PURE__ */ new Set<OwnedContainer>();

/** The container that an earlier attempt at this scope made, if there was one. */
function findAgain({
  parent,
  props,
  renderer,
  place,
}: ScopeRender): OwnedContainer | 'commit first' | undefined {
  if (renderer === 'server') return;
  const uncommitted = parent ? OwnedContainer.uncommittedIn(parent) : [...hydrating];
  if (place) return uncommitted.find((each) => each.wasHydratedBy(props, place) && each.fits(parent, props));
  if (!parent) return 'commit first';
  const earlier = uncommitted.filter(
    (each) => (each.isLeftOver || each.wasSuspended) && each.fits(parent, props),
  );
  const alike = earlier.filter((each) => each.wasMadeBy(props));
  // Siblings that look the same get their containers back in order. If all are taken, the last:
  // React 18's StrictMode makes two, and renders the children with the second.
  const own = alike.find(({ isLeftOver }) => isLeftOver) ?? alike.at(-1);
  return own ?? (earlier.some(({ wasSuspended }) => wasSuspended) ? 'commit first' : undefined);
}

function hasFailedLoad({ attempts }: Claims): boolean {
  const hasFailed = (subject: object): boolean =>
    subject instanceof AsyncNode && subject.loaded.status === 'error';
  return [...attempts].some(({ hasWoken, subjects }) => hasWoken && [...subjects].some(hasFailed));
}

/** One `ProviderScope`'s choice of container. */
export class ContainerChoice {
  #hasCommitted = false;
  /** The containers of the last commit and of the last render. */
  #committed: OwnedContainer | undefined;
  #rendered: OwnedContainer | undefined;
  readonly #keys = new WeakMap<OwnedContainer, number>();
  #count = 0;

  /** A React key for each container that the scope has had. */
  keyOf(owned: OwnedContainer): number {
    if (!this.#keys.has(owned)) this.#keys.set(owned, ++this.#count);
    return this.#keys.get(owned)!;
  }

  /** Whether the children can render with a given container, or must wait for the scope's commit. */
  accepts(given: Scope, { parent, props, renderer, place }: ScopeRender): boolean {
    if (this.#hasCommitted || renderer === 'server') return true;
    const claims = Claims.of(given);
    if (given.root !== parent?.root) claims.rollCall.isResponderComing = true;
    if (replacesLostContainer(given, props.children, place))
      return renderer === 'hydration' && refuseToHydrate();
    // Only a scope that has committed can learn when a failure has reached its boundary.
    return renderer === 'hydration' || claims.rollCall.hasResponder || !hasFailedLoad(claims);
  }

  /** Gives nothing if the children must wait for the scope's commit. */
  open(render: ScopeRender): OwnedContainer | undefined {
    const { parent, props, renderer, place } = render;
    if (this.#committed?.fits(parent, props)) return this.#committed;
    let owned = this.#rendered;
    if (owned?.owner || !owned?.fits(parent, props)) owned = undefined;
    if (!owned && !this.#hasCommitted) {
      const found = findAgain(render);
      if (found === 'commit first') return;
      owned = found;
    }
    this.#rendered = owned ??= new OwnedContainer(parent, props, place);
    // No commit comes on the server, and a stream may go on for any time, so it is left to the collector.
    if (renderer === 'server') return owned;
    owned.claim();
    if (!parent && renderer === 'hydration') hydrating.add(owned);
    return owned;
  }

  commit(owned: OwnedContainer | undefined): void {
    if (!this.#hasCommitted) forgetGivenContainers();
    this.#hasCommitted = true;
    if (owned) hydrating.delete(owned);
    owned?.giveTo(this);
    this.#committed = owned?.owner === this ? owned : undefined;
  }

  /** Lets go of a container that the tree no longer uses. */
  close(owned: OwnedContainer): void {
    if (owned.owner === this) owned.scope.dispose();
  }
}
