// Follows what rxjs calls an observable input. Its own `from` would nearly double the size of the
// graph.
import type { Subscribable } from 'rxjs';
import { isThenable } from '../data/promises.js';
import type { Events } from './page-events.js';

/** The observable that an input is, or that it offers in the way of a Redux store. */
export function observableOf(input: unknown): Subscribable<unknown> | undefined {
  const source = Object(input);
  const observable = (source[Symbol.observable] ?? source['@@observable'])?.call(source) ?? source;
  return typeof observable.subscribe === 'function' ? observable : undefined;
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
export function eventsOf(input: unknown, error: (error: unknown) => void): [Events, () => unknown] {
  const source = Object(isThenable(input) ? [input] : input);
  let subscriber: (() => void) | undefined;
  let iterator: AsyncIterator<unknown> | undefined;
  let isClosed = false;
  const next = (): void => subscriber?.();

  async function iterate(): Promise<void> {
    iterator = (source[Symbol.asyncIterator] ?? source[Symbol.iterator]).call(source);
    for (let step; !isClosed && !(step = await iterator!.next()).done; next()) await step.value;
  }

  const events: Events = (callback) => {
    subscriber = callback;
    const subscription = observableOf(input)?.subscribe({ next, error });
    // An iterator cannot start over, so one iteration serves every subscriber in turn.
    if (!subscription && !iterator) iterate().catch(error);
    return () => {
      subscriber = undefined;
      subscription?.unsubscribe();
    };
  };
  const close = async (): Promise<void> => {
    isClosed = true;
    await iterator?.return?.();
  };
  return [events, () => close().catch(error)];
}
