import type { HeadwatersError, Scope, Service } from '../../graph/index.js';
import type { Backend } from '../backends/backend.js';
import { databaseOf } from '../backends/indexed-db-storage.js';
import { RecordBackend } from '../backends/record-backend.js';
import { TextBackend } from '../backends/text-backend.js';
import type { Changes } from '../records/changes.js';
import type { Limits } from '../records/eviction.js';
import { LatestData } from '../records/latest-data.js';
import { Coordination, relayedResetAt, type RunningPersister } from '../shared/coordination.js';
import { finish, type Work } from '../shared/work.js';
import { DEFAULT_MAX_AGE } from '../snapshot/format.js';
import { Tracker } from '../tracking/tracker.js';
import type { PersistOptions, Persistence } from './options.js';
import { patternOf } from './saved-names.js';
import { Saver, type SaverOwner } from './saver.js';
import { Schedule } from './schedule.js';

/** One `persist`: it joins a container's tracker to a storage's backend. */
export class Persister implements Persistence, RunningPersister, SaverOwner, Service {
  readonly restored: Promise<void>;
  readonly key: string;
  readonly backend: Backend;
  readonly latest: LatestData = new LatestData(() => (this.#isOpen ? this.backend.data : undefined));
  readonly limits: Limits;
  readonly #scope: Scope;
  readonly #tracker: Tracker;
  readonly #saver = new Saver(this);
  readonly #schedule: Schedule;
  /** What was last reported of each provider and entity, so that a lasting problem is reported once. */
  readonly #complaints = new WeakMap<object, string>();
  #resolveRestored!: () => void;
  /** Whether what the storage holds may show. */
  #isOpen = false;
  #isStopped = false;

  constructor(scope: Scope, options: PersistOptions) {
    const { storage, key = 'headwaters', version, maxAge = DEFAULT_MAX_AGE, maxSize = Infinity } = options;
    const database = databaseOf(storage);
    const backendOptions = { key, version, maxAge, report: (error: unknown) => this.report(error) };
    this.#scope = scope;
    this.key = key;
    this.backend = database
      ? new RecordBackend(database, backendOptions)
      : new TextBackend(storage, backendOptions);
    this.limits = { maxAge, maxSize, isInUse: (name) => this.#tracker.isInUse(name) };
    this.restored = new Promise((resolve) => (this.#resolveRestored = resolve));
    this.#schedule = new Schedule(scope.scheduler, {
      lastCost: () => this.#saver.lastSave?.cost ?? 0,
      save: this.flush,
      saveAtOnce: () => this.#saver.saveAtOnce(),
    });
    this.#tracker = new Tracker({
      scope,
      maxAge,
      latest: this.latest,
      isSavedWhole: !database,
      changed: () => this.#schedule.changed(),
      complain: (subject, error) => this.#complain(subject, error),
    });
    scope.services.set(this, this);
    scope.service(Coordination).persisters.add(this);
    this.#tracker.start();
    this.#saver.read();
  }

  get epoch(): string | undefined {
    return this.backend.epoch;
  }

  hasEnded(epoch: string): boolean {
    return this.backend.hasEnded(epoch);
  }

  readonly flush = (): Promise<void> => (this.#isStopped ? Promise.resolve() : this.#saver.save());

  readonly forget = (what: unknown): Promise<void> => {
    const { providers } = this.#tracker;
    providers.forget(patternOf(what, (owner) => providers.names.namesOf(owner)));
    // Also after `stop`: the app has asked for this very thing.
    return this.#saver.save();
  };

  readonly stop = (): void => {
    if (this.#isStopped) return;
    // A save that has been asked for is captured now, and still made.
    if (this.#saver.isSaveDue) finish(this.capture());
    else this.latest.clear();
    this.#isStopped = true;
    this.#schedule.stop();
    this.#tracker.stop();
    this.#saver.queue.close();
    this.#scope.services.delete(this);
    this.#scope.service(Coordination).persisters.delete(this);
    this.#resolveRestored();
  };

  async save(): Promise<boolean> {
    const saver = this.#saver;
    const { failures } = saver;
    await this.flush();
    return failures === saver.failures && saver.queue.isIdle;
  }

  readEnded(outcome: 'answered' | 'answered later' | 'failed'): void {
    const { restoreHolds } = this.#scope.root.service(Coordination);
    if (outcome === 'answered later' && restoreHolds.size)
      return void Promise.all(restoreHolds).then(() => this.readEnded(outcome));
    if (outcome !== 'failed' && !this.#isOpen && !this.#isStopped) {
      this.#isOpen = true;
      this.#scope.guard(() => this.#tracker.open(!this.backend.isIncremental));
      if (this.backend.needsTidying) this.#schedule.changed();
    }
    this.#resolveRestored();
  }

  *capture(): Work {
    yield* this.#tracker.capture();
    if (!this.latest.pending.isEmpty) this.#tracker.providers.useAll();
  }

  saved({ providers, forgotten }: Changes): Work {
    return this.#tracker.saved(providers.size > 0 || forgotten.size > 0);
  }

  outdated(): void {
    if (this.#isStopped) return;
    const { resets } = this.#scope;
    for (const listener of [...this.#scope.service(Coordination).resetListeners])
      if (resets === this.#scope.resets) listener();
  }

  report(error: unknown): void {
    this.#scope.report(error);
  }

  willClear(isDisposing: boolean): void {
    if (!isDisposing) return;
    this.#saver.saveAtOnce();
    void this.flush();
    this.stop();
  }

  /** The container was reset. */
  clear(): void {
    this.#tracker.clear();
    this.latest.clear();
    this.#isOpen = true;
    this.#saver.erase(relayedResetAt(this.#scope));
    this.#resolveRestored();
  }

  #complain(subject: object, error: HeadwatersError | undefined): void {
    if (!error) return void this.#complaints.delete(subject);
    if (this.#complaints.get(subject) !== error.message) this.report(error);
    this.#complaints.set(subject, error.message);
  }
}
