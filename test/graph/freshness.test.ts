import { asyncProvider, provider, streamProvider, type AsyncOptions } from 'headwaters';
import { BehaviorSubject, Subject } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import {
  MINUTE,
  boom,
  container,
  elapse,
  manual,
  open,
  record,
  remote,
  reported,
  summary,
} from './support.js';

async function loaded(options?: AsyncOptions<string>, target = container) {
  const server = remote(options);
  const listener = record(server.data, target);
  await server.answer('a');
  return { ...server, listener };
}

describe('staleTime, with no window', () => {
  it('is never reached by default', async () => {
    const revalidateOn = new Subject<void>();
    const target = open({ revalidateOn });
    const { data, loads } = await loaded({}, target);
    await elapse(1000 * MINUTE);
    record(data, target);
    revalidateOn.next();
    await elapse();
    expect([typeof window, loads.length]).toEqual(['undefined', 1]);
  });

  it('refreshes for a new listener only once it has passed', async () => {
    const { data, loads } = await loaded({ staleTime: 1000 });
    await elapse(999);
    record(data);
    await elapse(2);
    container.read(data);
    expect(loads).toHaveLength(1);
    const listeners = [record(data), record(data)];
    await elapse();
    expect([summary(listeners[0]!.read()), loads.length]).toEqual(['data a refreshing', 2]);
  });

  it('counts from the end of the load', async () => {
    const { data, loads, answer } = remote({ staleTime: 1000 });
    record(data);
    await elapse(5000);
    await answer('a');
    record(data);
    await elapse();
    expect(loads).toHaveLength(1);
  });

  it('refreshes for a listener that comes through a dependent', async () => {
    const { data, loads, listener } = await loaded({ staleTime: 1000 });
    listener.unsubscribe();
    await elapse(2000);
    record(provider((ref) => ref.watch(data).value));
    await elapse();
    expect(loads).toHaveLength(2);
  });

  it('refreshes on resume', async () => {
    const { loads, listener } = await loaded({ staleTime: 1000 });
    listener.pause();
    await elapse(2000);
    listener.resume();
    await elapse();
    expect(loads).toHaveLength(2);
  });

  it('of zero makes one request for one listener, whatever its dependents do', async () => {
    const [slow, instant] = [vi.fn(async () => 'a'), vi.fn(() => 'b')];
    const first = asyncProvider(slow, { staleTime: 0 });
    const second = asyncProvider(instant, { staleTime: 0 });
    record(asyncProvider(async (ref) => (await ref.watch(first.future)) + (await ref.watch(second.future))));
    await elapse(MINUTE);
    expect([slow.mock.calls.length, instant.mock.calls.length]).toEqual([1, 1]);
  });

  it("comes from the container's defaults, which leave streams alone", async () => {
    const eager = open({ defaults: { staleTime: 0 } });
    const servers = [await loaded({}, eager), await loaded({ staleTime: Infinity }, eager)];
    const connect = vi.fn(() => new BehaviorSubject('a'));
    const stream = streamProvider(connect);
    for (const each of [stream, stream, ...servers.map(({ data }) => data)]) record(each, eager);
    await elapse();
    expect([...servers.map(({ loads }) => loads.length), connect.mock.calls.length]).toEqual([2, 1, 1]);
  });
});

describe('revalidateOn', () => {
  it('refreshes only what is stale and listened to, and interrupts no load', async () => {
    const revalidateOn = new Subject<void>();
    const target = open({ revalidateOn, defaults: { staleTime: 1000 } });
    const [stale, left, paused] = [
      await loaded({}, target),
      await loaded({}, target),
      await loaded({}, target),
    ];
    left.listener.unsubscribe();
    paused.listener.pause();
    await elapse(2000);
    const fresh = await loaded({}, target);
    for (let event = 0; event < 2; event++) {
      revalidateOn.next();
      await elapse();
    }
    expect([stale, left, paused, fresh].map(({ loads }) => loads.length)).toEqual([2, 1, 1, 1]);
    target.dispose();
    expect(revalidateOn.observed).toBe(false);
  });

  it('reports its error', async () => {
    const revalidateOn = new Subject<void>();
    await loaded({ staleTime: 0 }, open({ revalidateOn }));
    revalidateOn.error(boom);
    expect(reported.splice(0)).toEqual([boom]);
  });

  it('may be an async iterable, which is closed with the container', async () => {
    const events = manual<void>();
    async function* revalidateOn() {
      for (;;) yield await events.build(undefined as never);
    }
    const target = open({ revalidateOn: revalidateOn() });
    const { loads } = await loaded({ staleTime: 0 }, target);
    await events.answer();
    expect(loads).toHaveLength(2);
    target.dispose();
    const pulled = events.loads.length;
    await events.answer();
    expect(events.loads).toHaveLength(pulled);
  });
});

describe('refetchInterval, with no window', () => {
  it('refreshes after each interval, and never overlaps a load', async () => {
    const { loads, answer, listener } = await loaded({ refetchInterval: 1000 });
    await elapse(999);
    expect(loads).toHaveLength(1);
    await elapse(MINUTE);
    expect([loads.length, summary(listener.read())]).toEqual([2, 'data a refreshing']);
    await answer('b');
    await elapse(1000);
    expect(loads).toHaveLength(3);
  });

  it('goes on after a failure', async () => {
    const { loads, refuse } = await loaded({ refetchInterval: 1000, retry: false });
    await elapse(1000);
    await refuse();
    await elapse(1000);
    expect(loads).toHaveLength(3);
  });

  it('is not put off by listeners that come and go', async () => {
    const { data, loads } = await loaded({ refetchInterval: 1000 });
    await elapse(600);
    record(data).unsubscribe();
    await elapse(400);
    expect(loads).toHaveLength(2);
  });

  it.each(['pause', 'unsubscribe'] as const)('stops on %s, until a listener comes', async (leave) => {
    const { data, loads, listener } = await loaded({ refetchInterval: 1000 });
    listener[leave]();
    await elapse(MINUTE);
    expect(loads).toHaveLength(1);
    record(provider((ref) => ref.watch(data)));
    await elapse(1000);
    expect(loads).toHaveLength(2);
  });

  it('polls a build that answers at once, and goes on after a reset', async () => {
    const build = vi.fn(() => 'same');
    record(asyncProvider(build, { refetchInterval: 1000 }));
    await elapse(2000);
    container.reset();
    await elapse(2000);
    expect(build).toHaveBeenCalledTimes(6);
  });
});
