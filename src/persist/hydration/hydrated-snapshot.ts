import { AsyncNode, EVERY_MEMBER, type Node, type Scope, type Seed } from '../../graph/index.js';
import type { Statement } from '../../groups/extension/records.js';
import { storeOf } from '../../groups/extension/store.js';
import { nodesOf } from '../seeding/scope-of.js';
import { fits, isWeakerThan, seedFrom } from '../seeding/seed-from.js';
import type { Offer, SeedSource } from '../seeding/seeds.js';
import { DEFAULT_MAX_AGE, type SavedProvider, type Snapshot } from '../snapshot/format.js';
import { duplicateName } from '../snapshot/save-entities.js';
import { boundProviderOf, saveProvider, savedName } from '../snapshot/save-provider.js';
import { Shelf, type ShelfOwner } from '../snapshot/shelf.js';
import { Disputes } from './disputes.js';
import { History } from './history.js';
import { Missed, isAsStated } from './missed.js';
import { isSameProvider, isSameValue } from './same-value.js';
import { ServerClock } from './server-clock.js';
import { Sources } from './sources.js';

interface SavedOffer extends Offer {
  readonly saved: SavedProvider;
}

const fetches = (node: Node): node is AsyncNode => node instanceof AsyncNode && node.fetches;

/**
 * A server's snapshot, open in a container. Its providers do not load while they are fresh, so it
 * follows what would outdate them. A passive one, which only serves to make HTML, causes no load
 * and reads no clock.
 */
export class HydratedSnapshot implements ShelfOwner, SeedSource {
  readonly origin = 'hydrated';
  readonly #scope: Scope;
  readonly #isPassive: boolean;
  readonly #savedAt: number;
  /** By how much the server's clock is ahead. */
  readonly #lead: number;
  /** The store's counter when it came. */
  readonly #cameAt: number;
  readonly #history: History;
  readonly #shelf: Shelf;
  readonly #disputes: Disputes;
  readonly #missed: Missed;
  /** Whether an entity that it lacks was written here, perhaps before it was taken. */
  readonly #mayLackRows: boolean;
  /** The saved providers that no live one stands for yet, and the functions that stop following their sources. */
  readonly #waiting = new Map<string, { readonly saved: SavedProvider; stop?: () => void }>();
  /** The provider or family that each name was given to. */
  readonly #claims = new Map<string, object>();
  /** Those that must load when they open, or have been made to. */
  readonly #outdated = new WeakSet<SavedProvider>();
  /** The providers and families that were invalidated since it came, and which of their members. */
  readonly #invalidated = new WeakMap<object, Set<string>>();

