import type { Node, Scope, Seed } from '../../graph/index.js';
import type { SavedProvider, Snapshot } from '../snapshot/format.js';
import { duplicateName } from '../snapshot/save-entities.js';
import { savedName } from '../snapshot/save-provider.js';
import { Shelf, type ShelfOwner } from '../snapshot/shelf.js';
import { nodesOf } from './scope-of.js';
import { isWeakerThan, seedFrom } from './seed-from.js';
import type { Offer, SeedSource } from './seeds.js';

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

  ageAt(_loadedAt: number): number {
    return this.age;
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
    return seedFrom(saved, node, this.origin);
  }

  /** Lets go of the entities that only the providers which were taken had. */
  protected review(): void {
    this.shelf.holdOnlyLinked(Array.from(this.providers.values(), ({ value }) => value));
  }
}
