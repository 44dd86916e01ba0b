// Work that is synchronous for as long as the storage is, so that `localStorage` is read before the first
// render and written before the page closes.
import { isThenable } from '../../graph/index.js';

export type Later<T> = T | Promise<T>;

export function after<T, R>(value: Later<T>, next: (value: T) => Later<R>): Later<R> {
  return isThenable(value) ? (value as Promise<T>).then(next) : next(value);
}

export function all<T>(values: Later<T>[]): Later<T[]> {
  return values.some(isThenable) ? Promise.all(values) : (values as T[]);
}

/** Never runs `work` twice at once. Each call's promise is of a run that began no earlier than the call. */
export function coalesced<T>(work: () => Later<T>): () => Promise<T> {
  let running: Promise<unknown> | undefined;
  let next: Promise<T> | undefined;
  const start = (): Promise<T> => {
    let finish!: () => void;
    next = undefined;
    // Set first, because `work` may ask for another run before it returns.
    running = new Promise<void>((resolve) => (finish = resolve));
    return new Promise<T>((resolve) => resolve(work())).finally(() => {
      running = undefined;
      finish();
    });
  };
  return () => next ?? (running ? (next = running.then(start)) : start());
}

export interface Deferred<T> {
  readonly promise: Promise<T>;
  resolve(value: T): void;
  reject(error: unknown): void;
}

/** A promise that nobody has to handle. */
export function deferred<T>(): Deferred<T> {
  let settlers!: Omit<Deferred<T>, 'promise'>;
  const promise = new Promise<T>((resolve, reject) => (settlers = { resolve, reject }));
  promise.catch(() => {});
  return { promise, ...settlers };
}
