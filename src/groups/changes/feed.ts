import type { Fields } from '../../graph/index.js';
import type { Change, Statement } from '../records/statement.js';
import type { Table } from '../records/table.js';

/** Follows the changes of one group in one container. */
export interface ChangeListener {
  /** `author` is the provider whose load, assignment or hook made the changes. */
  hear(changes: readonly Change[], author: object | undefined): void;
}

/** Those who follow a table. */
export class ChangeFeed {
  readonly listeners = new Set<ChangeListener>();
  /** Told of each confirmed write that was made here, and of the fields that it was made over. */
  readonly writeListeners = new Set<(statement: Statement, before: Fields | undefined) => void>();
}

export function feedOf(table: Table): ChangeFeed {
  return table.extension(ChangeFeed);
}

/** Tells each table's listeners of its changes. */
export function announce(changes: readonly Change[], author: object | undefined): void {
  const { table } = changes[0]!.entity;
  const isMixed = changes.some(({ entity }) => entity.table !== table);
  const own = isMixed ? changes.filter(({ entity }) => entity.table === table) : changes;
  for (const listener of feedOf(table).listeners) listener.hear(own, author);
  if (isMixed) {
    announce(
      changes.filter(({ entity }) => entity.table !== table),
      author,
    );
  }
}
