import type { Node, Seed } from '../../graph/index.js';
import { matches, type NamePattern } from '../records/changes.js';
import { Encoded } from '../records/encoded.js';
import { recordOf } from '../records/provider-record.js';
import { isWeakerThan } from '../seeding/seed-from.js';
import { preciseNow } from '../shared/clock.js';
import { finish, type Work } from '../shared/work.js';
import { byName, notSerialisable } from '../snapshot/capture.js';
import { duplicateName } from '../snapshot/save-entities.js';
import { boundProviderOf } from '../snapshot/save-provider.js';
import { isListened, type Context } from './context.js';
import { reasonOf, type EntityRecorder } from './entity-recorder.js';
import type { GroupNames } from './group-names.js';
import { ProviderNames } from './provider-names.js';
import { followsGroups, isSameSignature, isVoid, signatureOf, storeProvider } from './provider-state.js';

/** How far behind the time of a provider's last use may fall, in ms. */
const USE_PRECISION = 60_000;

export interface Tracked {
  /** Absent if it cannot be saved under any. */
  readonly name: string | undefined;
  /** Its signature when it was last saved or restored, and when it first had a value. */
  saved?: unknown[] | undefined;
  initial?: unknown[];
  /** The saved value that it is about to show. */
  planting?: Seed | undefined;
  /** The build that tells when its last listener goes. */
  ref?: unknown;
}

/** Finds the live providers whose records have changed, and adds them to the pending changes. */
export class ProviderRecorder {
  readonly names: ProviderNames;
  readonly tracked = new Map<Node, Tracked>();
  /** The names of providers that were disposed with a value of their own making, which they would make again. */
  readonly rebuilding = new Set<string>();
  readonly #dirty = new Set<Node>();
  #allUsedAt = -Infinity;
  readonly #context: Context;
  readonly #groups: GroupNames;
  readonly #entities: EntityRecorder;

  constructor(context: Context, groups: GroupNames, entities: EntityRecorder) {
    this.#context = context;
    this.#groups = groups;
    this.#entities = entities;
    this.names = new ProviderNames(context.scope, (old) => this.captureLast(old));
  }

  get hasWork(): boolean {
    return this.#dirty.size > 0;
  }

  track(node: Node): Tracked {
    let tracked = this.tracked.get(node);
    if (tracked) return tracked;
    const [name] = byName([node], () => {}).keys();
    this.tracked.set(node, (tracked = { name }));
    if (name) this.names.claim(name, node);
    return tracked;
  }

  /** The provider may have changed. With `isSettled`, what it has now is not worth a save. */
  mark(node: Node, isSettled: boolean = false): void {
    const tracked = this.track(node);
    const { name, planting } = tracked;
    tracked.planting = undefined;
    if (!node.isAsync) tracked.initial ??= signatureOf(node);
    if (isSettled || (planting && !node.wasAssigned)) tracked.saved = signatureOf(node, planting?.loadedAt);
    else if (!name || !this.names.isReplaced(name, node)) this.#dirty.add(node);
    // Entities change its value too, which is no use of it.
    else if (!node.isAsync && !isSameSignature(tracked.saved, signatureOf(node))) {
      this.names.claim(name, node);
      this.#dirty.add(node);
    }
  }

  /** Has the next capture look at a provider, though it has had no event. */
  review(node: Node): void {
    if (this.tracked.has(node)) this.#dirty.add(node);
  }

