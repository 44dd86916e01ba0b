// Data to and from checked text. Every later release must read format 1.
import { stringify, unflatten } from 'devalue';
import { HeadwatersError, isPlainObject, type Fields } from '../../graph/index.js';
import type { Key } from '../../groups/extension/records.js';
import type { Id } from '../../groups/index.js';
import { Link } from './link.js';

const FORMAT = 1;
export const MAX_LENGTH = 100_000_000;

export const reducers: Record<string, (value: unknown) => unknown> = {
  BareId(value: unknown): unknown {
    const address = value instanceof Link && Link.addressOf(value);
    return address && address.bareId !== undefined && [address.group, address.key, address.bareId];
  },
  Link(value: unknown): unknown {
    if (!(value instanceof Link)) return;
    const { group, key } = Link.addressOf(value);
    return Object.keys(value).length ? [group, key, { ...value }] : [group, key];
  },
  // devalue refuses a member named `__proto__`.
  Entries: (value: unknown) =>
    isPlainObject(value) && Object.hasOwn(value, '__proto__') && Object.entries(value),
};

/** The first release wrote the id 'NaN' as a number. */
export function savedKey<K extends Key | undefined>(key: K): K | string {
  return Number.isNaN(key) ? 'NaN' : key;
}

type BareId = [group: string, key: Key, id: Id];

/** For the app, which sees a bare id as it was sent. */
const revivers = {
  BareId: ([, , id]: BareId): unknown => id,
  Link: ([group, key, locals]: [string, Key, Fields?]): Link => new Link(group, savedKey(key), locals),
  Entries: (entries: [string, unknown][]): Fields => Object.fromEntries(entries),
};

/** For a storage, where a bare id stays a link, so that it follows its entity while nothing shows it. */
export const storageRevivers: typeof revivers = {
  ...revivers,
  BareId: ([group, key, id]) => new Link(group, key, undefined, id),
};

/** FNV-1a. A changed digit would otherwise give data that parses, and is wrong. `before` is the sum of the text so far. */
export function checksumOf(text: string, before: number = 0x811c9dc5): number {
  let hash = before;
  for (let index = 0; index < text.length; index++)
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x1000193);
  return hash >>> 0;
}

const headerOf = (checksum: unknown): string => `{"format":${FORMAT},"checksum":${String(checksum)},"data":`;

/** JSON in the spelling that the checksum is of. Half of a surrogate pair would not survive UTF-8. */
function escaped(json: string): string {
  return json.replace(/[<\u2028\u2029\p{Surrogate}]/gu, (unit) =>
    unit === '<' ? '\\u003C' : `\\u${unit.charCodeAt(0).toString(16)}`,
  );
}

/** JSON with no `<`, and so safe in a script element. Throws if the value cannot be serialised. */
export function encode(value: unknown): string {
  const data = escaped(stringify(value, reducers));
  return `${headerOf(checksumOf(data))}${data}}`;
}

export function badSnapshot(problem: string, cause?: unknown): HeadwatersError {
  return new HeadwatersError(
    'bad-snapshot',
    `The snapshot ${problem}. It is left out, and the data loads afresh.`,
    { cause },
  );
}

export function decode(input: unknown, custom: typeof revivers = revivers): unknown {
  if (typeof input !== 'string') throw badSnapshot('is not text');
  if (input.length > MAX_LENGTH) throw badSnapshot('is over 100 MB');
  const text = input.trim();
  const { format, checksum, data } = Object(
    attempt(() => JSON.parse(text), 'is cut short or is not JSON'),
  ) as Fields;
  if (typeof format !== 'number') throw badSnapshot('was not written by headwaters');
  if (format !== FORMAT) throw badSnapshot(`has format ${format}, and this release reads format ${FORMAT}`);
  const isIntact =
    checksum === checksumOf(text.slice(headerOf(checksum).length, -1)) ||
    // Something on the way may have parsed the JSON and printed it again.
    checksum === attempt(() => checksumOf(escaped(JSON.stringify(data))), 'is corrupt');
  if (!isIntact) throw badSnapshot('is corrupt: its text has changed since it was written');
  return attempt(() => unflatten(data as unknown[], custom), 'is corrupt');
}

function attempt(read: () => unknown, problem: string): unknown {
  try {
    return read();
  } catch (error) {
    throw badSnapshot(problem, error);
  }
}
