// An asynchronous storage is read and then written, and another tab's save must not come between.
import type { KeyValueStorage } from '../shared/key-value-storage.js';
import { wait, type Work } from '../shared/work.js';
import type { Job } from './job.js';

/** Where there are no Web Locks, the containers of one process still take turns. */
const lastTurns = new WeakMap<KeyValueStorage, Map<string, Promise<void>>>();

/** The save of a container that has just been disposed, which its successor must not read before. */
const urgentSaves = new WeakMap<KeyValueStorage, Promise<void>>();

export function* afterUrgentSave(storage: KeyValueStorage): Work {
  yield* wait(urgentSaves.get(storage));
}

/** Does the work in its turn, or at once if the job is hurried. */
export function* inTurn<T>(storage: KeyValueStorage, key: string, job: Job, work: Work<T>): Work<T> {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  const turn = requestTurn(storage, key, released);
  if (job.isUrgent) urgentSaves.set(storage, released);
  try {
    if (turn && !job.isUrgent)
      yield* wait(Promise.race([turn, new Promise<void>((resolve) => (job.onHurry = resolve))]));
    return yield* work;
  } finally {
    if (urgentSaves.get(storage) === released) urgentSaves.delete(storage);
    release();
  }
}

/** Gives `undefined` if it is the caller's turn already. */
function requestTurn(
  storage: KeyValueStorage,
  key: string,
  released: Promise<void>,
): Promise<void> | undefined {
  const locks = typeof document !== 'undefined' && globalThis.navigator?.locks;
  if (locks) {
    // A page that may not use locks, as in a sandboxed frame, saves without.
    return new Promise((start) => locks.request(`headwaters:${key}`, () => (start(), released)).catch(start));
  }
  const turns = lastTurns.get(storage) ?? new Map<string, Promise<void>>();
  const previous = turns.get(key);
  lastTurns.set(storage, turns.set(key, released));
  void released.then(() => turns.get(key) === released && turns.delete(key));
  return previous;
}
