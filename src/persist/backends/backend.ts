import type { Changes } from '../records/changes.js';
import type { Limits } from '../records/eviction.js';
import type { SavedData } from '../records/saved-data.js';
import type { Work } from '../shared/work.js';
import type { Snapshot } from '../snapshot/format.js';
import type { Job } from './job.js';

export interface BackendOptions {
  readonly key: string;
  readonly version: Snapshot['version'];
  readonly maxAge: number;
  report(error: unknown): void;
}

/**
 * How saved data lies in a storage. The time between two resets is an epoch: a backend saves only in
 * the one that it first found, until it is erased itself.
 */
export interface Backend {
  /** What the storage held when it was last read or written. */
  readonly data: SavedData;
  /** Whether it works on single records and in slices, and not on everything at once. */
  readonly isIncremental: boolean;
  /** The storage holds something that the next save should put in order. */
  readonly needsTidying: boolean;
  /** How many characters the last save came to, whether or not the storage took them. */
  readonly size: number;
  /** Names the epoch for other tabs, if it is known. */
  readonly epoch: string | undefined;
  /** Whether another tab's epoch is one that has ended. */
  hasEnded(epoch: string): boolean;

  read(job: Job): Work;
  /** Returns false, with nothing written, if another tab has been reset. */
  save(job: Job, changes: Changes, limits: Limits): Work<boolean>;
  /** Whether it has a quicker way than `save`, for a page that is about to go. */
  readonly canSaveAtOnce?: boolean;
  /** Cancels the job that is under way, unless it is too late. */
  interrupt?(): void;
  /** Hands changes to the storage within the call. `data` has them after the next read or save. */
  saveAtOnce?(changes: Changes): Promise<boolean>;
  /**
   * Forgets `data` within the call, and returns the rest of the work. With `relayedAt`, the time of the
   * other tab's reset, the storage is erased only if what it holds is from before that.
   */
  erase(relayedAt: number | undefined): (job: Job) => Work;
}

/** Where a text that could not be read is kept. It may be a newer release's, or another program's. */
export function asideKeyOf(key: string): string {
  return `${key}.unreadable`;
}

/** Whether data that began at `startedAt` is from before a reset. In a tie, what this tab has saved is. */
export function isFromBefore(resetAt: number, startedAt: number, wasOwn: boolean): boolean {
  return startedAt < resetAt || (startedAt === resetAt && wasOwn);
}
