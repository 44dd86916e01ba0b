import type { Fields, Node, Scope, Service } from '../graph/index.js';
import {
  RetainedEntities,
  collectorOf,
  commit,
  entitiesIn,
  pendingOf,
  storeOf,
  type Arrival,
  type Entity,
  type Key,
  type Redo,
  type RunContext,
  type RunHooks,
  type Shape,
  type Statement,
  type Store,
} from '../groups/index.js';
import { Layers } from './layers.js';

/** One `mutation.run`. It keeps the providers that it read and the entities that it wrote. */
export class Run extends RetainedEntities implements RunContext, Service {
  readonly store: Store;
  age: number;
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

  keep(node: Node): void {
    if (!this.outcome && !this.#releases.has(node)) this.#releases.set(node, node.usage.hold('idle'));
  }

  whenEnded(callback: () => void): void {
    if (this.outcome) callback();
    else (this.#onEnd ??= []).push(callback);
  }

  propose(statement: Statement, redo: Redo | undefined): void {
    const { entity, fields } = statement;
    this.#changed.add(entity);
    // A later change may hide what this one relates to, and then fail.
    for (const { name } of entity.table.relations)
      for (const child of entitiesIn(entity.table.storedField(fields, name) as Shape)) this.retain(child);
    Layers.of(entity).add(this, statement, redo);
  }

  intend(entity: Entity): void {
    this.#changed.add(entity);
    this.retain(entity);
  }

  revise(changes: Fields): Fields {
    return changes;
  }

  moveCreation(oldKey: Key, real: Entity): void {
    const others = this.overlaid.filter((entity) => entity.table === real.table && entity !== real);
    if (!others.length) return;
    const moved: [Run, Statement][] = [];
    commit(this.store, {
      source: 'rollback',
      merge: (changeset) => {
        for (const entity of others)
          moved.push(...(entity.overlay as Layers).takeCreation(this, oldKey, real, changeset));
      },
    });
    pendingOf(this.store).review(others);
    for (const [run, statement] of moved) run.propose(statement, undefined);
  }

  end(outcome: 'succeeded' | 'failed'): void {
    if (this.outcome) return;
    const { store, overlaid } = this;
    this.outcome = outcome;
    this.ending = store.now(this.age);
    commit(store, {
      source: outcome === 'failed' ? 'rollback' : 'write',
      merge: (changeset) => overlaid.forEach(({ overlay }) => (overlay as Layers).settle(this, changeset)),
    });
    pendingOf(store).review(overlaid);
    store.runs.delete(this.age);
    collectorOf(store).horizonMoved();
    this.scope.services.delete(this);
    this.#releases.forEach((release) => release());
    this.#releases.clear();
    if (!this.layerCount) this.retainOnly([]);
    this.#onEnd?.forEach((callback) => callback());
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
