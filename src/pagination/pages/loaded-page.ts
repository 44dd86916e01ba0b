import type { End } from '../../groups/extension/lists.js';
import type { Key } from '../../groups/extension/records.js';
import type { Shift } from '../rows/rows.js';

/** What is remembered of a page. */
export interface LoadedPage {
  readonly cursor: unknown;
  /** The cursors of its neighbours. */
  readonly beyond: Readonly<Record<End, unknown>>;
  readonly total: number | undefined;
  /** The list's count of shifts when it was requested. */
  readonly shift: Shift;
  readonly size: number;
  readonly keys: readonly (Key | undefined)[];
  /** Its first and last entities, as they were sent. */
  readonly edges: Readonly<Record<End, unknown>>;
}

export interface Fetched {
  readonly page: LoadedPage;
  readonly rows: readonly unknown[];
  /** Its cursor led nowhere new, and has been set to lead to this page again. */
  readonly isStuck?: boolean;
}