  /** Records a provider that hot reloading is about to replace. */
  captureLast(node: Node): void {
    finish(this.#capture(node, true));
    this.#dirty.delete(node);
  }

  /** Records the last state of a provider that is being disposed. */
  close(node: Node): void {
    const { name } = this.tracked.get(node) ?? {};
    if (!name || this.names.isReplaced(name, node)) return;
    const isOwnMaking = !node.isAsync && isWeakerThan('restored', node);
    if (!isOwnMaking || !this.#isInitial(node)) finish(this.#capture(node));
    if (isOwnMaking && this.#context.latest.stored()) this.rebuilding.add(name);
  }

  untrack(node: Node): void {
    const { name } = this.tracked.get(node) ?? {};
    this.tracked.delete(node);
    this.#dirty.delete(node);
    if (!name) return;
    this.names.release(name, node);
    const holder = this.names.holderOf(name);
    if (holder) this.review(holder);
  }

  *captureDirty(): Work {
    for (const node of [...this.#dirty]) {
      if (this.#dirty.has(node) && (yield* this.#capture(node))) this.#dirty.delete(node);
      yield;
    }
  }

  /** Says that a provider is in use now. */
  use(node: Node, precision: number = 0): void {
    const { latest } = this.#context;
    const { name } = this.tracked.get(node) ?? {};
    const usedAt = Date.now();
    if (name && usedAt - (latest.provider(name)?.usedAt ?? usedAt) > precision)
      latest.pending.addUse(name, { usedAt });
  }

  /** Keeps what is open from expiring. An unlistened result was last used when its listener went. */
  useAll(): void {
    const precision = Math.min(USE_PRECISION, this.#context.maxAge / 10);
    // Not at every save, which would cost as much as there are providers.
    if (Math.abs(Date.now() - this.#allUsedAt) < precision) return;
    this.#allUsedAt = Date.now();
    for (const node of this.tracked.keys()) if (!node.isAsync || isListened(node)) this.use(node, precision);
  }

  /** Says that the open lists know of every change until then. */
  follow(followedUntil: number): void {
    for (const [node, { name, saved }] of this.tracked)
      if (name && saved && followsGroups(node)) this.#context.latest.pending.addUse(name, { followedUntil });
  }

  /** What matches is not saved again until it changes. */
  forget(pattern: NamePattern): void {
    for (const [node, tracked] of this.tracked)
      if (tracked.name && matches(pattern, tracked.name)) tracked.saved = signatureOf(node);
    this.#context.latest.pending.forget(pattern);
  }

  clear(): void {
    this.tracked.clear();
    this.#dirty.clear();
    this.rebuilding.clear();
    this.names.clear();
  }

  #isInitial(node: Node): boolean {
    const { initial } = this.tracked.get(node)!;
    return !node.wasAssigned && node.seeded !== 'hydrated' && isSameSignature(initial, signatureOf(node));
  }

  /** Returns false if the provider changed during a pause. */
  *#capture(node: Node, isLeaving: boolean = false): Work<boolean> {
    const { latest, complain } = this.#context;
    const tracked = this.tracked.get(node);
    if (!tracked) return true;
    const { name, saved: before } = tracked;
    if (!name)
      return !!byName([node], (error) =>
        complain(error.code === 'missing-name' ? node.definition.owner : node, error),
      );
    if (this.names.isReplaced(name, node) || (!isLeaving && !this.#hasItsNames(node, name))) return true;
    const signature = signatureOf(node);
    if (isSameSignature(before, signature)) return true;
    try {
      const saved = isVoid(node) ? undefined : storeProvider(node, name);
      if (!saved && !isVoid(node)) return true;
      const followedUntil = followsGroups(node) ? preciseNow() : undefined;
      yield;
      const record = saved && recordOf({ ...saved, followedUntil }, yield* Encoded.capture(saved));
      if (record) yield* this.#entities.captureLinked(yield* record.data.links());
      if (this.tracked.get(node) !== tracked || tracked.saved !== before) return false;
      if (!isSameSignature(signature, signatureOf(node))) return false;
      this.#entities.captureLayouts(boundProviderOf(node)?.tables ?? []);
      const isFallback = this.#isInitial(node);
      if (record || latest.provider(name) || !latest.stored())
        latest.pending.setProvider(name, { record, isFallback });
      if (isFallback) latest.pending.addUse(name, { usedAt: Date.now() });
      tracked.saved = signature;
      this.rebuilding.delete(name);
      complain(node, undefined);
    } catch (error) {
      complain(node, notSerialisable(name, reasonOf(error), error));
    }
    return true;
  }

  #hasItsNames(node: Node, name: string): boolean {
    const { complain } = this.#context;
    if (!this.names.claim(name, node) || this.names.isContested(name)) {
      const holder = this.names.holderOf(name) ?? node;
      complain(holder, duplicateName('providers', name));
      return false;
    }
    const refused = this.#groups.claim(boundProviderOf(node)?.tables ?? []);
    // A result that is merely kept alive may belong to a group that hot reloading has replaced.
    if (refused && (!node.isAsync || isListened(node)))
      complain(refused, duplicateName('groups', refused.group.name));
    return !refused;
  }
}
