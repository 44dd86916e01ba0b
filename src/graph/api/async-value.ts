import { HeadwatersError } from '../errors.js';

interface AsyncFlags {
  /** A load is in progress, whatever the status. */
  readonly isLoading: boolean;
  /** Loading again after `invalidate` or `refresh`; the status is the previous load's. */
  readonly isRefreshing: boolean;
  /** Loading again because a dependency changed; the status is `loading`. */
  readonly isReloading: boolean;
  /** The value was restored from storage and no load has confirmed it. */
  readonly isFromCache: boolean;
}

/** The state of something that loads. A reload or an error keeps the last value. */
export type AsyncValue<T> = AsyncFlags &
  (
    | { readonly status: 'data'; readonly hasValue: true; readonly value: T; readonly error: undefined }
    | { readonly status: 'loading'; readonly hasValue: true; readonly value: T; readonly error: unknown }
    | {
        readonly status: 'loading';
        readonly hasValue: false;
        readonly value: undefined;
        readonly error: unknown;
      }
    | { readonly status: 'error'; readonly hasValue: true; readonly value: T; readonly error: unknown }
    | {
        readonly status: 'error';
        readonly hasValue: false;
        readonly value: undefined;
        readonly error: unknown;
      }
  );

type Values<V> = { -readonly [K in keyof V]: V[K] extends AsyncValue<infer T> ? T : never };
type Changes = { [K in keyof AsyncValue<unknown>]?: AsyncValue<unknown>[K] };

/** A copy with some members changed. The caller keeps `status` and `hasValue` consistent. */
export function amend<T>(base: AsyncValue<unknown>, changes: Changes): AsyncValue<T> {
  return { ...base, ...changes } as AsyncValue<T>;
}

/** `amend` for the value alone, which every entity update does. A literal is far quicker than a spread. */
export function withValue(base: AsyncValue<unknown>, value: unknown): AsyncValue<unknown> {
  const { status, hasValue, error, isLoading, isRefreshing, isReloading, isFromCache } = base;
  return {
    status,
    hasValue,
    value,
    error,
    isLoading,
    isRefreshing,
    isReloading,
    isFromCache,
  } as AsyncValue<unknown>;
}

function create<T>(status: AsyncValue<T>['status'], value?: T, error?: unknown): AsyncValue<T> {
  return {
    status,
    hasValue: status === 'data',
    value,
    error,
    isLoading: status === 'loading',
    isRefreshing: false,
    isReloading: false,
    isFromCache: false,
  } as AsyncValue<T>;
}

export const data = <T>(value: T): AsyncValue<T> => create('data', value);
export const loading = <T = never>(): AsyncValue<T> => create('loading');
export const failed = <T = never>(error: unknown): AsyncValue<T> => create<T>('error', undefined, error);

export const AsyncValue = {
  data,
  loading,
  error: failed,

  /** Runs a task and gives its outcome as data or as an error. Never rejects. */
  async guard<T>(run: () => Promise<T>): Promise<AsyncValue<T>> {
    try {
      return data(await run());
    } catch (error) {
      return failed(error);
    }
  },

  /** Chooses by status, so a refresh goes on showing its data. */
  when<T, A, B, C>(
    value: AsyncValue<T>,
    cases: { data(value: T): A; loading(): B; error(error: unknown): C },
  ): A | B | C {
    if (value.status === 'data') return cases.data(value.value);
    return value.status === 'error' ? cases.error(value.error) : cases.loading();
  },

  /** Transforms the value, if there is one, and keeps the status and the flags. */
  map<T, R>(value: AsyncValue<T>, map: (value: T) => R): AsyncValue<R> {
    return value.hasValue ? amend(value, { value: map(value.value) }) : value;
  },

  /** An error if any is, else loading if any is, else data. It has a value when all have one. */
  all<const V extends readonly AsyncValue<unknown>[]>(values: V): AsyncValue<Values<V>> {
    const worst =
      values.find((each) => each.status === 'error') ?? values.find((each) => each.status === 'loading');
    const hasValue = values.every((each) => each.hasValue);
    return amend(worst ?? data(undefined), {
      hasValue,
      value: hasValue ? values.map((each) => each.value) : undefined,
      isLoading: values.some((each) => each.isLoading),
      isRefreshing: values.some((each) => each.isRefreshing),
      isReloading: values.some((each) => each.isReloading),
      isFromCache: values.some((each) => each.isFromCache),
    });
  },

  /** The value, or else throws the error. */
  requireValue<T>(value: AsyncValue<T>): T {
    if (value.hasValue) return value.value;
    if (value.status === 'error') throw value.error;
    throw new HeadwatersError('no-value', 'The value is still loading. Check hasValue, or await .future.');
  },
};
