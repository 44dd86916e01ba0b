import { homeOf, type Node, type ObserverEvent } from '../../graph/index.js';
import type { Change, Entity, Key, Statement, Table } from '../../groups/extension/records.js';
import { pendingOf, storeOf } from '../../groups/extension/store.js';
import { nodesOf } from '../seeding/scope-of.js';
import { Seeds } from '../seeding/seeds.js';
import { finish, type Work } from '../shared/work.js';
import { followChanges, followTables } from '../snapshot/save-entities.js';
import { boundProviderOf } from '../snapshot/save-provider.js';
import { isListened, type Context } from './context.js';
import { EntityRecorder, addressOf } from './entity-recorder.js';
import { EntitySupplier } from './entity-supplier.js';
import { GroupNames } from './group-names.js';
import { MissedChanges } from './missed-changes.js';
import { ProviderRecorder } from './provider-recorder.js';
import { ProviderRestorer } from './provider-restorer.js';
import { followsGroups, isRestorable, shows } from './provider-state.js';

/** How often a capture starts again, for what changed while it paused, before it stops pausing. */
const MOST_ROUNDS = 4;

/** Keeps a container and its saved data in step: changes go one way, and saved values the other. */
export class Tracker {
  readonly providers: ProviderRecorder;
  readonly #context: Context;
  readonly #groups: GroupNames;
  readonly #entities: EntityRecorder;
  readonly #supplier: EntitySupplier;
  readonly #missed: MissedChanges;
  readonly #restorer: ProviderRestorer;
  /** They have changed here, and the storage has a form of them that has not been brought in. */
  readonly #touched = new Set<Entity>();
  readonly #stops: (() => void)[] = [];
  #resetInBatch = -1;
  #hasRunEnded = false;

