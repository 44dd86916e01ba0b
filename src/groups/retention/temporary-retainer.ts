import { startWeakTimer } from '../../graph/index.js';
import type { Entity } from '../records/entity.js';
import { Holdings } from './retained-entities.js';
import type { Table } from '../records/table.js';

/** Keeps what was written in one tick, and no provider shows, for as long as fetched data is kept. */
export class Lease extends Holdings {
  #cancel: (() => void) | undefined;
  #count = 0;

  static grant(entity: Entity): void {
    const { table } = entity;
    if (table.openLease && entity.hasOwner(table.openLease)) return;
    for (const owner of entity.owners) if (owner instanceof Lease) owner.#release(entity);
    const lease = (table.openLease ??= new Lease(table));
    lease.hold(entity);
    lease.#count++;
  }

  constructor(readonly table: Table) {
    super();
    table.leases.add(this);
    table.store.scheduler.atTickEnd(() => {
      const keepAlive = table.scope.fetchedKeepAlive;
      if (table.openLease === this) table.openLease = undefined;
      if (!keepAlive) this.end();
      else if (keepAlive !== true) this.#cancel = startWeakTimer(keepAlive, () => this.end());
    });
  }

  #release(entity: Entity): void {
    entity.removeOwner(this);
    if (!--this.#count) this.end();
  }

  end(): void {
    this.#cancel?.();
    this.table.leases.delete(this);
    this.holdOnly([]);
  }
}
