// Follows what rxjs calls an observable input. Its own `from` would nearly double the size of the
// graph, and closes an iterator or a readable stream only when the next value comes.
import type { Observer, Subscribable } from 'rxjs';
import { isThenable } from '../data/promises.js';
import type { Events } from './page-events.js';

/** The observable that an input is, or that it offers in the way of a Redux store. */
export function observableOf(input: unknown): Subscribable<unknown> | undefined {
  const source = Object(input);
  const observable = (source[Symbol.observable] ?? source['@@observable'])?.call(source) ?? source;
  return typeof observable.subscribe === 'function' ? observable : undefined;
}

type Pulled = Partial<
  AsyncIterable<unknown> & Pick<ReadableStream, 'getReader'> & { pipe: unknown; destroy(): void }
>;

/**
 * Pulls the values of a readable stream or an iterable. Returns the function that closes it, without
 * waiting for the value that has been asked for.
 */
export function pull(input: unknown, observer: Observer<unknown>): () => Promise<unknown> {
  const source = input as Pulled & Iterable<unknown>;
  let reader: ReadableStreamDefaultReader | undefined;
  let iterator: AsyncIterator<unknown> | Iterator<unknown> | undefined;
  let isOpen = true;

  async function run(): Promise<void> {
    // A stream's own iterator, like a generator, queues `return` behind a pending `next`.
    reader = source.getReader?.();
    if (!reader) iterator = source[Symbol.asyncIterator]?.() ?? source[Symbol.iterator]();
    while (isOpen) {
      const { done, value } = await (reader?.read() ?? iterator!.next());
      if (done) return;
      if (isOpen) observer.next(value);
    }
  }

  const end = (tell: () => void): void => {
    reader?.releaseLock();
    if (!isOpen) return;
    isOpen = false;
    tell();
  };
  run().then(
    () => end(() => observer.complete()),
    (error) => end(() => observer.error(error)),
  );

  return async () => {
    if (!isOpen) return;
    isOpen = false;
    // One of Node's streams.
    if (source.pipe) source.destroy?.();
    return reader?.cancel() ?? iterator?.return?.();
  };
}

/** Shares one subscription among its callbacks, and has it only while there are any. */
export function shareEvents(events: Events): Events {
  const callbacks = new Set<() => void>();
  let stop: (() => void) | undefined;
  return (callback) => {
    callbacks.add(callback);
    stop ??= events(() => callbacks.forEach((each) => each()));
    return () => {
      callbacks.delete(callback);
      if (callbacks.size) return;
      stop?.();
      stop = undefined;
    };
  };
}

/** The emissions of an observable, a promise or an iterable, and the function that closes it for good. */
export function eventsOf(input: unknown, error: (error: unknown) => void): [Events, () => void] {
  let subscriber: (() => void) | undefined;
  let isStarted = false;
  let close: (() => Promise<unknown>) | undefined;
  const next = (): void => subscriber?.();

  const events: Events = (callback) => {
    subscriber = callback;
    const subscription = observableOf(input)?.subscribe({ next, error });
    // An iterator cannot start over, so one iteration serves every subscriber in turn.
    if (!subscription && !isStarted) {
      if (isThenable(input)) input.then(next, error);
      else close = pull(input, { next, error, complete() {} });
    }
    isStarted = true;
    return () => {
      subscriber = undefined;
      subscription?.unsubscribe();
    };
  };
  return [events, () => void close?.().catch(error)];
}
