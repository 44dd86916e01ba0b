import type { AsyncNode, Fields, Node, Scope, Seed } from '../../graph/index.js';
import { isSameList, setField } from '../../groups/index.js';
import { PaginatedNode } from '../../pagination/index.js';
import type { SavedProvider, Snapshot } from '../snapshot/format.js';
import { linksIn, type Link } from '../snapshot/link.js';
import { resolveLink, tablesByName } from '../snapshot/load-entities.js';
import { duplicateName } from '../snapshot/save-entities.js';
import { bindingsOf, holderOf, kindOf, savedName, seedValue } from '../snapshot/save-provider.js';
import { Shelf, type ShelfOwner } from '../snapshot/shelf.js';
import { nodesOf } from './scope-of.js';
import type { Offer, SeedSource } from './seeds.js';

/** Whether a live provider has nothing better than what a snapshot of this origin would give it. */
export function isWeakerThan(origin: SeedSource['origin'], node: Node): boolean {
  // Only a page that was fetched here knows its edges.
  const hasFetchedPage = node instanceof PaginatedNode && node.window.sheets.some(({ edges }) => edges.end);
  if (node.wasAssigned || hasFetchedPage) return false;
  if (node.seeded) return origin === 'hydrated' && node.seeded !== 'held';
  return !node.isAsync || !(node as AsyncNode).loaded.hasValue;
}

/** The saved providers that no live provider stands for. */
export class Archive implements ShelfOwner, SeedSource {
  readonly providers = new Map<string, SavedProvider>();
  /** The provider or family that each name was given to. */
  readonly claims = new Map<string, object>();
  readonly shelf: Shelf;
  readonly #review = (): void => this.review();

  constructor(
    readonly scope: Scope,
    readonly origin: SeedSource['origin'],
    readonly age: number,
  ) {
    this.shelf = new Shelf(scope, this);
  }

  /** Adds a snapshot, and shows it in the live providers that have nothing better. Returns those offers. */
  load({ providers, groups }: Snapshot): Offer[] {
    const { scope } = this;
    return scope.batch(() => {
      for (const saved of providers)
        if (!this.providers.has(saved.name)) this.providers.set(saved.name, saved);
      this.shelf.add(groups);
      return nodesOf(scope).flatMap((node) => {
        const offer = node.ref && !node.blueprint.fixed && this.replaces(node) && this.offerTo(node);
        if (offer) scope.guard(() => node.plant(offer.seed));
        return offer || [];
      });
    });
  }

  offerTo(node: Node): Offer | undefined {
    const { definition } = node;
    const { scope, claims } = this;
    const name = this.isFor(node) && savedName(definition);
    if (!name || scope.find(definition) !== node) return;
    if ((claims.get(name) ?? definition.owner) !== definition.owner)
      return void scope.report(duplicateName('providers', name));
    const saved = this.take(name);
    if (!saved) return;
    claims.set(name, definition.owner);
    const seed = this.seedFor(node, saved);
    return seed && { node, seed, sources: saved.sources };
  }

  /** Keeps the last state of a provider that is being disposed. */
  keep(saved: SavedProvider): void {
    this.providers.set(saved.name, saved);
    this.shelf.holdLinked(saved.value);
  }

  /** Gives up a saved provider, now that a live one stands for it. */
  take(name: string): SavedProvider | undefined {
    const saved = this.providers.get(name);
    if (this.providers.delete(name)) this.scope.scheduler.atTickEnd(this.#review);
    return saved;
  }

  refused(group: string): void {
    for (const [name, { bindings }] of this.providers) {
      if (bindings.some((binding) => binding.startsWith(`${group}:`))) this.take(name);
    }
  }

  clear(): void {
    this.providers.clear();
    this.claims.clear();
    this.shelf.clear();
  }

  close(): void {
    this.clear();
    this.shelf.close();
  }

  protected isFor({ blueprint }: Node): boolean {
    return !!blueprint.options.restorable;
  }

  /** Whether the saved value should take the place of what a live provider has. */
  protected replaces(node: Node): boolean {
    return isWeakerThan(this.origin, node);
  }

  /** Gives `undefined` if the saved value no longer fits the provider. */
  protected seedFor(node: Node, saved: SavedProvider): Seed | undefined {
    if (saved.kind !== kindOf(node) || !isSameList(saved.bindings, bindingsOf(node))) return;
    const tables = tablesByName(holderOf(node)?.tables ?? []);
    for (const link of linksIn(saved.value)) {
      const entity = resolveLink(link, tables);
      if (link === saved.value && node.isAsync && (!entity || entity.isGone)) return;
      entity?.table.depths.set(link, saved.depth);
      // A list sorts newcomers against its rows as they were given.
      if (saved.paging) fillIn(link, entity?.view);
    }
    return { value: seedValue(saved), origin: this.origin, loadedAt: saved.loadedAt, isStale: true };
  }

  /** Lets go of the entities that only the providers which were taken had. */
  protected review(): void {
    this.shelf.holdOnlyLinked(Array.from(this.providers.values(), ({ value }) => value));
  }
}

function fillIn(link: Link, view: Fields = {}): void {
  for (const name of Object.keys(view))
    if (!Object.hasOwn(link, name)) setField(link as unknown as Fields, name, view[name]);
}
