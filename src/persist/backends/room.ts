// A storage does not say how much room it has, so a save that it refuses is tried again with less.
import type { Changes } from '../records/changes.js';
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
    if (backend.size <= maxSize && [...backend.data.providers.values()].some(isEvictable)) {
      maxSize = backend.size * (1 - share);
      share = Math.min(2 * share, LARGEST_SHARE);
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

function largestState({ providers }: Changes): string | undefined {
  const states = [...providers].flatMap(([name, { record }]) =>
    record && !isEvictable(record) ? { name, length: finish(record.data.text()).length } : [],
  );
  return states.sort((a, b) => b.length - a.length)[0]?.name;
}
