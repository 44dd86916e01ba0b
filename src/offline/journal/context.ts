import type { GuardedStorage } from '../platform/guarded-storage.js';
import type { Locks } from '../platform/locks.js';
import { writeText, type Account, type Replacement } from '../records/format.js';
import type { Keys } from './keys.js';
import type { Ending, Entry, Replica } from './replica.js';

/** A message carries the whole record, since it may arrive before the storage shows it. */
export interface SharedWrite {
  readonly text: string;
  readonly cell: string | undefined;
  readonly isStored: boolean;
}

export function toShared({ record, cell, isStored }: Entry): SharedWrite {
  return { text: writeText('write', record), cell, isStored };
}

/** A reason to try again now. `id` names the write that the app has retried. */
export interface Wake {
  readonly cause: 'online' | 'focus' | 'resume' | 'retry' | 'opened';
  readonly id?: string | undefined;
}

/** What tabs tell each other. They may be of different releases, so a type never changes its meaning. */
export type Message =
  | { readonly type: 'saving'; readonly id: string }
  | { readonly type: 'written'; readonly writes: readonly SharedWrite[] }
  | {
      readonly type: 'answered';
      readonly write: SharedWrite;
      readonly replacements: readonly Replacement[];
      readonly answer: string | undefined;
    }
  | {
      readonly type: 'dropped';
      readonly ids: readonly string[];
      readonly ending: Ending;
      readonly replacements?: readonly Replacement[];
    }
  | { readonly type: 'erased'; readonly account: Account }
  | { readonly type: 'opened' | 'review' }
  | ({ readonly type: 'woken' } & Wake);

/** What the parts of a journal share. */
export interface Context {
  readonly storage: GuardedStorage;
  readonly keys: Keys;
  readonly locks: Locks;
  readonly replica: Replica;
  post(message: Message): void;
  /** Makes several changes to the replica show as one. */
  batch<T>(work: () => T): T;
  report(error: unknown): void;
}