  constructor(scope: Scope, { groups, savedAt }: Snapshot, isPassive: boolean) {
    this.#scope = scope;
    this.#isPassive = isPassive;
    this.#savedAt = savedAt;
    this.#lead = isPassive ? 0 : scope.root.service(ServerClock).observe(savedAt);
    this.#cameAt = storeOf(scope).clock;
    this.#history = scope.service(History);
    this.#shelf = new Shelf(scope, this);
    this.#disputes = new Disputes(scope, groups, savedAt, this.#history.writes);
    const writes = this.#disputes.unmentionedWrites;
    this.#mayLackRows = writes.some((write) => !this.#disputes.isLater(write));
    this.#missed = new Missed(
      scope,
      writes.map(({ first }) => first),
    );
  }

  /** Shows the snapshot in the live providers that have nothing better, and keeps the rest for those to come. */
  open({ providers, groups }: Snapshot): void {
    const scope = this.#scope;
    const latest = providers
      .map(this.#inLocalTime)
      .filter(({ name, loadedAt }) => this.#history.advance(name, this.ageAt(loadedAt)));
    for (const saved of latest) this.#waiting.set(saved.name, { saved });
    const nodes = nodesOf(scope).filter(({ ref, blueprint }) => ref && !blueprint.fixed);
    const loading = nodes.filter(fetches).filter(({ isLoading }) => isLoading);
    const live = nodes.filter(({ definition }) => this.#waiting.has(savedName(definition) ?? ''));
    // Before the entities come, which may move rows.
    const replaced = new Set(live.filter((node) => this.#replaces(node)));
    // What one snapshot brings is no change to the rest of it.
    for (const node of replaced) this.#history.given.get(node)?.stop?.();

    this.#shelf.add(groups.map((group) => ({ ...group, entities: group.entities.map(this.#inLocalTime) })));
    const offers: SavedOffer[] = [];
    const kept: Node[] = [];
    for (const node of live) {
      const offer = replaced.has(node) ? this.offerTo(node) : undefined;
      if (offer) offers.push(offer);
      if (offer) scope.guard(() => node.plant(offer.seed));
      // Its copy is given up, or it would come back as fresh once the better value has been disposed.
      else if (this.#claim(node)) kept.push(node);
    }
    for (const offer of offers) this.accepted(offer);
    for (const entry of this.#waiting.values())
      entry.stop = scope.service(Sources).watch(entry.saved.sources, () => this.#outdated.add(entry.saved));
    if (this.#isPassive) return;

    for (const { node, seed } of offers)
      if (seed.isStale && node.isAsync && !node.isLoading) node.invalidate();
    this.#settleDisputes(latest, kept);
    // The answer to a request that is under way will win, though it may be the older.
    for (const node of loading) {
      const { ref } = node;
      const review = (): void => this.#settleDisputes(latest, node.ref === ref ? [node] : []);
      node.future.promise.then(review, review);
    }
  }

  offerTo(node: Node): SavedOffer | undefined {
    const saved = this.#claim(node);
    const seed = saved && seedFrom(saved, node, this.origin);
    if (!seed) return;
    this.#catchUp(node, saved);
    return {
      node,
      saved,
      sources: saved.sources,
      seed: { ...seed, isStale: this.#isStale(node, seed, saved) },
    };
  }

  accepted({ node, seed, saved }: SavedOffer): void {
    const isFollowed = !seed.isStale && !node.isLoading && !this.#isPassive && saved.sources.length;
    const stop = isFollowed
      ? this.#scope.service(Sources).watch(saved.sources, () => node.expire())
      : undefined;
    if (stop) node.ref!.onDispose(stop);
    this.#history.given.set(node, { value: saved.value, stop });
  }

  outdate(owner?: object, key: string = EVERY_MEMBER): void {
    if (!owner) for (const { saved } of this.#waiting.values()) this.#outdated.add(saved);
    else if (this.#waiting.size)
      this.#invalidated.set(owner, (this.#invalidated.get(owner) ?? new Set<string>()).add(key));
  }

  ageAt(loadedAt: number): number {
    const serverTime = loadedAt ? loadedAt + this.#lead : this.#savedAt;
    return this.#scope.root.service(ServerClock).ageOf(serverTime, this.#savedAt);
  }

  entered(statements: readonly Statement[]): void {
    this.#missed.compare(statements, this.ageAt(0));
    // Fields that lose to another snapshot's change nothing, so no listener hears of them.
    if (this.#history.taken.size > 1) this.#history.hasOverlap ||= !statements.every(isAsStated);
  }

  refused(group: string): void {
    for (const [name, { saved }] of this.#waiting) {
      if (saved.bindings.some((binding) => binding.startsWith(`${group}:`))) this.#take(name);
    }
  }

  close(): void {
    this.#waiting.forEach(({ stop }) => stop?.());
    this.#waiting.clear();
    this.#shelf.close();
    this.#missed.close();
  }

  readonly #inLocalTime = <T extends { readonly loadedAt: number }>(saved: T): T =>
    this.#lead && saved.loadedAt ? { ...saved, loadedAt: saved.loadedAt - this.#lead } : saved;

  /** Whether a live provider has no value of its own: none, a weaker one, or just what an earlier snapshot gave. */
  #replaces(node: Node): boolean {
    if (!isWeakerThan(this.origin, node)) return false;
    const given = node.seeded === this.origin && this.#history.given.get(node);
    const held = given && saveProvider(node, node.label);
    return !held || isSameValue(held.value, given.value, this.#disputes.isRemoved);
  }

  /** Gives up the saved provider that a live one stands for. */
  #claim(node: Node): SavedProvider | undefined {
    const { definition } = node;
    const name = savedName(definition);
    if (!name || this.#scope.find(definition) !== node) return;
    const isSync = !node.isAsync && !node.blueprint.options.restorable;
    if (isSync && this.#waiting.get(name)?.saved.kind !== 'sync') return;
    if ((this.#claims.get(name) ?? definition.owner) !== definition.owner)
      return void this.#scope.report(duplicateName('providers', name));
    const saved = this.#take(name);
    if (saved) this.#claims.set(name, definition.owner);
    return saved;
  }

  #take(name: string): SavedProvider | undefined {
    const entry = this.#waiting.get(name);
    entry?.stop?.();
    if (this.#waiting.delete(name)) this.#scope.scheduler.atTickEnd(this.#review);
    return entry?.saved;
  }

  /** Lets go of the entities that only the providers which were taken had. */
  readonly #review = (): void => {
    this.#shelf.holdOnlyLinked(Array.from(this.#waiting.values(), ({ saved }) => saved.value));
    if (!this.#waiting.size) this.#missed.close();
  };

  #isStale(node: Node, { loadedAt }: Seed, saved: SavedProvider): boolean {
    if (this.#isPassive) return false;
    if (!fetches(node) || this.#outdated.has(saved) || node.freshness.isStale(loadedAt)) return true;
    const keys = this.#invalidated.get(node.definition.owner);
    if (keys?.has(node.definition.key) || keys?.has(EVERY_MEMBER)) return true;
    const isInvalidated = boundProviderOf(node)?.tables.some((table) => table.invalidatedAt > this.#cameAt);
    return isInvalidated || Date.now() - this.#savedAt > DEFAULT_MAX_AGE;
  }

  /** Moves the rows that writes here have moved. A move that the snapshot may be later than is checked by a load. */
  #catchUp(node: Node, saved: SavedProvider): void {
    const bound = boundProviderOf(node);
    if (bound) this.#missed.tell(bound);
    if (!bound || !this.#mayLackRows || this.#isPassive) return;
    node.scheduler.beforeListeners(() => this.#differs(node, saved) && this.#load(node, saved));
  }

  /** Loads each provider that disagrees with the snapshot. `own` have rows that did not come from it. */
  #settleDisputes(providers: readonly SavedProvider[], own: readonly Node[]): void {
    const history = this.#history;
    const open = providers.filter(
      (saved) => history.isLatest(saved.name, this.ageAt(saved.loadedAt)) && !this.#outdated.has(saved),
    );
    if (!open.length || this.#scope.isDisposed) return;
    const disputed = new Set(this.#disputes.among(open));
    if (!disputed.size && !own.length) return;
    const nodes = new Map(nodesOf(this.#scope).map((node) => [savedName(node.definition), node]));
    for (const saved of open) {
      const node = nodes.get(saved.name);
      const isDisputed = disputed.has(saved) || (!!node && own.includes(node) && this.#differs(node, saved));
      if (isDisputed && node?.ref) this.#load(node, saved);
      else if (isDisputed) this.#outdated.add(saved);
    }
  }

  #differs(node: Node, saved: SavedProvider): boolean {
    const held = fits(saved, node) && saveProvider(node, saved.name);
    return !!held && !isSameProvider(held, saved, this.#disputes.isRemoved);
  }

  #load(node: Node, saved: SavedProvider): void {
    if (!fetches(node) || node.isLoading || this.#outdated.has(saved)) return;
    this.#outdated.add(saved);
    node.invalidate();
  }
}
