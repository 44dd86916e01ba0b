import type { Retry } from '../api/types.js';
import { HeadwatersError } from '../errors.js';
import type { Fields } from '../data/plain-data.js';

const DEFAULT_RETRIES = 3;
const FIRST_DELAY = 200;

/** The error of an HTTP client, or a thrown `Response`. */
interface HttpError {
  name?: unknown;
  status?: unknown;
  headers?: unknown;
  response?: { status?: unknown; headers?: unknown } | null;
}

/** The HTTP status of an error or of its `response`, if it has one. */
export function statusOf(error: unknown): number | undefined {
  const { status, response } = Object(error) as HttpError;
  return [response?.status, status].find((each) => typeof each === 'number');
}

/** Whether someone called the request off. The second name is that of axios. */
export function isAbort(error: unknown): boolean {
  const { name } = Object(error) as HttpError;
  return name === 'AbortError' || name === 'CanceledError';
}

function headerOf(error: unknown, name: string): string {
  const { headers, response } = Object(error) as HttpError;
  const all = Object(response?.headers ?? headers) as Headers & Fields;
  const key = Object.keys(all).find((each) => each.toLowerCase() === name);
  return String((key ? all[key] : typeof all.get === 'function' && all.get(name)) || '');
}

/** How many ms the `Retry-After` header of an error or of its `response` asks to wait, if there is one. */
export function retryAfter(error: unknown): number | undefined {
  const header = headerOf(error, 'retry-after');
  // A date is by the server's clock, which the `Date` header gives where it can be read.
  const delay = /[a-z]/i.test(header)
    ? Date.parse(header) - (Date.parse(headerOf(error, 'date')) || Date.now())
    : parseFloat(header) * 1000;
  return Number.isFinite(delay) ? Math.max(delay, 0) : undefined;
}

/** A client error other than a time-out or a rate limit would only be refused again. */
function isRefusal(status: number = 0): boolean {
  return status >= 400 && status < 500 && status !== 408 && status !== 429;
}

/** How long to wait before trying again, or `undefined` to give up. */
export function retryDelay(
  retry: Retry = DEFAULT_RETRIES,
  failures: number,
  error: unknown,
  isFromDependency: boolean,
): number | undefined {
  if (typeof retry === 'function') return retry(failures, error);
  const isFinal = isFromDependency || error instanceof HeadwatersError || isRefusal(statusOf(error));
  if (isFinal || failures > Number(retry)) return;
  return Math.max(FIRST_DELAY * 2 ** (failures - 1), retryAfter(error) ?? 0);
}
