import {
  Scope,
  startWeakTimer,
  type Blueprint,
  type Definition,
  type Node,
  type Seed,
  type ServedSnapshot,
  type Service,
} from '../../graph/index.js';

/** A state that a replica takes as it is, in place of building its own. */
export type KnownState = (original: Node) => Blueprint['fixed'];

/** A replica is made again when it is needed, so this only frees memory. */
const IDLE_TIME = 10_000;

const NO_VALUE: Seed = { value: undefined, origin: 'hydrated', loadedAt: 0, isStale: false, isAwaited: true };

/** One container of a replica. It has the overrides of the original. */
class Mirror extends Scope {
  readonly #blueprintFor: (definition: Definition) => Blueprint;

  constructor(original: Scope, parent: Scope | undefined, blueprintFor: Mirror['blueprintFor']) {
    // Whatever goes wrong here goes wrong in the original too, which reports it.
    super({ defaults: { keepAlive: true }, onError: () => {} }, parent);
    Object.assign(this, { overrides: original.overrides });
    this.#blueprintFor = blueprintFor;
  }

  override blueprintFor(definition: Definition): Blueprint {
    return this.#blueprintFor(definition);
  }

  /** Every async provider gets a fresh seed, and so none loads. */
  override seedFor(node: Node): Seed | undefined {
    const seed = super.seedFor(node);
    return node.isAsync ? { ...(seed ?? NO_VALUE), isStale: false } : seed;
  }

  /** Lets the providers that have no value answer from the entities that have come since they were built. */
  reseed(): void {
    for (const node of this.nodes.values()) {
      const seed = node.ref && !node.hasValue && node.blueprint.seed?.(node);
      if (seed) this.batch(() => node.plant(seed));
    }
  }
}

/** A copy of a container and its children that has some snapshots, makes no request and is never written to. */
class Replica {
  readonly #snapshots: ServedSnapshot[] = [];
  readonly #mirrors = new Map<Scope, Mirror>();
  #knownState: KnownState | undefined;
  /** A state that was taken as it is would not follow a further snapshot. */
  #hasKnownStates = false;

  canShow(snapshots: readonly ServedSnapshot[]): boolean {
    const own = this.#snapshots;
    if (this.#hasKnownStates && own.length !== snapshots.length) return false;
    return own.every((snapshot, index) => snapshot === snapshots[index]);
  }

  copyOf(node: Node, snapshots: readonly ServedSnapshot[], knownState: KnownState | undefined): Node {
    this.#knownState = knownState;
    for (const snapshot of snapshots.slice(this.#snapshots.length)) {
      this.#snapshots.push(snapshot);
      snapshot.replay(this.#mirrorOf(snapshot.scope));
      this.#mirrors.forEach((mirror) => mirror.reseed());
    }
    const copy = this.#mirrorOf(node.scope).resolve(node.definition);
    copy.update();
    return copy;
  }

  dispose(): void {
    for (const mirror of [...this.#mirrors.values()].reverse()) mirror.dispose();
  }

  #mirrorOf(original: Scope): Mirror {
    const mirror =
      this.#mirrors.get(original) ??
      new Mirror(original, original.parent && this.#mirrorOf(original.parent), (definition) =>
        this.#blueprintFor(original, definition),
      );
    this.#mirrors.set(original, mirror);
    return mirror;
  }

  #blueprintFor(original: Scope, definition: Definition): Blueprint {
    const given = original.blueprintFor(definition);
    const blueprint = { ...given, options: { ...given.options, keepAlive: true, staleTime: Infinity } };
    const node = original.find(definition);
    const fixed = node?.ref && this.#knownState?.(node);
    if (!fixed) return blueprint;
    this.#hasKnownStates = true;
    return { ...blueprint, fixed, build: () => fixed.state };
  }
}

/** The replicas of one root container. */
export class Replicas implements Service {
  /** Whether they last as long as the container, with no timer. */
  isKept = false;
  readonly #replicas: Replica[] = [];
  #cancelTimer: (() => void) | undefined;

  /** The provider's node as it is with just these snapshots. */
  copyOf(node: Node, snapshots: readonly ServedSnapshot[], knownState?: KnownState): Node {
    let replica = this.#replicas.find((each) => each.canShow(snapshots));
    if (!replica) this.#replicas.push((replica = new Replica()));
    this.#cancelTimer?.();
    if (!this.isKept) this.#cancelTimer = startWeakTimer(IDLE_TIME, () => this.clear());
    return replica.copyOf(node, snapshots, knownState);
  }

  clear(): void {
    this.#cancelTimer?.();
    for (const replica of this.#replicas.splice(0)) replica.dispose();
  }
}
