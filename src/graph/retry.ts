import type { Retry } from './api.js';
import { HeadwatersError } from './errors.js';

const DEFAULT_RETRIES = 3;
const FIRST_DELAY = 200;

interface HttpError {
  status?: unknown;
  response?: { status?: unknown };
}

/** A client error other than a time-out or a rate limit would only be refused again. */
function isRefusal(status: unknown): boolean {
  return typeof status === 'number' && status >= 400 && status < 500 && status !== 408 && status !== 429;
}

/** How long to wait before trying again, or `undefined` to give up. */
export function retryDelay(
  retry: Retry = DEFAULT_RETRIES,
  failures: number,
  error: unknown,
  isFromDependency: boolean,
): number | undefined {
  if (typeof retry === 'function') return retry(failures, error);
  const { status, response } = Object(error) as HttpError;
  const isFinal =
    isFromDependency || error instanceof HeadwatersError || isRefusal(status) || isRefusal(response?.status);
  return isFinal || failures > Number(retry) ? undefined : FIRST_DELAY * 2 ** (failures - 1);
}
