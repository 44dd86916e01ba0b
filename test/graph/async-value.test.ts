import { AsyncValue } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { boom, coded, summary, thrownBy } from './support.js';

const data = AsyncValue.data(1);
const loading = AsyncValue.loading<number>();
const failed = AsyncValue.error<number>(boom);
const refreshing = { ...data, isLoading: true, isRefreshing: true };
const reloading = { ...loading, hasValue: true, value: 1, isReloading: true } as AsyncValue<number>;
const failedWithValue = { ...failed, hasValue: true, value: 1 } as AsyncValue<number>;
const states = [data, loading, failed, refreshing, reloading, failedWithValue];

describe('AsyncValue', () => {
  it('makes the three plain states', () => {
    expect([data, loading, failed, AsyncValue.data(undefined)]).toMatchObject([
      { status: 'data', hasValue: true, value: 1, error: undefined, isLoading: false },
      { status: 'loading', hasValue: false, value: undefined, isLoading: true },
      { status: 'error', hasValue: false, error: boom, isLoading: false },
      { status: 'data', hasValue: true },
    ]);
  });

  it('guard catches a rejection and a throw', async () => {
    const hasty = () => {
      throw boom;
    };
    const tasks = [async () => 1, () => Promise.reject(boom), hasty];
    expect(await Promise.all(tasks.map((task) => AsyncValue.guard(task)))).toEqual([data, failed, failed]);
  });

  it('when chooses by status', () => {
    const cases = { data: (value: number) => value, loading: () => 'wait', error: (error: unknown) => error };
    expect(states.map((state) => AsyncValue.when(state, cases))).toEqual([1, 'wait', boom, 1, 'wait', boom]);
  });

  it('map changes any value, and keeps the rest', () => {
    expect(states.map((state) => summary(AsyncValue.map(state, (value) => value + 1)))).toEqual([
      'data 2',
      'loading',
      'error (boom)',
      'data 2 refreshing',
      'loading 2 reloading',
      'error 2 (boom)',
    ]);
  });

  it.each([
    ['data 1,1', [data, data]],
    ['data 1,1 refreshing', [data, refreshing]],
    ['loading', [data, loading]],
    ['loading 1,1 reloading', [reloading, data]],
    ['error (boom)', [loading, failed, AsyncValue.error(new Error('second'))]],
    ['error 1,1 (boom)', [data, failedWithValue]],
  ])('all gives "%s"', (expected, parts) => {
    const combined = AsyncValue.all(parts);
    expect([summary(combined), combined.isLoading]).toEqual([expected, parts.some((part) => part.isLoading)]);
  });

  it('all of nothing is data', () => {
    expect(AsyncValue.all([])).toEqual(AsyncValue.data([]));
  });

  it('requireValue gives any value, and otherwise throws', () => {
    expect([data, reloading, failedWithValue].map(AsyncValue.requireValue)).toEqual([1, 1, 1]);
    expect(thrownBy(() => AsyncValue.requireValue(failed))).toBe(boom);
    expect(thrownBy(() => AsyncValue.requireValue(loading))).toEqual(coded('no-value'));
  });
});
