import type { Fields } from '../data/plain-data.js';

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
  // XMLHttpRequest gives 0 where there was no answer.
  return [status, response?.status].find((each): each is number => typeof each === 'number' && each >= 100);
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
