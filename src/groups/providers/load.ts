import { feedOf, type ChangeListener } from '../changes/feed.js';
import type { Trail } from '../changes/feedback.js';
import { pendingOf } from '../changes/pending.js';
import type { Arrival } from '../records/stamps.js';
import type { Change } from '../records/statement.js';
import type { Table } from '../records/table.js';
import { collectorOf } from '../retention/collector.js';
import type { BoundProvider } from './bound-provider.js';

/** A load in flight. While it is open, what its answer could contradict is kept. */
export class Load implements ChangeListener {
  readonly age: number;
  /** For a list with rules of membership: the changes that its answer may not know of. */
  readonly #missed: Change[] = [];
  readonly #provider: BoundProvider;
  readonly #tables: Table[];

  constructor(
    provider: BoundProvider,
    readonly trail: Trail = [],
  ) {
    const { store, tables, hook, rules } = provider;
    this.age = ++store.clock;
    this.#provider = provider;
    this.#tables = tables.flatMap((table) => [...table.reachable]);
    for (const table of this.#tables) table.loads.add(this.age);
    if (!hook && !rules.length) return;
    for (const table of tables) feedOf(table).listeners.add(this);
    this.#missed = pendingOf(store).changes.filter(({ entity }) => tables.includes(entity.table));
  }

  get arrival(): Arrival {
    return { age: this.age, run: 0, isLocal: false, time: undefined };
  }

  hear(changes: readonly Change[], author: object | undefined): void {
    if (author === this.#provider) return;
    for (const change of changes) {
      // A first sighting moves no row of a `where` list, and a thousand lists may be loading.
      if (this.#provider.hook || change.previous || !change.isSighting) this.#missed.push(change);
    }
  }

  get missed(): readonly Change[] {
    return this.#missed;
  }

  close(): void {
    for (const table of this.#tables) {
      table.loads.delete(this.age);
      feedOf(table).listeners.delete(this);
    }
    collectorOf(this.#provider.store).horizonMoved();
  }
}
