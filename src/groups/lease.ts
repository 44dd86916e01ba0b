import { startWeakTimer } from '../graph/index.js';
import type { Entity } from './entity.js';
import { Holdings } from './holdings.js';
import type { Table } from './table.js';

/** Keeps what was written in one tick, and no provider shows, for as long as fetched data is kept. */
export class Lease extends Holdings {
  #cancel: (() => void) | undefined;

  static grant(entity: Entity): void {
    const { table } = entity;
    for (const owner of entity.owners) if (owner instanceof Lease) owner.release(entity);
    (table.openLease ??= new Lease(table)).hold(entity);
  }

  constructor(readonly table: Table) {
    super();
    table.leases.add(this);
    table.store.scheduler.atTickEnd(() => {
      const keepAlive = table.scope.fetchedKeepAlive;
      if (table.openLease === this) table.openLease = undefined;
      if (!keepAlive || !this.held.size) this.end();
      else if (keepAlive !== true) this.#cancel = startWeakTimer(keepAlive, () => this.end());
    });
  }

  override release(entity: Entity): void {
    super.release(entity);
    if (!this.held.size && this.table.openLease !== this) this.end();
  }

  end(): void {
    this.#cancel?.();
    this.table.leases.delete(this);
    this.holdOnly([]);
  }
}
