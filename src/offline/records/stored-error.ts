// An error as another tab, or the page after a reload, gets it.
import { HeadwatersError, isObject, statusOf, type Fields } from '../../graph/index.js';
import { encode } from '../../persist/internal.js';

/** In characters. An error page must not fill the storage. */
const LONGEST_MEMBER = 10_000;

export interface StoredError {
  readonly name: string;
  readonly message: string;
  /** Its `status`, its `response.data`, and those of its own members that are plain data, such as the server's reasons. */
  readonly members: Fields;
}

/** Whether a value can be stored, and is short enough to be worth it. */
export function fits(value: unknown): boolean {
  try {
    return value !== undefined && encode(value).length <= LONGEST_MEMBER;
  } catch {
    return false;
  }
}

/** The very error in the tab that caught it, and one stand-in for it in any other. */
const thrown = /* @__PURE__ */ new WeakMap<StoredError, unknown>();

export function storeError(error: unknown): StoredError {
  // What an HTTP client keeps of its request may hold a token.
  const { name, message, response, config, request, options, ...own } = isObject(error)
    ? error
    : ({ message: error } as Fields);
  const status = statusOf(error);
  const { data } = Object(response) as Fields;
  const kept = { ...own, status, response: fits(data) ? { status, data } : undefined };
  const members = Object.entries(kept).filter(([, value]) => fits(value));
  const stored = {
    name: typeof name === 'string' ? name : 'Error',
    message: isObject(message) ? '' : String(message ?? '').slice(0, LONGEST_MEMBER),
    members: Object.fromEntries(members),
  };
  thrown.set(stored, error);
  return stored;
}

export function errorOf(stored: StoredError): unknown {
  if (!thrown.has(stored)) {
    const { name, message, members } = stored;
    const error = name === 'HeadwatersError' ? new HeadwatersError('bad-write', message) : new Error(message);
    thrown.set(stored, Object.assign(error, members, { name }));
  }
  return thrown.get(stored);
}
