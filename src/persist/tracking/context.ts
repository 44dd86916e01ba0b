import type { HeadwatersError, Node, Scope } from '../../graph/index.js';
import type { LatestData } from '../records/latest-data.js';

/** What the parts that follow one container for one storage have in common. */
export interface Context {
  readonly scope: Scope;
  readonly latest: LatestData;
  readonly maxAge: number;
  /** Whether each save writes all entities again, so that it pays to keep them as data too. */
  readonly isSavedWhole: boolean;
  /** Something may be worth a save. */
  changed(): void;
  /** Reports a problem with a provider or an entity, unless that is the last that was said of it. */
  complain(subject: object, error: HeadwatersError | undefined): void;
}

export function isListened({ usage }: Node): boolean {
  return usage.mode === 'listened';
}
