// The stored format, which docs/storage-format.md describes. Every later release must read format 1.
import { stringify, unflatten } from 'devalue';
import { HeadwatersError, isObject, isPlainObject, type Fields } from '../graph/index.js';
import type { Key } from '../groups/index.js';
import { Link } from './link.js';

const FORMAT = 1;
export const MAX_LENGTH = 100_000_000;
export const DEFAULT_MAX_AGE = 7 * 24 * 3_600_000;

export interface SavedEntity {
  readonly key: Key;
  readonly fields: Fields;
  readonly loadedAt: number;
  /** The levels of cyclic relations that it shows. */
  readonly depth?: number;
  /** Saved only for a single relation, which keeps its last value. */
  readonly isRemoved?: true;
}

export interface SavedGroup {
  readonly name: string;
  readonly relations: readonly string[];
  readonly entities: readonly SavedEntity[];
}

export interface SavedPage {
  readonly cursor: unknown;
  readonly previous: unknown;
  readonly next: unknown;
  readonly total: number | undefined;
  readonly size: number;
  readonly keys: readonly (Key | undefined)[];
  /** How many rows have left and joined the list since the page was requested. */
  readonly left: number;
  readonly joined: number;
}

export interface SavedProvider {
  readonly name: string;
  readonly kind: 'sync' | 'async' | 'paginated';
  readonly bindings: readonly string[];
  readonly value: unknown;
  readonly depth: number;
  readonly loadedAt: number;
  /** When a visit last had this provider. */
  readonly usedAt: number;
  /** The names of the changeable providers that it was built from. */
  readonly sources: readonly string[];
  readonly paging?: {
    readonly total: number | undefined;
    readonly pages: readonly SavedPage[];
    readonly wayBack: readonly unknown[];
  };
}

export interface Snapshot {
  readonly version: string | number | undefined;
  readonly savedAt: number;
  readonly providers: readonly SavedProvider[];
  readonly groups: readonly SavedGroup[];
}

const reducers = {
  Link(value: unknown): unknown {
    if (!(value instanceof Link)) return;
    const { group, key } = Link.addressOf(value);
    return Object.keys(value).length ? [group, key, { ...value }] : [group, key];
  },
  // devalue refuses a member named `__proto__`.
  Entries: (value: unknown) =>
    isPlainObject(value) && Object.hasOwn(value, '__proto__') && Object.entries(value),
};

const revivers = {
  Link: ([group, key, locals]: [string, Key, Fields?]) => new Link(group, key, locals),
  Entries: (entries: [string, unknown][]) => Object.fromEntries(entries),
};

/** FNV-1a. A changed digit would otherwise give data that parses, and is wrong. */
function checksumOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x1000193);
  return hash >>> 0;
}

const headerOf = (checksum: unknown): string => `{"format":${FORMAT},"checksum":${String(checksum)},"data":`;

/** JSON with no `<`, and so safe in a script element. Throws if the value cannot be serialised. */
export function encode(value: unknown): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  // Half of a surrogate pair would not survive UTF-8.
  const data = stringify(value, reducers).replace(/[<\p{Surrogate}]/gu, escape);
  return `${headerOf(checksumOf(data))}${data}}`;
}

export function badSnapshot(problem: string, cause?: unknown): HeadwatersError {
  return new HeadwatersError(
    'bad-snapshot',
    `The snapshot ${problem}. It is left out, and the data loads afresh.`,
    { cause },
  );
}

export function decode(input: unknown): unknown {
  if (typeof input !== 'string') throw badSnapshot('is not text');
  if (input.length > MAX_LENGTH) throw badSnapshot('is over 100 MB');
  const text = input.trim();
  const { format, checksum, data } = Object(
    attempt(() => JSON.parse(text), 'is cut short or is not JSON'),
  ) as Fields;
  if (typeof format !== 'number') throw badSnapshot('was not written by headwaters');
  if (format !== FORMAT) throw badSnapshot(`has format ${format}, and this release reads format ${FORMAT}`);
  if (checksum !== checksumOf(text.slice(headerOf(checksum).length, -1))) throw badSnapshot('is corrupt');
  return attempt(() => unflatten(data as unknown[], revivers), 'is corrupt');
}

/** Gives `undefined` for a snapshot that has expired or is of another version. */
export function readSnapshot(
  text: unknown,
  version: Snapshot['version'],
  maxAge: number,
): Snapshot | undefined {
  const snapshot = decode(text) as Snapshot;
  if (!isObject(snapshot) || !Array.isArray(snapshot.providers) || !Array.isArray(snapshot.groups)) {
    throw badSnapshot('holds no providers');
  }
  const oldest = Date.now() - maxAge;
  if (snapshot.version !== version || snapshot.savedAt < oldest) return;
  return { ...snapshot, providers: snapshot.providers.filter(({ usedAt }) => usedAt >= oldest) };
}

function attempt(read: () => unknown, problem: string): unknown {
  try {
    return read();
  } catch (error) {
    throw badSnapshot(problem, error);
  }
}
