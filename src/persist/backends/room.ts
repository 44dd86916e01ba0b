// A storage does not say how much room it has, so a save that it refuses is tried again with less.
import { Changes } from '../records/changes.js';
import type { Limits } from '../records/eviction.js';
import { isEvictable } from '../records/provider-record.js';
import { finish, type Work } from '../shared/work.js';
import type { Backend } from './backend.js';
import type { Job } from './job.js';

/** The part of a refused save that is evicted at the first try, and at most at any. */
const FIRST_SHARE = 1 / 32;
const LARGEST_SHARE = 1 / 4;
/** How many states may be left out before the storage counts as simply full. */
const MOST_SKIPPED = 3;

export type SaveOutcome =
  | { readonly isOutdated: true }
  | { readonly isOutdated: false; readonly skipped: readonly string[]; readonly cause: unknown };

/** Browsers, Node and SQLite each have their own way to say it. */
function isFull(error: unknown): boolean {
  const { name, code, message } = Object(error) as Record<string, unknown>;
  return /quota|ENOSPC|SQLITE_FULL|disk is full|over 100 MB/i.test(`${name} ${code} ${message}`);
}

const nextShare = (share: number): number => Math.min(2 * share, LARGEST_SHARE);
const hasResults = ({ data }: Backend): boolean => [...data.providers.values()].some(isEvictable);

/** Fetched results make way first. Then a state that is too large is taken out of `changes`, for the rest's sake. */
export function* saveMakingRoom(
  backend: Backend,
  job: Job,
  changes: Changes,
  limits: Limits,
): Work<SaveOutcome> {
  const skipped: string[] = [];
  let cause: unknown;
  for (let { maxSize } = limits, share = FIRST_SHARE; ;) {
    try {
      const isSaved = yield* backend.save(job, changes, { ...limits, maxSize });
      return isSaved ? { isOutdated: false, skipped, cause } : { isOutdated: true };
    } catch (error) {
      if (!isFull(error)) throw error;
      cause = error;
    }
    const { size } = backend;
    if (size <= maxSize && hasResults(backend)) {
      const mayFree = backend.isIncremental && maxSize === limits.maxSize;
      const hasFreed = mayFree && (yield* evictAhead(backend, job, share, limits));
      if (!hasFreed) maxSize = size * (1 - share);
      share = nextShare(share);
      continue;
    }
    const largest = largestState(changes);
    if (largest === undefined || skipped.push(largest) > MOST_SKIPPED) throw cause;
    changes.providers.delete(largest);
    if (changes.isEmpty) throw cause;
    ({ maxSize } = limits);
    share = FIRST_SHARE;
  }
}

/**
 * Evicts in a transaction of its own, since Chromium gives no credit for what the same one deletes.
 * Returns false if there is too little to evict, or no room even for that.
 */
function* evictAhead(backend: Backend, job: Job, share: number, limits: Limits): Work<boolean> {
  const refusedSize = backend.size;
  yield* backend.read(job);
  // What is larger than all the rest may never fit, and must not cost the rest.
  if (refusedSize > 2 * backend.size) return false;
  while (hasResults(backend)) {
    try {
      return yield* backend.save(job, new Changes(), { ...limits, maxSize: backend.size * (1 - share) });
    } catch (error) {
      if (!isFull(error)) throw error;
      share = nextShare(share);
    }
  }
  return false;
}

function largestState({ providers }: Changes): string | undefined {
  const states = [...providers].flatMap(([name, { record }]) =>
    record && !isEvictable(record) ? { name, length: finish(record.data.text()).length } : [],
  );
  return states.sort((a, b) => b.length - a.length)[0]?.name;
}
