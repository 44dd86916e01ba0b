import {
  HeadwatersError,
  asyncProvider,
  createContainer,
  group,
  type AsyncOptions,
  type Binding,
  type Container,
  type ContainerOptions,
  type Group,
  type GroupUpdate,
  type Listenable,
} from 'headwaters';
import { expect, onTestFinished, vi } from 'vitest';
import { deferred, microtasks } from '../support/deferred.js';

export interface Author {
  id: number | string;
  name?: string;
  country?: string;
}

export interface Book {
  id: number | string | bigint;
  title?: string;
  summary?: string | null;
  likes?: number;
  isFavorite?: boolean;
  author?: Author | null;
  [field: string]: unknown;
}

export const authors = group<Author>('authors');
export const books = group<Book>('books', { relations: { author: authors } });

export const FIVE_MINUTES = 5 * 60_000;

export const book = (id: Book['id'], fields: Partial<Book> = {}): Book => ({
  id,
  title: `Book ${id}`,
  ...fields,
});
export const liked = (id: number, likes = 0) => book(id, { isFavorite: true, likes });
export const isFavorite = (entity: Book) => entity.isFavorite === true;
export const ids = (rows: Iterable<{ id: unknown }> | undefined) => rows && [...rows].map(({ id }) => id);

/** Ends the tick, or lets that many milliseconds pass. */
export async function tick(milliseconds = 2) {
  await vi.advanceTimersByTimeAsync(milliseconds);
}

/** A container on fake timers, without retries. An error that it reports fails the test, unless `onError` is given. */
export function open(options: ContainerOptions = {}): Container {
  if (!vi.isFakeTimers()) vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  const reported: unknown[] = [];
  const container = createContainer({
    onError: (error) => reported.push(error),
    ...options,
    defaults: { retry: false, ...options.defaults },
  });
  onTestFinished(() => {
    container.dispose();
    vi.useRealTimers();
    expect(reported).toEqual([]);
  });
  return container;
}

/** Every value that a listener hears from now on. */
export function heard<T>(container: Container, listenable: Listenable<T>): T[] {
  const values: T[] = [];
  container.listen(listenable, (value) => values.push(value));
  return values;
}

/** Every batch of changes from now on. */
export function changesOf<T>(container: Container, source: Group<T>) {
  const batches: (readonly GroupUpdate<T>[])[] = [];
  source.changes(container).subscribe((batch) => batches.push(batch));
  return batches;
}

type Bindings = Binding<never> | readonly Binding<never>[];

/** A listened provider whose first request has started. The test answers each request by hand. */
export function loading<T = Book[]>(container: Container, bindings: Bindings, options: AsyncOptions<T> = {}) {
  const requests: ReturnType<typeof deferred<T>>[] = [];
  const provider = asyncProvider<T>(() => requests[requests.push(deferred<T>()) - 1]!.promise, {
    ...options,
    group: bindings as never,
  });
  const listener = vi.fn();
  const subscription = container.listen(provider, listener);
  const view = {
    provider,
    requests,
    listener,
    subscription,
    get state() {
      return container.read(provider);
    },
    get value() {
      return view.state.value as T;
    },
    refetch() {
      container.refresh(provider);
    },
    async answer(value: T) {
      requests.at(-1)!.resolve(value);
      await microtasks();
    },
    async fail(error: unknown) {
      requests.at(-1)!.reject(error);
      await microtasks();
    },
    async reload(value: T) {
      view.refetch();
      await view.answer(value);
    },
  };
  return view;
}

/** The same, once it has loaded `value`. Its listener has heard nothing yet. */
export async function loaded<T>(
  container: Container,
  bindings: Bindings,
  value: T,
  options?: AsyncOptions<T>,
) {
  const view = loading<T>(container, bindings, options);
  await view.answer(value);
  view.listener.mockClear();
  return view;
}

/** The code of a HeadwatersError. Anything else is given as it is, to show in the failure. */
export const codeOf = (error: unknown) => (error instanceof HeadwatersError ? error.code : error);

export function codeThrownBy(act: () => unknown) {
  try {
    act();
  } catch (error) {
    return codeOf(error);
  }
  return 'nothing was thrown';
}