  constructor(context: Context) {
    this.#context = context;
    const groups = (this.#groups = new GroupNames(context, {
      claimed: (table) => this.#fillIn(table),
      willReplace: (table) => this.#captureLast(table),
    }));
    const entities = (this.#entities = new EntityRecorder(context, groups));
    const providers = (this.providers = new ProviderRecorder(context, groups, entities));
    const missed = (this.#missed = new MissedChanges(context, entities, (name) => {
      const holder = providers.names.holderOf(name);
      return !!holder?.hasValue && providers.tracked.has(holder);
    }));
    const supplier = (this.#supplier = new EntitySupplier(context, groups, entities, (...args) =>
      missed.compare(...args),
    ));
    this.#restorer = new ProviderRestorer(context, { groups, providers, supplier, missed });
  }

  /** The initial values that follow a sign-out are not worth a save. */
  get #isResetting(): boolean {
    return this.#resetInBatch === this.#context.scope.scheduler.batches;
  }

  start(): void {
    const { scope } = this.#context;
    const { observers } = scope.root;
    const seeds = scope.root.service(Seeds);
    const observer = (event: ObserverEvent, node: Node): void => this.#observe(event.type, node);
    observers.add(observer);
    seeds.open(this.#restorer);
    this.#stops.push(
      () => observers.delete(observer),
      () => seeds.close(this.#restorer),
      followChanges(scope, { hear: (changes) => this.#hear(changes) }, (statement) =>
        this.#written(statement),
      ),
      followTables(scope, (table) => this.#follow(table)),
    );
    this.#hear(pendingOf(storeOf(scope)).changes);
    for (const node of nodesOf(scope)) if (node.ref) this.#observe('add', node);
  }

  /** The storage has answered. With `isWhole`, its entities have been decoded already, and all come in now. */
  open(isWhole: boolean): void {
    this.#missed.review();
    this.#context.scope.batch(() => {
      for (const table of this.#groups.tables.values()) this.#fillIn(table, isWhole);
      this.#restorer.fill();
    });
    if (this.#missed.hasWork) this.#context.changed();
  }

  /** Adds all that has changed to the pending changes. They end as the container was at one moment. */
  *capture(): Work {
    for (let round = 0; this.#hasWork; round++) {
      if (round < MOST_ROUNDS) yield* this.#captureRound();
      else return finish(this.#captureRound());
    }
  }

  *saved(hasDropped: boolean): Work {
    this.#missed.review();
    if (hasDropped) yield* this.#entities.release();
  }

  isInUse(name: string): boolean {
    const node = this.providers.names.holderOf(name);
    return !!node && isListened(node);
  }

  clear(): void {
    this.#resetInBatch = this.#context.scope.scheduler.batches;
    this.#touched.clear();
    this.#restorer.close();
    for (const part of [this.providers, this.#entities, this.#supplier, this.#missed]) part.clear();
  }

  stop(): void {
    for (const stop of this.#stops.splice(0)) stop();
    this.clear();
  }

  get #hasWork(): boolean {
    return this.#hasRunEnded || [this.providers, this.#entities, this.#missed].some(({ hasWork }) => hasWork);
  }

  *#captureRound(): Work {
    const { providers } = this;
    // The rows that a run has moved become confirmed when it ends, which no listener is told of.
    for (const node of this.#hasRunEnded ? providers.tracked.keys() : [])
      if (followsGroups(node)) providers.review(node);
    this.#hasRunEnded = false;
    yield* this.#entities.captureDirty();
    yield* this.#captureMissed();
    yield* providers.captureDirty();
  }

  *#captureMissed(): Work {
    const time = yield* this.#missed.capture();
    if (time !== undefined) this.providers.follow(time);
  }

  #captureLast(table: Table): void {
    const { providers } = this;
    finish(this.#entities.captureDirty());
    for (const [node, { name }] of providers.tracked) {
      const isCurrent = boundProviderOf(node)?.tables.every((each) => this.#groups.isCurrent(each));
      if (isCurrent && shows(node, table) && providers.names.holderOf(name ?? '') === node)
        providers.captureLast(node);
    }
  }

  #follow(table: Table): void {
    const supply = (key?: Key): void => {
      if (this.#groups.isCurrent(table) || !this.#groups.claim([table])) this.#supplier.lookUp(table, key);
    };
    table.suppliers.add(supply);
    this.#stops.push(() => table.suppliers.delete(supply));
    this.#groups.claim([table]);
  }

  #fillIn(table: Table, isWhole: boolean = false): void {
    if (table.entities.size) this.#supplier.fillIn(table.entities.values());
    if (isWhole || table.pins) this.#supplier.lookUp(table);
  }

  #observe(type: ObserverEvent['type'], node: Node): void {
    const { scope } = this.#context;
    if (!isRestorable(node) || homeOf(scope, node.definition) !== node.scope) return;
    if (type === 'dispose') return this.#close(node);
    const isSettled = node.isBusy && this.#isResetting;
    const tracked = this.providers.track(node);
    if (node.hasValue || node.isAsync) this.providers.mark(node, isSettled);
    if (!isSettled && (node.hasValue || type === 'fail')) this.#context.changed();
    if (tracked.ref === node.ref) return;
    tracked.ref = node.ref;
    node.ref?.onCancel(() => {
      if (!node.ref?.canWrite || !this.providers.tracked.has(node)) return;
      if (node.isAsync) this.providers.use(node);
      scope.scheduler.beforeListeners(this.#retry);
    });
  }

  readonly #retry = (): void => this.#restorer.retry();

  #close(node: Node): void {
    const isList = followsGroups(node);
    // After a reset nothing of it may be kept.
    if (node.ref?.canWrite) {
      if (isList) finish(this.#captureMissed());
      this.providers.close(node);
    }
    this.providers.untrack(node);
    if (isList) this.#missed.listClosed();
    this.#context.scope.scheduler.beforeListeners(this.#retry);
  }

  #hear(changes: readonly Change[]): void {
    if (this.#supplier.isSupplying) return;
    const pending = pendingOf(storeOf(this.#context.scope));
    const current = changes.filter(({ entity }) => this.#groups.isCurrent(entity.table));
    for (const { entity, source } of current) {
      if (source === 'optimistic') pending.whenSettled(entity, this.#runEnded);
      this.#touch(entity, undefined, source === 'optimistic');
    }
    this.#missed.hear(current);
    if (this.#missed.hasWork && !this.#isResetting) this.#context.changed();
  }

  /** An optimistic change may hide a write from `hear`. */
  #written(statement: Statement): void {
    const { entity, fields } = statement;
    if (!this.#groups.isCurrent(entity.table)) return;
    this.#entities.followAliases(statement);
    this.#touch(entity, this.#entities.baselines.has(entity) ? Object.keys(fields) : undefined);
  }

  #touch(entity: Entity, written: readonly string[] | undefined, isOptimistic: boolean = false): void {
    const { latest, scope } = this.#context;
    if (this.#entities.baselines.has(entity)) {
      if (isOptimistic) return;
      this.#entities.mark(entity, written);
      this.#context.changed();
    } else if (latest.hasEntity(addressOf(entity))) {
      this.#touched.add(entity);
      scope.scheduler.beforeListeners(this.#supplyTouched);
    }
  }

  readonly #supplyTouched = (): void => {
    const touched = [...this.#touched];
    this.#touched.clear();
    this.#supplier.fillIn(touched);
  };

  readonly #runEnded = (): void => {
    if (this.#isResetting || !this.#stops.length) return;
    this.#hasRunEnded = true;
    this.#missed.review();
    this.#context.changed();
  };
}
