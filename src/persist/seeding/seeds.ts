import type { AsyncNode, Node, Scope, Seed, Service } from '../../graph/index.js';
import { PaginatedNode } from '../../pagination/index.js';
import type { Archive } from './archive.js';
import type { Snapshot } from '../snapshot/format.js';
import { duplicateName } from '../snapshot/save-entities.js';
import { savedName } from '../snapshot/save-provider.js';
import { Sources } from '../hydration/sources.js';

/** The nodes that a container reads, its own and its ancestors'. */
export function nodesOf(scope: Scope): Node[] {
  return scope.lineage
    .flatMap(({ nodes }) => nodes.values())
    .filter((node) => scope.find(node.definition) === node);
}

/** Whether a live provider has nothing better than what a snapshot of this origin would give it. */
export function isWeakerThan(origin: Archive['origin'], node: Node): boolean {
  // Only a page that was fetched here knows its edges.
  const hasFetchedPage = node instanceof PaginatedNode && node.window.sheets.some(({ edges }) => edges.end);
  if (node.wasAssigned || hasFetchedPage) return false;
  if (node.seeded) return origin === 'hydrated' && node.seeded !== 'held';
  return !node.isAsync || !(node as AsyncNode).loaded.hasValue;
}

/** Gives providers their saved values, from every snapshot that a container and its children have. */
export class Seeds implements Service {
  /** Strongest first: later hydrations, earlier ones, then storage. */
  #archives: Archive[] = [];

  constructor(root: Scope) {
    root.seeds = (node) => this.#firstValueOf(node);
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
    const { scope, origin } = archive;
    scope.batch(() => {
      archive.add(snapshot);
      const planted: Offer[] = [];
      for (const node of nodesOf(scope)) {
        if (!node.ref || node.blueprint.fixed) continue;
        if (!isWeakerThan(origin, node)) {
          // Or it would come back as fresh once the better value has been disposed.
          if (origin === 'hydrated') archive.take(savedName(node.definition) ?? '');
          continue;
        }
        const offer = offerFrom(archive, node);
        if (!offer) continue;
        scope.guard(() => node.plant(offer.seed));
        planted.push(offer);
      }
      // Only now, because what one snapshot plants is no change to the rest of it.
      for (const offer of planted) reloadOnChange(scope, offer);
      if (origin === 'hydrated') archive.watchSources();
    });
  }

  clear(): void {}

  #firstValueOf(node: Node): Seed | undefined {
    let best: Seed | undefined;
    for (const archive of this.#archives) {
      // Every archive gives its copy up, so that a weaker one cannot come back later.
      const offer = offerFrom(archive, node);
      if (!offer || best) continue;
      best = offer.seed;
      reloadOnChange(archive.scope, offer);
    }
    // A detail whose entity has been fetched here needs no request.
    const held = best?.origin === 'restored' ? node.blueprint.seed?.(node) : undefined;
    return held?.origin === 'held' ? held : best;
  }
}

interface Offer {
  readonly node: Node;
  readonly seed: Seed;
  readonly sources: readonly string[];
}

function offerFrom(archive: Archive, node: Node): Offer | undefined {
  const { definition, blueprint } = node;
  const { scope, origin, claims } = archive;
  const isWanted = blueprint.options.restorable || (origin === 'hydrated' && node.isAsync);
  const name = isWanted && savedName(definition);
  if (!name || scope.find(definition) !== node) return;
  if ((claims.get(name) ?? definition.owner) !== definition.owner)
    return void scope.report(duplicateName('providers', name));
  const saved = archive.take(name);
  if (!saved) return;
  claims.set(name, definition.owner);
  const seed = archive.seedFor(node, saved);
  return seed && { node, seed, sources: saved.sources };
}

function reloadOnChange(scope: Scope, { node, seed, sources }: Offer): void {
  if (seed.isStale || node.isLoading || !sources.length) return;
  node.ref!.onDispose(scope.service(Sources).watch(sources, () => node.expire()));
}
