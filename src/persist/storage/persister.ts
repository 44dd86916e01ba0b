import { Subject, Subscription } from 'rxjs';
import { homeOf, type Node, type ObserverEvent, type Scope, type Service } from '../../graph/index.js';
import { Entity, Holder, RESTORED, storeOf, type Audience } from '../../groups/index.js';
import { Archive } from '../seeding/archive.js';
import { isWeakerThan } from '../seeding/seed-from.js';
import { byName, saveAll, writeSnapshot, type Complain } from '../snapshot/capture.js';
import { MAX_LENGTH, badSnapshot } from '../snapshot/codec.js';
import { DEFAULT_MAX_AGE, readSnapshot } from '../snapshot/format.js';
import type { PersistOptions, Persistence } from './persist.js';
import { followChanges } from '../snapshot/save-entities.js';
import { Coordination } from '../shared/coordination.js';
import { momentsToSave } from './schedule.js';
import { nodesOf } from '../seeding/scope-of.js';
import { Seeds } from '../seeding/seeds.js';
import { Slot, type SlotOwner } from './slot.js';

function isRestorable({ blueprint }: Node): boolean {
  return !!blueprint.options.restorable && !blueprint.fixed;
}

/** Decides what is saved, and when. */
export class Persister implements Service, SlotOwner, Persistence {
  readonly restored: Promise<void>;
  readonly #scope: Scope;
  readonly #options: PersistOptions;
  readonly #archive: Archive;
  readonly #slot: Slot;
  readonly #changes = new Subject<void>();
  readonly #subscription = new Subscription();
  /** What was reported at the last save, so that a lasting problem is reported once. */
  #complaints = new Set<string>();
  #isDirty = false;
  #failures = 0;
  /** How long the last snapshot took to make, in ms. */
  #lastCost = 0;
  #resetInBatch = -1;
  readonly #settled = (): unknown => this.#isResetting || this.#changed();

  constructor(scope: Scope, options: PersistOptions) {
    this.#scope = scope;
    this.#options = options;
    this.#archive = new Archive(scope, 'restored', RESTORED);
    this.#slot = new Slot(options.storage, options.key ?? 'headwaters', this);
    this.#follow();
    if (this.#restorables().length) this.#changed();
    this.restored = this.#slot.read();
  }

  /** The initial values that follow a sign-out are not worth a save. */
  get #isResetting(): boolean {
    return this.#resetInBatch === this.#scope.scheduler.batches;
  }

  readonly flush = (): Promise<void> => this.#slot.save();

  async save(): Promise<boolean> {
    const failures = this.#failures;
    await this.flush();
    return failures === this.#failures && !this.#slot.isOverdue;
  }

  readonly stop = (): void => {
    this.#slot.close();
    this.#subscription.unsubscribe();
  };

  open(text: unknown): void {
    const { version, maxAge = DEFAULT_MAX_AGE } = this.#options;
    const snapshot = readSnapshot(text, version, maxAge);
    if (snapshot) this.#archive.load(snapshot);
  }

  capture(): string | null | undefined {
    if (!this.#isDirty) return;
    this.#isDirty = false;
    const start = Date.now();
    const text = this.#scope.guard(() => this.#write());
    this.#lastCost = Date.now() - start;
    return text;
  }

  saveFailed(): void {
    this.#failures++;
    this.#isDirty = true;
  }

  report(error: unknown): void {
    this.#scope.report(error);
  }

  willClear(isDisposing: boolean): void {
    if (!isDisposing) return;
    void this.flush();
    this.stop();
  }

  /** The container was reset. */
  clear(): void {
    this.#archive.clear();
    this.#isDirty = false;
    this.#resetInBatch = this.#scope.scheduler.batches;
    this.#slot.erase();
  }

  #write(): string | null | undefined {
    const archive = this.#archive;
    const earlier = this.#complaints;
    const complaints = (this.#complaints = new Set<string>());
    const complain: Complain = (error) => {
      if (!earlier.has(error.message) && !complaints.has(error.message)) this.report(error);
      complaints.add(error.message);
    };
    // The rows that a run has moved become confirmed when it ends, which no listener is told of.
    const { pending } = storeOf(this.#scope);
    for (const entity of new Set(pending.changes.map((change) => change.entity)))
      pending.whenSettled(entity, this.#settled);

    const live = saveAll(byName(this.#restorables(), complain));
    for (const { name } of live) archive.take(name);
    const providers = [...live, ...archive.providers.values()];
    if (!providers.length) return null;
    const text = writeSnapshot(providers, archive.shelf, this.#options.version, complain);
    if (text.length <= MAX_LENGTH) return text;
    complain(badSnapshot('to be saved is over 100 MB'));
  }

  #follow(): void {
    const scope = this.#scope;
    const { root } = scope;
    const seeds = root.service(Seeds);
    const observer = (event: ObserverEvent, node: Node): void => this.#observe(event, node);
    // A change to an entity may concern a provider that is saved and not live, or be hidden by a run.
    const audience: Audience = {
      hear: (changes) => {
        const { source } = changes[0]!;
        if (source === 'load' || source === 'tab') this.#review(changes.map(({ entity }) => entity));
      },
    };
    seeds.open(this.#archive);
    root.observers.add(observer);
    scope.services.set(this, this);
    const { persisters: running } = scope.service(Coordination);
    running.add(this);
    this.#subscription.add(followChanges(scope, audience, ({ entity }) => this.#review([entity])));
    this.#subscription.add(
      momentsToSave(this.#changes, () => this.#lastCost).subscribe(() => void this.flush()),
    );
    this.#subscription.add(() => {
      seeds.close(this.#archive);
      root.observers.delete(observer);
      scope.services.delete(this);
      running.delete(this);
    });
  }

  #observe({ type }: ObserverEvent, node: Node): void {
    if (!isRestorable(node) || type === 'fail' || homeOf(this.#scope, node.definition) !== node.scope) return;
    if (type !== 'dispose') {
      if (node.hasValue && !(node.isBusy && this.#isResetting)) this.#changed();
    } else if (node.ref?.canWrite && !isWeakerThan('restored', node)) {
      // Not an initial value, which would take the place of one that the storage has yet to give.
      for (const saved of saveAll(byName([node], () => {}))) this.#archive.keep(saved);
    }
  }

  /** Asks for a save if any of the entities is in the snapshot, directly or by relation. */
  #review(entities: readonly Entity[]): void {
    const reached = new Set(entities);
    for (const { owners } of reached) {
      for (const owner of owners) {
        if (owner instanceof Entity) reached.add(owner);
        else if (owner === this.#archive.shelf || (owner instanceof Holder && isRestorable(owner.node)))
          return this.#changed();
      }
    }
  }

  #changed(): void {
    this.#isDirty = true;
    this.#changes.next();
  }

  #restorables(): Node[] {
    return nodesOf(this.#scope).filter(isRestorable);
  }
}
