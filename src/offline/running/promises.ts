// The `done` of each write that this tab has enqueued.
import { HeadwatersError } from '../../graph/index.js';
import type { Ending } from '../journal/replica.js';
import { deferred, type Deferred } from '../platform/later.js';

const ENDINGS = {
  discarded: 'was discarded',
  erased: 'was erased by a reset',
  doubted: 'was erased by a reset',
  vanished: 'has left the storage while this tab was not listening, so another tab has sent or erased it',
};

export function endingError(name: string, ending: Exclude<Ending, 'sent'>): HeadwatersError {
  return new HeadwatersError('write-discarded', `The queued ${name} ${ENDINGS[ending]}.`);
}

export class Promises {
  readonly #open = new Map<string, Deferred<unknown>>();

  open(id: string): Promise<unknown> {
    const done = deferred<unknown>();
    this.#open.set(id, done);
    return done.promise;
  }

  /** Gives the means to settle a write's promise, once. */
  take(id: string): Deferred<unknown> | undefined {
    const done = this.#open.get(id);
    this.#open.delete(id);
    return done;
  }
}
