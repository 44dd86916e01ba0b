import type { Scope } from '../../graph/index.js';
import type { Change, Entity } from '../../groups/extension/records.js';
import { RetainedEntities, type ChangeListener } from '../../groups/extension/store.js';
import { followChanges, followTables } from '../snapshot/save-entities.js';
import { ServerClock } from './server-clock.js';

/** How many written entities are remembered, at the least. */
const CAPACITY = 1000;

export interface Write {
  /** The entity's first change, whose `previous` is what it was before it was written here. */
  readonly first: Change;
  readonly last: Change;
  /** The last change was made no earlier than this, by the server's clock. */
  readonly serverTime: number;
}

/**
 * The latest writes of a container that takes snapshots. A router may bring a snapshot from before a
 * write at any later time, so the written entities are kept, also when nothing shows them.
 */
export class WriteLog extends RetainedEntities implements ChangeListener {
  readonly label: string = 'snapshot';
  /** Whether an entity is other than the snapshots gave it, or has come from elsewhere. */
  hasDiverged = false;
  readonly #writes = new Map<Entity, Write>();
  readonly #clock: ServerClock;
  readonly #stopFollowing: () => void;

  constructor(scope: Scope) {
    super();
    this.#clock = scope.root.service(ServerClock);
    followTables(scope, ({ entities }) => entities.forEach((entity) => this.#find(entity)))();
    this.#stopFollowing = followChanges(scope, this);
  }

  get all(): Write[] {
    return [...this.#writes.values()].filter(({ first }) => !first.entity.isFreed);
  }

  of(entity: Entity): Write | undefined {
    return this.#writes.get(entity);
  }

  hear(changes: readonly Change[]): void {
    let serverTime: number | undefined;
    for (const change of changes) {
      this.hasDiverged ||= change.source !== 'cache' || !!change.previous;
      if (change.source !== 'cache' && change.source !== 'load')
        this.#record(change, (serverTime ??= this.#clock.earliest));
    }
  }

  close(): void {
    this.#stopFollowing();
    this.retainOnly([]);
  }

  /** Takes note of an entity that was here before the first snapshot. */
  #find(entity: Entity): void {
    const { status, arrival, value } = entity;
    this.hasDiverged ||= status !== 'unknown';
    if (arrival?.isLocal)
      this.#record({ entity, previous: undefined, value, source: 'write', isSighting: false }, -Infinity);
  }

  #record(last: Change, serverTime: number): void {
    const writes = this.#writes;
    const { entity } = last;
    const first = writes.get(entity)?.first ?? last;
    writes.delete(entity);
    writes.set(entity, { first, last, serverTime });
    this.retain(entity);
    if (writes.size < 2 * CAPACITY) return;
    for (const oldest of writes.keys()) if (writes.size > CAPACITY) writes.delete(oldest);
    this.retainOnly(Array.from(writes.keys(), ({ current }) => current));
  }
}
