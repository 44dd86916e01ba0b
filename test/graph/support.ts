import {
  AsyncNotifier,
  Notifier,
  asyncProvider,
  createContainer,
  notifierProvider,
  type AsyncOptions,
  type AsyncValue,
  type Container,
  type ContainerOptions,
  type ListenOptions,
  type Listenable,
  type ProviderOptions,
  type Ref,
} from 'headwaters';
import { afterEach, beforeEach, expect, vi } from 'vitest';
import { deferred } from '../support/deferred.js';

export const MINUTE = 60_000;
export const boom = new Error('boom');

/** A new container for each test. */
export let container: Container;
/** What reached `onError`. A test that expects some takes them out; any that are left fail it. */
export const reported: unknown[] = [];
const opened: Container[] = [];

export function open(options?: ContainerOptions) {
  opened.push(createContainer({ onError: (error) => reported.push(error), ...options }));
  return opened.at(-1)!;
}

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date'] });
  container = open();
});

afterEach(() => {
  const unexpected = reported.splice(0);
  for (const each of opened.splice(0)) each.dispose();
  reported.length = 0;
  vi.useRealTimers();
  expect(unexpected).toEqual([]);
});

/** Ends the tick, and lets that much more time pass. */
export const elapse = (ms = 0) => vi.advanceTimersByTimeAsync(ms);

/** Listens, and keeps what the listener heard. */
export function record<T>(
  listenable: Listenable<T>,
  source: Pick<Container, 'listen'> = container,
  options?: ListenOptions,
) {
  const seen: T[] = [];
  const subscription = source.listen(listenable, (value) => seen.push(value), options);
  return {
    seen,
    read: () => subscription.read(),
    pause: () => subscription.pause(),
    resume: () => subscription.resume(),
    unsubscribe: () => subscription.unsubscribe(),
  };
}

/** A build whose every call the test settles by hand. */
export function manual<T = string>(prepare?: (ref: Ref) => unknown) {
  const loads: (ReturnType<typeof deferred<T>> & { ref: Ref })[] = [];
  const build = (ref: Ref) => {
    prepare?.(ref);
    loads.push({ ...deferred<T>(), ref });
    return loads.at(-1)!.promise;
  };
  return {
    loads,
    build,
    /** Answers the newest load. */
    async answer(value: T) {
      loads.at(-1)!.resolve(value);
      await elapse();
    },
    async refuse(error: unknown = boom) {
      loads.at(-1)!.reject(error);
      await elapse();
    },
  };
}

/** An async provider over a manual build. */
export function remote<T = string>(options?: AsyncOptions<T>, prepare?: (ref: Ref) => unknown) {
  const server = manual<T>(prepare);
  return { ...server, data: asyncProvider<T>(server.build, options) };
}

export function notifierOf<T>(build: (ref: Ref) => T, options?: ProviderOptions<T>) {
  class Built extends Notifier<T> {
    build() {
      return build(this.ref);
    }
  }
  return notifierProvider((): Notifier<T> => new Built(), options);
}

export function asyncNotifierOf<T>(build: (ref: Ref) => T | Promise<T>, options?: AsyncOptions<Awaited<T>>) {
  class Loaded extends AsyncNotifier<T> {
    build() {
      return build(this.ref);
    }
  }
  return notifierProvider((): AsyncNotifier<T> => new Loaded(), options);
}

/** An `AsyncValue` in a few words, such as "data a refreshing". */
export function summary(state: AsyncValue<unknown>) {
  const { status, hasValue, value, error, isRefreshing, isReloading } = state;
  const words = [status, hasValue && String(value), error instanceof Error && `(${error.message})`];
  return [...words, isRefreshing && 'refreshing', isReloading && 'reloading'].filter(Boolean).join(' ');
}

/** Matches a `HeadwatersError`. */
export const coded = (code: string, message = /./) =>
  expect.objectContaining({ name: 'HeadwatersError', code, message: expect.stringMatching(message) });

export function thrownBy(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error;
  }
  return 'nothing was thrown';
}

/** A promise's value or error at the end of the tick, or "pending". */
export async function outcomeOf(promise: Promise<unknown>) {
  let outcome: unknown = 'pending';
  const keep = (result: unknown) => (outcome = result);
  promise.then(keep, keep);
  await elapse();
  return outcome;
}
