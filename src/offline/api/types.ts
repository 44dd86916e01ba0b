import type { Listenable, Target } from '../../graph/index.js';
import type { Optimistic } from '../../groups/index.js';
import type { Transaction } from '../../mutations/index.js';
import type { KeyValueStorage } from '../../persist/internal.js';

/** Neither promise has to be handled. */
export interface Enqueued<Result> {
  readonly id: string;
  /** Resolves when the write is in the storage, and rejects if the storage refuses it. */
  readonly saved: Promise<void>;
  /** Gives what `send` gave, in whichever tab. Rejects if the write fails or is discarded. */
  readonly done: Promise<Result>;
}

export interface QueuedMutation<Args, Result> {
  readonly name: string;
  /** Shows the write at once, stores it, and has it sent when it can be. */
  enqueue(target: Target, args: Args): Enqueued<Result>;
}

export interface QueuedSteps<Args, Result> {
  /** Synchronous. It runs again after a reload, and in each tab. */
  optimistic?(tx: Target & { readonly optimistic: Optimistic }, args: Args): void;
  /** Runs in one tab. Temporary ids that earlier writes have had replaced are real in `args`. */
  send(tx: Transaction & { readonly idempotencyKey: string }, args: Args): Promise<Result>;
  /** Writes of one lane are sent in order. Default: those that share an entity or a temporary id. */
  lane?(args: Args): string;
}

export interface QueuedWrite {
  readonly id: string;
  readonly name: string;
  readonly args: unknown;
  /** `unknown`: this release has no mutation of that name. */
  readonly status: 'waiting' | 'sending' | 'failed' | 'unknown';
  /** With its current idempotency key. */
  readonly attempts: number;
  /** Why it has failed, or why its last attempt did. */
  readonly error: unknown;
  /** Queues a failed write again, under a new key. For one that is waiting, ends its backoff. */
  retry(): void;
  /** Takes it back for good, with the writes that need an entity which it was to create. */
  discard(): void;
}

/** What follows from an error: to try again later, to hold the whole queue, or to fail the write. */
export type Verdict = 'retry' | 'hold' | 'refuse';

export interface OutboxOptions {
  storage: KeyValueStorage;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- each mutation has arguments of its own
  mutations: readonly QueuedMutation<any, unknown>[];
  /** Starts the name of each key and lock. Default: 'headwaters.outbox'. */
  key?: string;
  /** Who is signed in. A write is shown and sent only under the account that made it. */
  account?: Listenable<string | number | null | undefined>;
  /** `undefined` leaves the decision to the defaults. */
  classify?(error: unknown): Verdict | undefined;
}

export interface Outbox {
  /** Resolves when the stored writes show. Never rejects. */
  restored: Promise<void>;
  /** This tab starts no more requests. Another tab may. */
  pause(): void;
  /** Ends a pause, a hold after a 401, and any backoff. */
  resume(): void;
  /** Takes the writes off the screen and sends no more. They stay in the storage. */
  stop(): void;
}
