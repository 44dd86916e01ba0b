import { startWeakTimer } from '../../graph/index.js';
import type { Entity, Retainer } from '../records/entity.js';
import type { Extension } from '../records/extensible.js';
import type { Table } from '../records/table.js';
import { hasRetainer } from './ancestors.js';
import { release } from './collector.js';
import { RetainedEntities } from './retained-entities.js';

/** A table's temporary retainers. */
class TemporaryRetainers implements Extension {
  readonly all = new Set<TemporaryRetainer>();
  /** The one for this tick. */
  open: TemporaryRetainer | undefined;

  clear(): void {
    this.all.forEach((each) => each.end());
  }
}

/** Retains what was written in one tick for as long as fetched data is kept. */
class TemporaryRetainer extends RetainedEntities {
  count = 0;
  readonly #siblings: TemporaryRetainers;
  #cancel: (() => void) | undefined;

  constructor({ store, scope }: Table, siblings: TemporaryRetainers) {
    super();
    this.#siblings = siblings;
    siblings.all.add(this);
    store.scheduler.atTickEnd(() => {
      const keepAlive = scope.fetchedKeepAlive;
      if (siblings.open === this) siblings.open = undefined;
      if (!keepAlive) this.end();
      else if (keepAlive !== true && siblings.all.has(this))
        this.#cancel = startWeakTimer(keepAlive, () => this.end());
    });
  }

  end(): void {
    this.#cancel?.();
    this.#siblings.all.delete(this);
    if (this.#siblings.open === this) this.#siblings.open = undefined;
    this.retainOnly([]);
  }
}

/** Retains an entity from now until fetched data would be dropped. */
export function retainForAWhile(entity: Entity): void {
  const siblings = entity.table.extension(TemporaryRetainers);
  if (siblings.open && entity.isRetainedBy(siblings.open)) return;
  for (const earlier of entity.retainers) {
    if (!(earlier instanceof TemporaryRetainer)) continue;
    release(entity, earlier);
    if (!--earlier.count) earlier.end();
  }
  const retainer = (siblings.open ??= new TemporaryRetainer(entity.table, siblings));
  retainer.retain(entity);
  retainer.count++;
}

/** Retains what was just put, if no provider shows it; and what was removed, against a late snapshot. */
export function retainWritten(entity: Entity): void {
  const { status } = entity;
  if (status === 'removed' || (status === 'present' && !hasRetainer(entity, isProvider)))
    retainForAWhile(entity);
}

function isProvider(retainer: Retainer): boolean {
  return !!retainer.prune;
}
