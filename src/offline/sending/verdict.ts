// What an attempt's error means.
import { HeadwatersError, retryAfter, statusOf } from '../../graph/index.js';
import type { Verdict } from '../api/types.js';
import type { WriteRecord } from '../records/format.js';
import { storeError } from '../records/stored-error.js';

const FIRST_BACKOFF = 500;
const LONGEST_BACKOFF = 30_000;
/** However many writes are failing, their retries together come about this many ms apart. */
const SPACING = 100;

export function isVerdict(value: unknown): value is Verdict {
  return value === 'retry' || value === 'hold' || value === 'refuse';
}

export function defaultVerdict(error: unknown, { wasUnanswered }: WriteRecord): Verdict {
  const status = statusOf(error);
  if (error instanceof HeadwatersError) return 'refuse';
  if (status === 401) return 'hold';
  // To a repeated key, 409 says that the first request is still running.
  if (status === 409) return wasUnanswered ? 'retry' : 'refuse';
  return !status || status === 408 || status === 429 || status >= 500 ? 'retry' : 'refuse';
}

/** What a record keeps of a failed attempt. */
export function afterFailure(record: WriteRecord, error: unknown, verdict: Verdict): Partial<WriteRecord> {
  const status = statusOf(error);
  const delay = verdict === 'refuse' ? undefined : retryAfter(error);
  return {
    state: verdict === 'refuse' ? 'failed' : 'waiting',
    error: storeError(error),
    // A 504 is a gateway's word that the server itself has not answered.
    wasUnanswered: record.wasUnanswered || !status || status === 504,
    wasInDoubt: record.wasInDoubt || !status || status >= 500,
    retryAfter: delay ? [Date.now(), delay] : undefined,
  };
}

/** In ms. `resting` is how many other writes are waiting out a backoff. */
export function backoff(attempts: number, resting: number): number {
  const longest = Math.max(LONGEST_BACKOFF, resting * SPACING);
  return Math.min(FIRST_BACKOFF * 2 ** (attempts - 1), longest) * (1 - Math.random() / 2);
}

/** What is left of a `Retry-After`. A clock that has been set back cannot lengthen it. */
export function timeLeft([from, delay]: NonNullable<WriteRecord['retryAfter']>): number {
  return Math.min(from + delay - Date.now(), delay);
}
