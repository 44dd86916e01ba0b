import type { Node, Scope, Service } from '../graph/index.js';
import {
  Commit,
  Holdings,
  entitiesIn,
  storeOf,
  type Arrival,
  type Entity,
  type Redo,
  type RunContext,
  type Shape,
  type Statement,
  type Store,
} from '../groups/index.js';
import { Layers } from './layers.js';

/** One `mutation.run`. It keeps the providers that it read and the entities that it touched. */
export class Run extends Holdings implements RunContext, Service {
  readonly age: number;
  outcome: 'succeeded' | 'failed' | undefined;
  /** What its unanswered changes are confirmed as. */
  ending: Arrival | undefined;
  /** Its layers may outlast it, under an earlier run's. */
  layerCount = 0;
  /** Set by a reset, or from the start if the target was from before one. */
  isAborted = false;

  readonly #store: Store;
  readonly #releases = new Map<Node, () => void>();
  #controller: AbortController | undefined;

  constructor(
    readonly scope: Scope,
    readonly label: string,
    readonly onAbort: () => void,
  ) {
    super();
    this.#store = storeOf(scope);
    this.age = ++this.#store.clock;
    this.#store.runs.add(this.age);
    scope.services.set(this, this);
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.isAborted) this.#controller.abort();
    return this.#controller.signal;
  }

  keep(node: Node): void {
    if (!this.outcome && !this.#releases.has(node)) this.#releases.set(node, node.usage.hold('idle'));
  }

  propose(statement: Statement, redo: Redo | undefined): void {
    const { entity, fields } = statement;
    Layers.of(entity).add(this, statement, redo);
    // A later change may hide what this one relates to, and then fail.
    for (const { name } of entity.table.relations)
      for (const child of entitiesIn(entity.table.storedField(fields, name) as Shape)) this.hold(child);
  }

  end(outcome: 'succeeded' | 'failed'): void {
    if (this.outcome) return;
    const store = this.#store;
    const changed: Entity[] = [...new Set(this.held)].filter((entity) => entity.overlay && !entity.isFreed);
    const commit = new Commit(store, outcome === 'failed' ? 'rollback' : 'write');
    this.outcome = outcome;
    this.ending = store.now(this.age);
    for (const entity of changed) Layers.of(entity).settle(this, commit);
    commit.finish();
    store.pending.review(changed);
    store.runs.delete(this.age);
    store.collector.horizonMoved();
    this.scope.services.delete(this);
    this.#releases.forEach((release) => release());
    this.#releases.clear();
    if (!this.layerCount) this.holdOnly([]);
  }

  layerDropped(): void {
    if (!--this.layerCount && this.outcome) this.holdOnly([]);
  }

  /** The container was reset or disposed. */
  clear(): void {
    this.isAborted = true;
    this.end('failed');
    this.#controller?.abort();
    this.onAbort();
  }
}
