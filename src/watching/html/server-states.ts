// A framework hydrates a page bit by bit, and the container moves on meanwhile. A component that hydrates
// must still show what the server did: the snapshots, and no write or load that was made here since.
import {
  Definition,
  Failure,
  upstreamOf,
  type AsyncValue,
  type Node,
  type ServedSnapshot,
} from '../../graph/index.js';
import { FirstStates, isBlank } from './first-states.js';
import { Replicas, type KnownState } from './replica.js';

/** What the server had when it rendered one component. */
export interface ServerView {
  readonly snapshots: readonly ServedSnapshot[];
  /** Whether the container's entities are just those that the server had. */
  readonly hasSameEntities: boolean;
  /** The server had no async provider's value but those in the snapshots. */
  readonly isExhaustive: boolean;
}

const usesEntities = ({ definition }: Node): boolean =>
  definition.needs.some((need) => typeof need === 'object' && !(need instanceof Definition));

/** Tells, with no replica and so with no second build, which states the server saw. */
class ServerStates {
  readonly #known = new Map<Node, ReturnType<KnownState>>();

  constructor(
    readonly view: ServerView,
    readonly firstStates: FirstStates,
  ) {}

  of(node: Node): ReturnType<KnownState> {
    if (!this.#known.has(node)) {
      // First, in case of a cycle.
      this.#known.set(node, undefined);
      const state = this.firstStates.of(node);
      if (this.#sawFirstState(node, state)) this.#known.set(node, { state });
    }
    return this.#known.get(node);
  }

  isUnchanged(node: Node): boolean {
    const known = this.of(node);
    return !!known && Object.is(known.state, node.state);
  }

  isServed(node: Node): boolean {
    return this.view.snapshots.some((snapshot) => snapshot.has(node));
  }

  #sawFirstState(node: Node, state: unknown): boolean {
    const { snapshots, hasSameEntities, isExhaustive } = this.view;
    if (node.blueprint.fixed) return true;
    if (this.isServed(node)) {
      const isAsGiven = node.seeded === 'hydrated' && !node.isLoading && Object.is(state, node.state);
      return isAsGiven && snapshots.every(({ isIntact }) => isIntact);
    }
    if (node.seeded === 'hydrated' || node.seeded === 'restored') return false;
    // A provider with a seed of its own, as `byId` has, may have answered from entities that came later.
    if (isBlank(node, state)) return !node.blueprint.seed || !snapshots.length;
    if (usesEntities(node) && !hasSameEntities) return false;
    if (node.isAsync && (isExhaustive || (state as AsyncValue<unknown>).isFromCache)) return false;
    return node.dependencies.live.every(({ source }) => this.isUnchanged(source));
  }
}

/** A node in the state that the server saw, unless the given one is. */
export function nodeAsServed(node: Node, suspends: boolean, view: ServerView): Node | undefined {
  const { root } = node.scope;
  const states = new ServerStates(view, root.service(FirstStates));
  node.update();
  if (suspends && !view.isExhaustive && !states.isServed(node)) states.firstStates.loadedOnServer(node);
  if (states.isUnchanged(node)) return;
  const copy = root.service(Replicas).copyOf(node, view.snapshots, (original) => {
    const known = states.of(original);
    if (!known || states.isServed(original)) return;
    return known.state instanceof Failure || isBlank(original, known.state) ? undefined : known;
  });
  // The server rendered this with a value that it did not send, so it is loaded here too.
  return suspends && !copy.hasValue ? undefined : copy;
}

/** Whether a replica's node was worked out with nothing missing. */
function isComplete(copy: Node): boolean {
  return upstreamOf(copy).every((each) => each.hasValue && !(usesEntities(each) && each.state === undefined));
}

/**
 * Parts of a page may hydrate in another order than they rendered. So where snapshots overlap, both
 * sides show a provider as those above its component have it, if they have all that it needs.
 */
export function nodeAsGiven(node: Node, above: readonly ServedSnapshot[]): Node | undefined {
  if (above.every(({ isIntact }) => isIntact)) return;
  const copy = nodeAsServed(node, false, { snapshots: above, hasSameEntities: false, isExhaustive: false });
  return copy && isComplete(copy) ? copy : undefined;
}
