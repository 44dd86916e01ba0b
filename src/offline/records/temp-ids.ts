import { isPlainObject } from '../../graph/index.js';
import type { Id } from '../../groups/index.js';
import { TEMP_ID_PREFIX } from '../../persist/internal.js';

const PATTERN = /hw-temp-[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g;
const LENGTH = TEMP_ID_PREFIX.length + 36;

/** What each temporary id has become. One that the server accepted as it was maps to itself. */
export type RealIds = ReadonlyMap<string, Id>;

/** A UUID. `randomUUID` is missing on plain HTTP, and all of `crypto` on some phones. */
export function randomId(): string {
  const bytes = globalThis.crypto?.getRandomValues(new Uint8Array(36));
  return 'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replace(/x/g, (_, index: number) =>
    ((bytes?.[index] ?? Math.random() * 16) & 15).toString(16),
  );
}

/** A unique id for an entity that the server has not named yet. */
export function tempId(): string {
  return TEMP_ID_PREFIX + randomId();
}

export function isTempId(value: unknown): value is string {
  return typeof value === 'string' && value.length === LENGTH && value.search(PATTERN) === 0;
}

/** The keys and values of a container, in turn. */
function membersOf(value: unknown): unknown[] | undefined {
  if (Array.isArray(value) || value instanceof Set) return [...value];
  if (value instanceof Map) return [...value].flat();
  return isPlainObject(value) ? Object.entries(value).flat() : undefined;
}

/** Each value and key in some data, at any depth, once. */
export function valuesIn(data: unknown): unknown[] {
  const reached = new Set([data]);
  for (const each of reached) membersOf(each)?.forEach((member) => reached.add(member));
  return [...reached];
}

/** A text that merely mentions a temporary id holds none. */
export function tempIdsIn(data: unknown): string[] {
  return valuesIn(data).filter(isTempId);
}

/** A copy with the real ids, or `value` itself if that changes nothing. */
export function withRealIds<T>(value: T, ids: RealIds): T {
  if (!ids.size || tempIdsIn(value).every((id) => (ids.get(id) ?? id) === id)) return value;
  const copies = new Map<unknown, object>();
  const copyOf = (part: unknown): unknown => {
    if (typeof part === 'string') return ids.get(part) ?? part;
    if (copies.has(part)) return copies.get(part);
    const empty = emptyLike(part);
    if (empty) copies.set(part, empty);
    return empty ?? part;
  };
  const result = copyOf(value);
  // The map grows as it is walked, so neither depth nor a cycle is a problem.
  for (const [source, copy] of copies) {
    if (source instanceof Set) source.forEach((item) => (copy as Set<unknown>).add(copyOf(item)));
    else if (source instanceof Map)
      source.forEach((item, key) => (copy as Map<unknown, unknown>).set(copyOf(key), copyOf(item)));
    else for (const [key, item] of Object.entries(source as object)) define(copy, copyOf(key), copyOf(item));
  }
  return result as T;
}

function emptyLike(value: unknown): object | undefined {
  if (Array.isArray(value)) return new Array<unknown>(value.length);
  if (value instanceof Set) return new Set();
  if (value instanceof Map) return new Map();
  return isPlainObject(value) ? (Object.create(Object.getPrototypeOf(value) as object) as object) : undefined;
}

/** An assignment would take a key named `__proto__` for the prototype. */
function define(target: object, key: unknown, value: unknown): void {
  Object.defineProperty(target, String(key), { value, enumerable: true, writable: true, configurable: true });
}

/** A lane's name may have an id anywhere in it. */
export function laneWithRealIds(lane: string, realIdOf: (temporary: string) => Id | undefined): string {
  return lane.replace(PATTERN, (id) => String(realIdOf(id) ?? id));
}
