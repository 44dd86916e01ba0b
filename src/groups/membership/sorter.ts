import type { Fields, Scope } from '../../graph/index.js';
import { Entity } from '../records/entity.js';
import { LocalRow, RowPlaceholder, type Collection, type Shape } from '../records/shape.js';
import type { Table } from '../records/table.js';
import { subjectOf } from '../records/walk.js';
import type { RowOrder } from './draft.js';

/** The order that a comparator gives to the rows of some groups. */
export class Sorter implements RowOrder<Fields> {
  readonly #tables: readonly Table[];
  readonly #scope: Scope;
  #failedBatch = -1;

  constructor(
    readonly comparator: (a: Fields, b: Fields) => number,
    tables: readonly Table[],
    scope: Scope,
  ) {
    this.#tables = tables;
    this.#scope = scope;
  }

  /** What the comparator sees of a row. */
  valueOf(row: Shape): Fields | undefined {
    if (row instanceof Entity) return row.value;
    // Its row may come back to this place, so the others must be sorted around it.
    if (row instanceof RowPlaceholder) return row.value;
    const value = subjectOf(row, ({ table }) => this.#tables.includes(table))?.value;
    return value && row instanceof LocalRow ? { ...value, ...row.locals } : value;
  }

  /** Rows are sorted when they are read, by a reader who has no use for the comparator's error. */
  compare(a: Fields, b: Fields): number {
    try {
      return this.comparator(a, b);
    } catch (error) {
      const { batches } = this.#scope.scheduler;
      if (this.#failedBatch !== batches) this.#scope.report(error);
      this.#failedBatch = batches;
      return 0;
    }
  }

  /** Whether an entity comes before some row of a list. */
  belongsIn({ items }: Collection, value: Fields): boolean {
    return items.some((row) => {
      const other = this.valueOf(row);
      return other && this.comparator(value, other) < 0;
    });
  }
}
