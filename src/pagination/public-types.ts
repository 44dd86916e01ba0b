// The public shapes of pagination.
import type { AsyncOptions, Bindings, Known } from '../graph/index.js';
import type { Id } from '../groups/index.js';

/** One answer of the server. A cursor that is missing or `null` marks that end of the list. */
export interface Page<T, Cursor> {
  items: readonly T[];
  next?: Cursor | null | undefined;
  previous?: Cursor | null | undefined;
  total?: number | undefined;
}

/** The loaded pages, as one list. */
export interface Pages<T> {
  readonly items: readonly T[];
  /** The server's count, following the rows that have joined and left since. */
  readonly total: number | undefined;
  readonly hasNext: boolean;
  readonly hasPrevious: boolean;
  readonly isLoadingNext: boolean;
  readonly isLoadingPrevious: boolean;
  /** Why the last loadNext or loadPrevious failed; the rows stay. */
  readonly pageError: unknown;
}

export interface PaginatedOptions<T, Group = Bindings<readonly Known<T>[]>> extends Omit<
  AsyncOptions<Pages<T>>,
  'group'
> {
  /** Binds the rows. */
  group?: Group;
  /** What tells one row from another. Default: the id of the entity that it is, or else its own `id`. */
  rowKey?: (row: NonNullable<T>) => Id;
  /** What a cursor is, so that rows which shift are not skipped. Default: 'cursor' (opaque). */
  paging?: 'cursor' | 'offset' | 'page';
  /** Beyond this many pages, those at the far end are dropped. */
  maxPages?: number;
}
