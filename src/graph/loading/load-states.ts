// How an async provider's `AsyncValue` moves as loads start, fail and are retried.
import { amend, data, type AsyncValue } from '../api/async-value.js';
import type { Seed, Withheld } from '../nodes/extension.js';

export type State = AsyncValue<unknown>;

/** A refresh keeps the status. A reload, for a changed dependency, does not. */
export function started(last: State, isReloading: boolean): State {
  if (isReloading && (last.hasValue || last.status === 'error')) {
    return amend(last, {
      status: 'loading',
      error: undefined,
      isLoading: true,
      isRefreshing: false,
      isReloading,
    });
  }
  return amend(
    last,
    last.status === 'loading' ? { error: undefined } : { isLoading: true, isRefreshing: true },
  );
}

export function retrying(last: State, error: unknown): State {
  return amend(last, { status: 'loading', error, isLoading: true });
}

export function givenUp(last: State, error: unknown): State {
  return amend(last, { status: 'error', error, isLoading: false, isRefreshing: false, isReloading: false });
}

/** A seed gives a value, and hides neither a load in progress nor a load's error. */
export function seeded(last: State, { value, origin }: Seed, isLoading: boolean): State {
  const flags = { isLoading, isRefreshing: isLoading, isFromCache: origin === 'restored' };
  return amend(last.status === 'error' ? last : data(value), { ...flags, hasValue: true, value });
}

export function withheldFrom(loaded: State, { error }: Withheld): State {
  const blank = { hasValue: false, value: undefined, isFromCache: false };
  return amend(loaded, loaded.status === 'data' ? { ...blank, status: 'error', error } : blank);
}
