import type { Id } from '../data/types.js';
import { HttpError } from './errors.js';

/** Records by id. Ids are compared as text, because that is how they arrive in a URL. */
export class Table<Row extends { id: Id }> {
  private readonly rows = new Map<string, Row>();
  private readonly usedIds = new Set<string>();

  constructor(private readonly noun: string) {}

  all(): Row[] {
    return [...this.rows.values()];
  }

  find(id: Id): Row | undefined {
    return this.rows.get(String(id));
  }

  require(id: Id): Row {
    const row = this.find(id);
    if (!row) throw new HttpError(404, `There is no ${this.noun} ${id}.`);
    return row;
  }

  save(row: Row): Row {
    this.rows.set(String(row.id), row);
    this.usedIds.add(String(row.id));
    return row;
  }

  delete(id: Id): void {
    this.rows.delete(String(this.require(id).id));
  }

  /** Never that of a deleted row, which a client may still remember as removed. */
  unusedId(): number {
    let id = this.usedIds.size + 1;
    while (this.usedIds.has(String(id))) id++;
    return id;
  }
}
