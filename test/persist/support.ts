import {
  asyncProvider,
  createContainer,
  group,
  mutation,
  type AsyncOptions,
  type Container,
  type ContainerOptions,
  type HeadwatersError,
  type Listenable,
  type Transaction,
} from 'headwaters';
import { persist, type KeyValueStorage } from 'headwaters/persist';
import { afterEach, beforeEach, vi } from 'vitest';
import { deferred, microtasks } from '../support/deferred.js';

export interface Author {
  id: number;
  name: string;
}
export interface Book {
  id: number | string;
  title: string;
  isFavorite?: boolean;
  likes?: number;
  summary?: string;
  author?: Author;
}

export const authors = group<Author>('authors');
export const books = group<Book>('books', { relations: { author: authors } });

export const KEY = 'headwaters';
export const MINUTE = 60_000;
export const DAY = 24 * 60 * MINUTE;

export const book = (id: Book['id'], more?: Partial<Book>): Book => ({ id, title: `Book ${id}`, ...more });
export const idsOf = (rows: readonly Book[] | undefined) => rows?.map(({ id }) => id);
export const never = <T>() => new Promise<T>(() => {});

export function useFakeTime() {
  beforeEach(() => void vi.useFakeTimers({ now: new Date('2026-01-01T00:00:00Z') }));
  afterEach(() => void vi.useRealTimers());
}
export const pass = (ms = 0) => vi.advanceTimersByTimeAsync(ms);

const containers: Container[] = [];
afterEach(() => containers.splice(0).forEach((container) => container.dispose()));

/** A container that does not retry, with the errors that it reported. */
export function app(options?: ContainerOptions) {
  const errors: HeadwatersError[] = [];
  const container = createContainer({
    defaults: { retry: false },
    onError: (error) => errors.push(error as HeadwatersError),
    ...options,
  });
  containers.push(container);
  return {
    container,
    errors,
    codes: () => errors.map(({ code }) => code),
    /** Listens to a provider, and gives its value. */
    open: <T>(listenable: Listenable<T>) => container.listen(listenable, () => {}).read(),
  };
}
export type App = ReturnType<typeof app>;

/** One visit to an app that persists. */
export function visit(storage: KeyValueStorage, options?: Partial<Parameters<typeof persist>[1]>) {
  const started = app();
  return { ...started, ...persist(started.container, { storage, ...options }) };
}

export function memoryStorage(text?: string) {
  const items = new Map<string, string>(text === undefined ? [] : [[KEY, text]]);
  return {
    items,
    getItem: vi.fn((key: string) => items.get(key)),
    setItem: vi.fn((key: string, value: string) => void items.set(key, value)),
    removeItem: vi.fn((key: string) => void items.delete(key)),
  };
}

/** A storage whose every call takes effect, and answers, only when the test says. */
export function slowStorage({ items } = memoryStorage()) {
  const waiting: { verb: string; finish(): void }[] = [];
  const later = <T>(verb: string, act: () => T) =>
    new Promise<T>((resolve) => waiting.push({ verb, finish: () => resolve(act()) }));
  async function answer() {
    waiting.shift()!.finish();
    await microtasks();
  }
  return {
    items,
    getItem: (key: string) => later('get', () => items.get(key)),
    setItem: (key: string, value: string) => later('set', () => void items.set(key, value)),
    removeItem: (key: string) => later('remove', () => void items.delete(key)),
    waiting: () => waiting.map(({ verb }) => verb),
    answer,
    async answerAll() {
      while (waiting.length) await answer();
    },
  };
}

/** A restorable provider whose requests the test answers by hand. */
export function remote<T = Book[]>(name: string, options?: AsyncOptions<NoInfer<T>>) {
  const requests: ReturnType<typeof deferred<T>>[] = [];
  const fetch = () => requests[requests.push(deferred<T>()) - 1]!.promise;
  const provider = asyncProvider<T>(fetch, { name, restorable: true, ...options });
  async function answer(value: T) {
    requests.at(-1)!.resolve(value);
    await microtasks();
  }
  return {
    provider,
    requests,
    answer,
    async fail(error: unknown) {
      requests.at(-1)!.reject(error);
      await microtasks();
    },
    async load({ open }: Pick<App, 'open'>, value: T) {
      open(provider);
      await answer(value);
    },
  };
}

/** A storage as a visit leaves it. */
export async function savedBy(use: (first: ReturnType<typeof visit>) => unknown) {
  const storage = memoryStorage();
  const first = visit(storage);
  await use(first);
  await first.flush();
  first.stop();
  if (first.errors.length) throw first.errors[0];
  return memoryStorage(storage.items.get(KEY));
}

/** Starts a run that stays pending until the test ends it. */
export function startRun(container: Container, begin: (tx: Transaction) => unknown) {
  const reply = deferred<((tx: Transaction) => unknown) | undefined>();
  const ended = mutation()
    .run(container, async (tx) => {
      begin(tx);
      (await reply.promise)?.(tx);
    })
    .catch(() => {});
  return {
    succeed(finish?: (tx: Transaction) => unknown) {
      reply.resolve(finish);
      return ended;
    },
    fail() {
      reply.reject(new Error('refused'));
      return ended;
    },
  };
}
