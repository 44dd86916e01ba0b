import type { AsyncNode, AsyncValue, Node, ObserverEvent, Scope, Seed, Service } from '../graph/index.js';
import type { Archive } from './archive.js';
import type { Snapshot } from './format.js';
import { duplicateName } from './save-entities.js';
import { isChangeable, savedName } from './save-provider.js';

/** The nodes that a container reads, its own and its ancestors'. */
export function nodesOf(scope: Scope): Node[] {
  return scope.lineage
    .flatMap(({ nodes }) => nodes.values())
    .filter((node) => scope.find(node.definition) === node);
}

/** Gives providers their saved values, from every snapshot that a container and its children have. */
export class Seeds implements Service {
  /** Strongest first: later hydrations, earlier ones, then storage. */
  #archives: Archive[] = [];
  /**
   * A hydrated provider has not run its build, so the graph does not know what it watches. Until
   * it does, it reloads when a provider changes that has the name of one it watched on the server.
   */
  readonly #unbuilt = new Map<Node, { ref: Node['ref']; sources: readonly string[] }>();
  readonly #root: Scope;
  readonly #observer = (event: ObserverEvent, node: Node): void => this.#observe(event, node);

  constructor(root: Scope) {
    this.#root = root;
    root.seeds = (node) => {
      for (const archive of this.#archives) {
        const seed = this.#seedFrom(archive, node);
        if (seed) return seed;
      }
    };
  }

  open(archive: Archive): void {
    this.#archives =
      archive.origin === 'hydrated' ? [archive, ...this.#archives] : [...this.#archives, archive];
  }

  close(archive: Archive): void {
    this.#archives = this.#archives.filter((each) => each !== archive);
    archive.close();
  }

  /** Adds a snapshot to an archive, and shows it in the live providers that have nothing better. */
  load(archive: Archive, snapshot: Snapshot): void {
    const { scope } = archive;
    scope.batch(() => {
      archive.add(snapshot);
      for (const node of nodesOf(scope)) {
        if (!node.ref || node.blueprint.fixed || !isWeakerThan(archive, node)) continue;
        const seed = this.#seedFrom(archive, node);
        if (seed) scope.guard(() => node.plant(seed));
      }
    });
  }

  clear(): void {}

  #seedFrom(archive: Archive, node: Node): Seed | undefined {
    const { definition, blueprint } = node;
    const name = savedName(definition);
    const { scope, origin, providers } = archive;
    const isWanted = blueprint.options.restorable || (origin === 'hydrated' && node.isAsync);
    if (!name || !isWanted || scope.find(definition) !== node) return;
    const owner = archive.claims.get(name);
    if (owner && owner !== definition.owner) scope.report(duplicateName('providers', name));
    if (!providers.has(name)) return;

    archive.claims.set(name, definition.owner);
    const saved = archive.take(name)!;
    const seed = archive.seedFor(node, saved);
    if (seed && !seed.isStale && !node.isLoading && saved.sources.length) {
      this.#unbuilt.set(node, { ref: node.ref, sources: saved.sources });
      this.#root.observers.add(this.#observer);
    }
    return seed;
  }

  #observe(event: ObserverEvent, source: Node): void {
    const hasChanged = event.type === 'update' && isChangeable(source) && isNewValue(event, source);
    if (event.type === 'dispose') this.#unbuilt.delete(source);
    for (const [node, { ref, sources }] of hasChanged ? this.#unbuilt : []) {
      const isDue = node !== source && sources.includes(source.label);
      if (isDue || node.ref !== ref) this.#unbuilt.delete(node);
      if (isDue && node.ref === ref) node.expire();
    }
    if (!this.#unbuilt.size) this.#root.observers.delete(this.#observer);
  }
}

function isNewValue(event: { value: unknown; previous: unknown }, node: Node): boolean {
  // A first value that comes from the server's snapshot is no change.
  if (!node.isAsync) return node.seeded !== 'hydrated';
  const [previous, next] = [event.previous, event.value] as AsyncValue<unknown>[];
  return !!previous?.hasValue && previous.value !== next!.value;
}

function isWeakerThan({ origin }: Archive, node: Node): boolean {
  if (node.wasAssigned) return false;
  if (node.seeded) return origin === 'hydrated' && node.seeded !== 'held';
  return !node.isAsync || !(node as AsyncNode).loaded.hasValue;
}
