import { provider, stateProvider, type Ref } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { MINUTE, container, elapse, record, remote, summary } from './support.js';

const count = stateProvider(() => 1);

describe('a paused subscription', () => {
  it('gets the latest value once, with the last that it heard', () => {
    const listener = vi.fn();
    const subscription = container.listen(count, listener);
    subscription.pause();
    subscription.pause();
    for (const value of [2, 3]) container.set(count, value);
    expect([subscription.read(), listener.mock.calls]).toEqual([3, []]);
    subscription.resume();
    subscription.resume();
    expect(listener.mock.calls).toEqual([[3, 1]]);
  });

  it('hears nothing on resume if the value is as it was', () => {
    const listener = record(count);
    listener.pause();
    for (const value of [2, 1]) container.set(count, value);
    listener.resume();
    expect(listener.seen).toEqual([]);
  });

  it('pauses what only it uses, and nothing else', async () => {
    const [own, shared] = [0, 1].map(() => vi.fn((ref: Ref) => ref.watch(count)));
    const sources = [provider(own!), provider(shared!)];
    const listener = record(provider((ref) => sources.map((source) => ref.watch(source)).join()));
    const active = record(sources[1]!);
    listener.pause();
    container.set(count, 2);
    container.invalidate(sources[0]!);
    await elapse(10 * MINUTE);
    expect([own!.mock.calls.length, active.seen]).toEqual([1, [2]]);
    listener.resume();
    expect([listener.seen, own!.mock.calls.length, shared!.mock.calls.length]).toEqual([['2,2'], 2, 2]);
  });

  it('hears once of a write in the batch that resumes it, before or after', () => {
    const double = provider((ref) => ref.watch(count) * 2);
    const [paused, active] = [record(double), record(double)];
    paused.pause();
    container.batch(() => [paused.resume(), container.set(count, 2)]);
    paused.pause();
    container.batch(() => [container.set(count, 3), paused.resume()]);
    expect([paused.seen, active.seen]).toEqual([
      [4, 6],
      [4, 6],
    ]);
  });

  it('pauses the listeners of its provider', () => {
    const heard: number[] = [];
    const listener = record(provider((ref) => void ref.listen(count, (value) => heard.push(value))));
    listener.pause();
    for (const value of [2, 3]) container.set(count, value);
    listener.resume();
    expect(heard).toEqual([3]);
  });

  it('lets a load finish, and hears of it on resume', async () => {
    const { data, loads, answer } = remote();
    const listener = record(data.select(summary));
    listener.pause();
    await answer('a');
    listener.resume();
    expect([listener.seen, loads.length]).toEqual([['data a'], 1]);
  });

  it('puts off until resume the load that an invalidation asks for', async () => {
    const { data, loads, answer } = remote();
    const listener = record(provider((ref) => summary(ref.watch(data))));
    listener.pause();
    container.invalidate(data);
    await elapse(MINUTE);
    expect(loads).toHaveLength(1);
    listener.resume();
    await answer('a');
    expect([listener.seen, loads.length]).toEqual([['data a'], 2]);
  });

  it('makes no request by unsubscribing', async () => {
    const { data, loads } = remote({}, (ref) => ref.watch(count));
    const listener = record(data);
    listener.pause();
    container.set(count, 2);
    listener.unsubscribe();
    await elapse();
    expect(loads).toHaveLength(1);
  });
});
