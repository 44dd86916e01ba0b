import type { Fields, Node, Scope, Service } from '../graph/index.js';
import {
  entitiesIn,
  type Arrival,
  type Entity,
  type Key,
  type Shape,
  type Statement,
  type Table,
} from '../groups/extension/records.js';
import { collectorOf, type Redo, type RunContext, type RunHooks } from '../groups/extension/runs.js';
import { RetainedEntities, commit, pendingOf, storeOf, type Store } from '../groups/extension/store.js';
import { Layer } from './layer.js';
import { Layers } from './layers.js';

/** One `mutation.run`. It keeps the providers that it read and the entities that it wrote. */
export class Run extends RetainedEntities implements RunContext, Service {
  readonly store: Store;
  age: number;
  turnAt: number | undefined;
  outcome: 'succeeded' | 'failed' | undefined;
  ending: Arrival | undefined;
  /** Its layers may outlast it, under an earlier run's. */
  layerCount = 0;
  /** Set by a reset, or from the start if the target was from before one. */
  isAborted = false;
  onAbort: (() => void) | undefined;
  /** An entity that it has changed, and that an earlier run failed to create. */
  lostCreation: Entity | undefined;

  /** What it has changed optimistically, or meant to. Some may have been replaced since. */
  readonly #changed = new Set<Entity>();
  readonly #releases = new Map<Node, () => void>();
  /** Where the replaced ids that it has used lead, for it alone. */
  #successors: Map<Table, Map<Key, Entity>> | undefined;
  #controller: AbortController | undefined;
  #onEnd: (() => void)[] | undefined;

  constructor(
    readonly scope: Scope,
    readonly label: string,
    readonly hooks: RunHooks | undefined = undefined,
  ) {
    super();
    this.store = storeOf(scope);
    this.age = ++this.store.clock;
    this.store.runs.add(this.age);
    scope.services.set(this, this);
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.isAborted) this.#controller.abort();
    return this.#controller.signal;
  }

  get changed(): ReadonlySet<Entity> {
    const changed = this.#changed;
    for (const entity of changed) if (entity.successor && changed.delete(entity)) changed.add(entity.current);
    return changed;
  }

  /** The entities that have its layers. */
  get overlaid(): Entity[] {
    return [...this.changed].filter(({ overlay }) => (overlay as Layers | undefined)?.madeBy(this).length);
  }

  now(): Arrival {
    const { store, age, turnAt } = this;
    const arrival = store.now(age);
    return turnAt && turnAt < Infinity ? { ...arrival, turnAt } : arrival;
  }

  successorOf(table: Table, oldKey: Key): Entity | undefined {
    const entity = this.#successors?.get(table)?.get(oldKey)?.current;
    return entity?.isFreed ? undefined : entity;
  }

  noteSuccessor(oldKey: Key, entity: Entity): void {
    const byKey = (this.#successors ??= new Map()).get(entity.table) ?? new Map<Key, Entity>();
    this.#successors.set(entity.table, byKey.set(oldKey, entity));
  }

  keep(node: Node): void {
    if (!this.outcome && !this.#releases.has(node)) this.#releases.set(node, node.usage.hold('idle'));
  }

  whenEnded(callback: () => void): void {
    if (this.outcome) callback();
    else (this.#onEnd ??= []).push(callback);
  }

  propose(statement: Statement, redo: Redo | undefined, hasWaited: boolean = false): void {
    const { entity, fields, oldKey } = statement;
    this.#changed.add(entity);
    if (oldKey !== undefined) this.noteSuccessor(oldKey, entity);
    else this.#successors?.get(entity.table)?.delete(entity.key);
    // A later change may hide what this one relates to, and then fail.
    for (const { name } of entity.table.relations)
      for (const child of entitiesIn(entity.table.storedField(fields, name) as Shape)) this.retain(child);
    Layers.of(entity).add(new Layer(this, statement, redo, hasWaited));
  }

  intend(entity: Entity): void {
    this.#changed.add(entity);
    this.retain(entity);
  }

  revise(changes: Fields): Fields {
    return changes;
  }

  placeCreation(oldKey: Key, real: Entity): void {
    const covered = this.successorOf(real.table, oldKey);
    if (covered?.overlay && covered !== real) this.#moveCreation(oldKey, covered, real);
    for (const entity of [real, real.table.entities.get(oldKey)]) {
      for (const layer of (entity?.overlay as Layers | undefined)?.madeBy(this) ?? [])
        layer.isPlaced ||= (layer.oldKey ?? entity!.key) === oldKey;
    }
    this.noteSuccessor(oldKey, real);
  }

  #moveCreation(oldKey: Key, covered: Entity, real: Entity): void {
    let moved: [Run, Statement][] = [];
    commit(this.store, {
      source: 'rollback',
      merge: (changeset) => (moved = (covered.overlay as Layers).takeCreation(this, oldKey, real, changeset)),
    });
    pendingOf(this.store).review([covered]);
    for (const [run, statement] of moved) run.propose(statement, undefined, true);
    if (moved.length) Layers.of(real).sink(moved.length);
  }

  end(outcome: 'succeeded' | 'failed'): void {
    if (this.outcome) return;
    const { store } = this;
    this.outcome = outcome;
    this.ending = this.now();
    this.settle();
    store.runs.delete(this.age);
    collectorOf(store).horizonMoved();
    this.scope.services.delete(this);
    this.#releases.forEach((release) => release());
    this.#releases.clear();
    if (!this.layerCount) this.retainOnly([]);
    this.#onEnd?.forEach((callback) => callback());
  }

  settle(): void {
    const { store, overlaid, outcome } = this;
    commit(store, {
      source: outcome === 'failed' ? 'rollback' : 'write',
      merge: (changeset) => overlaid.forEach(({ overlay }) => (overlay as Layers).settle(this, changeset)),
    });
    pendingOf(store).review(overlaid);
  }

  layerDropped(): void {
    if (!--this.layerCount && this.outcome) this.retainOnly([]);
  }

  /** The container was reset or disposed. */
  clear(): void {
    this.isAborted = true;
    this.end('failed');
    this.#controller?.abort();
    this.onAbort?.();
  }
}
