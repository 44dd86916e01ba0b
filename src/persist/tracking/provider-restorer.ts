import type { Node } from '../../graph/index.js';
import type { Encoded } from '../records/encoded.js';
import { nodesOf } from '../seeding/scope-of.js';
import { fits, isWeakerThan, seedFrom } from '../seeding/seed-from.js';
import type { Offer, SeedSource } from '../seeding/seeds.js';
import { finish } from '../shared/work.js';
import type { SavedProvider } from '../snapshot/format.js';
import { boundProviderOf } from '../snapshot/save-provider.js';
import type { Context } from './context.js';
import type { EntitySupplier } from './entity-supplier.js';
import type { GroupNames } from './group-names.js';
import type { MissedChanges } from './missed-changes.js';
import type { ProviderRecorder } from './provider-recorder.js';
import { followsGroups, isRestorable, isVoid } from './provider-state.js';

export interface RestorerParts {
  readonly groups: GroupNames;
  readonly providers: ProviderRecorder;
  readonly supplier: EntitySupplier;
  readonly missed: MissedChanges;
}

/** Gives a provider its saved value when it opens. Until then that value is not even decoded. */
export class ProviderRestorer implements SeedSource {
  readonly origin = 'restored';
  /** Their name, or a group's, is still another's. */
  readonly #waiting = new Set<Node>();
  readonly #context: Context;
  readonly #parts: RestorerParts;

  constructor(context: Context, parts: RestorerParts) {
    this.#context = context;
    this.#parts = parts;
  }

  offerTo(node: Node): Offer | undefined {
    const { scope, latest, maxAge } = this.#context;
    const { groups, providers } = this.#parts;
    if (!isRestorable(node) || scope.find(node.definition) !== node) return;
    const { name } = providers.track(node);
    if (!name || providers.names.isReplaced(name, node)) return;
    const tables = boundProviderOf(node)?.tables ?? [];
    if (!providers.names.claim(name, node) || groups.claim(tables)) return void this.#waiting.add(node);
    const record = latest.provider(name);
    if (!record || providers.rebuilding.has(name) || record.usedAt < Date.now() - maxAge) return;
    if (!fits(record, node) || !tables.every((table) => groups.fits(table))) return;
    const saved = this.#decode(record.data);
    const seed = saved && seedFrom(saved, node, this.origin);
    return seed && { node, seed, sources: saved.sources };
  }

  accepted({ node, seed }: Offer): void {
    const { providers, missed } = this.#parts;
    const tracked = providers.track(node);
    const { followedUntil } = this.#context.latest.provider(tracked.name!)!;
    tracked.planting = seed;
    // An equal value is planted with no event.
    node.scheduler.beforeListeners(() => tracked.planting && !node.isDisposed && providers.mark(node));
    if (followsGroups(node))
      missed.tell(boundProviderOf(node)!, followedUntil ?? 0, (data) => !!this.#decode(data));
    missed.review();
    providers.use(node);
    this.#context.changed();
  }

  /** Shows saved values in the live providers that have nothing better. */
  fill(nodes: readonly Node[] = nodesOf(this.#context.scope)): void {
    const { scope } = this.#context;
    for (const node of nodes) {
      if (!node.ref || node.isDisposed || !isWeakerThan(this.origin, node) || isVoid(node)) continue;
      scope.guard(() => {
        const offer = this.offerTo(node);
        if (offer) this.accepted(offer);
        if (offer) node.plant(offer.seed);
      });
    }
  }

  /** A provider has lost its last listener, so its name may be free. */
  retry(): void {
    const nodes = [...this.#waiting].reverse();
    this.#waiting.clear();
    if (!nodes.length) return;
    this.#context.scope.batch(() => this.fill(nodes));
    for (const node of nodes) this.#parts.providers.review(node);
    this.#context.changed();
  }

  close(): void {
    this.#waiting.clear();
  }

  /** A copy for the app, with its entities in the store. */
  #decode(data: Encoded<SavedProvider>): SavedProvider | undefined {
    try {
      const saved = data.copy(true);
      return this.#parts.supplier.supply(finish(data.links())) ? saved : undefined;
    } catch (error) {
      this.#context.latest.stored()?.foundDamage(error);
    }
  }
}
