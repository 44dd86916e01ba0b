import type { Retry } from '../api/types.js';
import { HeadwatersError } from '../errors.js';
import type { Node } from '../nodes/node.js';
import { retryAfter, statusOf } from '../platform/http-errors.js';

const DEFAULT_RETRIES = 3;
const FIRST_DELAY = 200;

/** A client error other than a time-out or a rate limit would only be refused again. */
function isRefusal(status: number = 0): boolean {
  return status >= 400 && status < 500 && status !== 408 && status !== 429;
}

/** Whether a failure may be for want of a network: no server has answered, and the data is not at fault. */
export function isUnanswered(error: unknown): boolean {
  return !statusOf(error) && !(error instanceof HeadwatersError);
}

/** Whether the error is that of another provider's load, which the node depends on however indirectly. */
export function isRethrown(node: Node, error: unknown): boolean {
  const sources = new Set(node.ref?.sources);
  for (const source of sources) {
    if (source !== node && source.isAsync && source.error === error) return error !== undefined;
    source.ref?.sources.forEach((each) => sources.add(each));
  }
  return false;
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
