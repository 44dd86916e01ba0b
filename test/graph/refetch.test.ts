import { asyncProvider, family, provider, refetch, stateProvider, streamProvider } from 'headwaters';
import { of } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { coded, container, elapse, outcomeOf, record, remote, thrownBy } from './support.js';

async function shown(options?: Parameters<typeof remote<string>>[0]) {
  const server = remote(options);
  const listener = record(server.data);
  await server.answer('old');
  return { ...server, listener };
}

describe('refetch', () => {
  it('resolves when the listened providers have loaded or failed, after their retries', async () => {
    const [a, b, other] = [await shown(), await shown({ retry: 1 }), await shown()];
    const done = refetch(container, [a.data, b.data]);
    await elapse();
    await a.answer('new');
    await b.refuse();
    await elapse(200);
    expect(await outcomeOf(done)).toBe('pending');
    await b.refuse();
    expect([await outcomeOf(done), a.listener.read().value, other.loads.length]).toEqual([
      undefined,
      'new',
      1,
    ]);
  });

  it('leaves what nobody listens to, or what is paused, until its next use', async () => {
    const [left, paused, unused] = [await shown(), await shown(), remote()];
    left.listener.unsubscribe();
    paused.listener.pause();
    await refetch(container, [left.data, paused.data, unused.data]);
    const counts = () => [left, paused, unused].map(({ loads }) => loads.length);
    expect(counts()).toEqual([1, 1, 0]);
    container.read(left.data);
    paused.listener.resume();
    expect(counts()).toEqual([2, 2, 0]);
  });

  it('takes all that fetches, in children too, and no state or stream', async () => {
    const [a, b] = [await shown(), remote()];
    const count = stateProvider(() => 0);
    const connect = vi.fn(() => of(1));
    record(streamProvider(connect));
    record(b.data, container.child({ overrides: [b.data.overrideWith(b.build)] }));
    container.set(count, 1);
    void refetch(container);
    await elapse();
    expect([a.loads.length, b.loads.length, container.read(count), connect.mock.calls.length]).toEqual([
      2, 2, 1, 1,
    ]);
  });

  it('takes a family, or the members whose arguments match', async () => {
    const asked: string[] = [];
    const folder = family((name: string, _: { page: number }) => asyncProvider(async () => asked.push(name)));
    record(folder('a', { page: 1 }));
    record(folder('b', { page: 2 }));
    await refetch(container, folder, (_, { page }) => page === 2);
    await refetch(container, folder);
    await refetch(container, []);
    expect(asked.join('')).toBe('abbab');
  });

  it('loads each link of a waterfall once, and waits for a provider that is only watched', async () => {
    let version = 0;
    const user = asyncProvider(async () => ++version);
    const requests: number[] = [];
    const orders = asyncProvider(async (ref) => requests.push(await ref.watch(user.future)));
    const { read } = record(provider((ref) => ref.watch(orders).value));
    await elapse();
    await Promise.all([refetch(container), refetch(container, [orders, user])]);
    expect([requests, read()]).toEqual([[1, 2], 2]);
  });

  it('waits for one that loads again because another has brought news', async () => {
    const user = await shown();
    const orders = remote({}, (ref) => ref.watch(user.data.select(({ value }) => value)));
    record(orders.data);
    await orders.answer('old');
    const done = refetch(container, [user.data, orders.data]);
    await elapse();
    await orders.answer("the old user's");
    await user.answer('new');
    expect(await outcomeOf(done)).toBe('pending');
    await orders.answer("the new user's");
    expect(await outcomeOf(done)).toBeUndefined();
  });

  it('waits for the load that supersedes its own, and ends with the container', async () => {
    const { data, loads } = await shown();
    const done = refetch(container, data);
    await elapse();
    container.invalidate(data);
    loads[1]!.resolve('late');
    expect(await outcomeOf(done)).toBe('pending');
    container.dispose();
    expect(await outcomeOf(done)).toBeUndefined();
  });

  it('refuses what does not fetch, and then changes nothing', async () => {
    const { data, loads } = await shown();
    for (const wrong of [stateProvider(() => 1), 'todos', null, data.future, () => data])
      expect(thrownBy(() => refetch(container, [data, wrong as never]))).toEqual(coded('invalid-argument'));
    expect(thrownBy(() => refetch(container, data as never, () => true))).toEqual(coded('invalid-argument'));
    await elapse();
    expect(loads).toHaveLength(1);
  });
});
