// What the outbox stores. Every later release must read format 1.
import { HeadwatersError, isObject, type Fields } from '../../graph/index.js';
import type { Id } from '../../groups/index.js';
import { decode, encode } from '../../persist/internal.js';
import type { StoredError } from './stored-error.js';

export const FORMAT = 1;

/** `null` where nobody is signed in, or the app does not say who. */
export type Account = string | null;

export interface WriteRecord {
  readonly id: string;
  readonly account: Account;
  /** Its place in the order. Writes with equal numbers were made at once, and go by `id`. */
  readonly sequence: number;
  /** Counts its changes, so that an old copy never replaces a newer one. */
  readonly revision: number;
  readonly name: string;
  readonly args: unknown;
  /** What the mutation's `lane` gave. */
  readonly lane: string | undefined;
  /** Those that it is ordered by, as `group:id`. */
  readonly entities: readonly string[];
  /** The temporary ids in its arguments as they were enqueued. */
  readonly tempIds: readonly string[];
  /** Those of them that no earlier write had. */
  readonly creates: readonly string[];
  /** Checksums of the values that its optimistic step gave before it was sent. */
  readonly outcomes: Readonly<Record<string, number>>;
  /** What the fields that its optimistic step changed were at `enqueue`, by `group:id`. */
  readonly earlier?: Readonly<Record<string, Fields>> | undefined;

  readonly idempotencyKey: string;
  readonly state: 'waiting' | 'sending' | 'failed';
  /** With this key. After the first, `args` never change. */
  readonly attempts: number;
  /** An earlier attempt got no answer, and may still be running. */
  readonly wasUnanswered: boolean;
  /** An earlier attempt may have been applied. */
  readonly wasInDoubt: boolean;
  readonly error: StoredError | undefined;
  /** The last `Retry-After`: when it came by the wall clock, and its length in ms. */
  readonly retryAfter: readonly [from: number, delay: number] | undefined;
}

export type Replacement = readonly [account: Account, temporary: string, real: Id];

/** The part of a record that starts anew with each idempotency key. */
export const UNTRIED = {
  state: 'waiting',
  attempts: 0,
  wasUnanswered: false,
  wasInDoubt: false,
  error: undefined,
  retryAfter: undefined,
} as const;

/** Whether the server's data may count the write already. */
export function isInDoubt({ state, wasInDoubt }: WriteRecord): boolean {
  return state === 'sending' || wasInDoubt;
}

interface Contents {
  write: WriteRecord;
  replacements: readonly Replacement[];
  erasing: Account;
}

export function writeText<Kind extends keyof Contents>(kind: Kind, content: Contents[Kind]): string {
  return encode({ outbox: FORMAT, [kind]: content });
}

/** A text that cannot be read. A newer release's is not damaged, and must stay where it is. */
export class Unreadable {
  constructor(
    readonly isNewer: boolean,
    readonly cause?: unknown,
  ) {}

  errorAt(key: string): HeadwatersError {
    const message = this.isNewer
      ? `The outbox's "${key}" has a newer format than ${FORMAT}. It is left for the release that wrote it.`
      : `The outbox's "${key}" is damaged, and is set aside. The other writes go on.`;
    return new HeadwatersError('bad-write', message, { cause: this.cause });
  }
}

export function readText<Kind extends keyof Contents>(kind: Kind, text: string): Contents[Kind] | Unreadable {
  try {
    const fields = Object(decode(text)) as Fields;
    if (fields.outbox === FORMAT && kind in fields) return fields[kind] as Contents[Kind];
    return new Unreadable(Number(fields.outbox) > FORMAT);
  } catch (cause) {
    return new Unreadable(false, cause);
  }
}

/** A copy as it would come back from the storage. Throws if there can be none. */
export function copyOf<T>(value: T): T {
  return isObject(value) || typeof value === 'function' || typeof value === 'symbol'
    ? (decode(encode(value)) as T)
    : value;
}
