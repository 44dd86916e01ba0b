// One record's value to and from text. A large value is cut into parts, so that the work can pause.
import { parse, stringify } from 'devalue';
import { isObject } from '../../graph/index.js';
import type { Key } from '../../groups/extension/records.js';
import type { Id } from '../../groups/index.js';
import type { Work } from '../shared/work.js';
import { reducers, storageRevivers } from '../snapshot/codec.js';
import { Link, partsOf, type Address } from '../snapshot/link.js';

/** How many values may be serialised without a pause. */
const MOST_AT_ONCE = 10_000;
const PART_LENGTH = 64;
/** Beyond this an array is sparse, and has little in it to cut. */
const LONGEST_ARRAY = 2 ** 24;
/** Deeper data may be written while the code is optimised, and overflow the stack when the next start reads it. */
const MOST_LEVELS = 1500;
/** JSON never has a raw one. */
const SEPARATOR = '\t';
const GIVE_UP = Symbol();

type Kind = 'Array' | 'Set' | 'Map' | 'Object';
type Reducer = (value: unknown) => unknown;

/** A value's text, and the entities that it refers to. */
export interface Serialised {
  readonly text: string;
  readonly links: readonly Address[];
}

/** Throws if the value cannot be serialised. */
export function* serialise(value: unknown): Work<Serialised> {
  let count = 0;
  const whileSmall = (): void => {
    if (++count > MOST_AT_ONCE) throw GIVE_UP;
  };
  const parts = [value];
  const small = yield* printParts([value], whileSmall);
  if (count > MOST_LEVELS) yield* checkDepth(value);
  return small ?? (yield* printParts(parts, cutInto(parts))) ?? (yield* printParts([value], () => {}))!;
}

function* checkDepth(value: unknown): Work {
  const seen = new Set<unknown>();
  const path = [[value].values() as Iterator<unknown>];
  while (path.length) {
    const { done, value: part } = path.at(-1)!.next() as IteratorResult<unknown, undefined>;
    if (done) path.pop();
    else if (isObject(part) && !(part instanceof Link) && !seen.has(part)) {
      seen.add(part);
      if (path.push(partsOf(part)[Symbol.iterator]()) > MOST_LEVELS)
        throw new Error(`it has over ${MOST_LEVELS} levels`);
    }
    yield;
  }
}

/** `parts` may grow on the way. Gives `undefined` if the reducer gives up. */
function* printParts(parts: readonly unknown[], reduce: Reducer): Work<Serialised | undefined> {
  const links: Address[] = [];
  const texts: string[] = [];
  const Parts: Reducer = (value) => (
    value instanceof Link && links.push(Link.addressOf(value)),
    reduce(value)
  );
  try {
    for (const part of parts) {
      if (texts.length) yield;
      texts.push(stringify(part, { Parts, ...reducers }));
    }
  } catch (error) {
    if (error === GIVE_UP) return;
    throw error;
  }
  return { text: texts.join(SEPARATOR), links };
}

/** A reducer that moves the members of a long collection to further parts. */
function cutInto(parts: unknown[]): Reducer {
  const cut = new Set<unknown>();
  return (value) => {
    const [kind, members] = membersOf(value) ?? [];
    if (!members || members.length <= PART_LENGTH || members.length > LONGEST_ARRAY) return;
    // A circular value would be cut for ever.
    if (cut.has(value)) throw GIVE_UP;
    cut.add(value);
    const first = parts.length;
    for (let start = 0; start < members.length; start += PART_LENGTH)
      parts.push(members.slice(start, start + PART_LENGTH));
    return [kind, first, parts.length];
  };
}

function membersOf(value: unknown): [Kind, unknown[]] | undefined {
  if (Array.isArray(value)) return ['Array', value];
  if (value instanceof Set) return ['Set', [...value]];
  if (value instanceof Map) return ['Map', [...value]];
  if (isObject(value) && Object.getPrototypeOf(value) === Object.prototype)
    return ['Object', Object.entries(value)];
}

function join(kind: Kind, parts: readonly unknown[][]): unknown {
  const members: unknown[] = [];
  for (const part of parts) {
    const start = members.length;
    // Holes stay holes.
    members.length += part.length;
    part.forEach((member, index) => (members[start + index] = member));
  }
  if (kind === 'Array') return members;
  if (kind === 'Set') return new Set(members);
  const entries = members as [string, unknown][];
  return kind === 'Map' ? new Map(entries) : Object.fromEntries(entries);
}

/** With `isForApp`, bare ids are no links in the value. Throws if the text is damaged. */
export function* deserialise(text: string, isForApp?: boolean): Work<{ value: unknown; links: Address[] }> {
  const links: Address[] = [];
  const texts = text.split(SEPARATOR);
  const parts = new Array<unknown>(texts.length);
  const noted = (link: unknown): unknown => {
    const address = Link.addressOf(link as Link);
    links.push(address);
    return (isForApp ? address.bareId : undefined) ?? link;
  };
  const custom = {
    ...storageRevivers,
    Link: (content: [string, Key]) => noted(storageRevivers.Link(content)),
    BareId: (content: [string, Key, Id]) => noted(storageRevivers.BareId(content)),
    Parts: ([kind, first, end]: [Kind, number, number]) => join(kind, parts.slice(first, end) as unknown[][]),
  };
  // A part refers only to later ones.
  for (let index = texts.length - 1; index >= 0; index--) {
    parts[index] = parse(texts[index]!, custom);
    if (index) yield;
  }
  return { value: parts[0], links };
}
