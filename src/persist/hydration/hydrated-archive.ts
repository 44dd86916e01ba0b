import { AsyncNode, type Node, type Scope, type Seed } from '../../graph/index.js';
import { HYDRATED, storeOf, type Statement } from '../../groups/index.js';
import { Archive } from '../seeding/archive.js';
import { Missed } from '../seeding/missed.js';
import type { Offer } from '../seeding/seeds.js';
import type { SavedProvider, Snapshot } from '../snapshot/format.js';
import { holderOf, savedName } from '../snapshot/save-provider.js';
import { Sources } from './sources.js';

/** A server's snapshot. Its providers do not load while they are fresh, so it follows what would outdate them. */
export class HydratedArchive extends Archive {
  readonly #missed: Missed;
  readonly #outdated = new WeakSet<SavedProvider>();
  readonly #watches = new Map<string, () => void>();
  readonly #openedAt: number;

  constructor(scope: Scope) {
    super(scope, 'hydrated', HYDRATED);
    this.#openedAt = storeOf(scope).clock;
    this.#missed = new Missed(scope);
  }

  override load(snapshot: Snapshot): Offer[] {
    return this.scope.batch(() => {
      const planted = super.load(snapshot);
      // Only now, because what one snapshot plants is no change to the rest of it.
      for (const offer of planted) this.accepted(offer);
      const sources = this.scope.service(Sources);
      for (const [name, saved] of this.providers) {
        this.#watches.set(
          name,
          sources.watch(saved.sources, () => this.#outdated.add(saved)),
        );
      }
      return planted;
    });
  }

  accepted({ node, seed, sources }: Offer): void {
    if (seed.isStale || node.isLoading || !sources.length) return;
    node.ref!.onDispose(this.scope.service(Sources).watch(sources, () => node.expire()));
  }

  override take(name: string): SavedProvider | undefined {
    this.#watches.get(name)?.();
    this.#watches.delete(name);
    return super.take(name);
  }

  entered(statements: readonly Statement[]): void {
    this.#missed.compare(statements);
  }

  override close(): void {
    super.close();
    this.#watches.forEach((stop) => stop());
    this.#missed.close();
  }

  protected override isFor(node: Node): boolean {
    return node.isAsync || super.isFor(node);
  }

  protected override replaces(node: Node): boolean {
    if (super.replaces(node)) return true;
    // Or it would come back as fresh once the better value has been disposed.
    this.take(savedName(node.definition) ?? '');
    return false;
  }

  protected override seedFor(node: Node, saved: SavedProvider): Seed | undefined {
    const seed = super.seedFor(node, saved);
    if (!seed) return;
    const holder = holderOf(node);
    if (holder) this.#missed.tell(holder);
    const isOutdated =
      this.#outdated.has(saved) || holder?.tables.some((table) => table.invalidatedAt > this.#openedAt);
    const isFresh = node instanceof AsyncNode && node.fetches && !node.freshness.isStale(saved.loadedAt);
    return { ...seed, isStale: !isFresh || !!isOutdated };
  }

  protected override review(): void {
    super.review();
    if (!this.providers.size) this.#missed.close();
  }
}
