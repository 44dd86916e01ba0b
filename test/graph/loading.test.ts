import { asyncProvider, provider, stateProvider, type Ref } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { deferred, microtasks } from '../support/deferred.js';
import { boom, container, elapse, record, remote, summary } from './support.js';

const id = stateProvider(() => 1);

/** A listened provider that watches `id`, and has loaded "a". */
async function loaded() {
  const server = remote({ retry: false }, (ref) => ref.watch(id));
  const listener = record(server.data.select(summary));
  await server.answer('a');
  listener.seen.length = 0;
  return { ...server, seen: listener.seen };
}

describe('the state of a load', () => {
  it('goes from loading to data', async () => {
    const { data, answer } = remote();
    const listener = record(data);
    const rest = { error: undefined, isRefreshing: false, isReloading: false, isFromCache: false };
    expect(listener.read()).toEqual({ ...rest, status: 'loading', hasValue: false, isLoading: true });
    await answer('a');
    expect(listener.seen).toEqual([
      { ...rest, status: 'data', hasValue: true, value: 'a', isLoading: false },
    ]);
  });

  it.each([undefined, null, 0])('is data at once for the plain value %o', (value) => {
    const plain = asyncProvider(() => value);
    expect(container.read(plain)).toMatchObject({ status: 'data', hasValue: true, value, isLoading: false });
  });

  it('is an error at once for a build that throws', () => {
    const build = () => {
      throw boom;
    };
    expect(summary(container.read(asyncProvider(build, { retry: false })))).toBe('error (boom)');
  });

  it('keeps its status through a refresh', async () => {
    const { data, answer, seen } = await loaded();
    expect(container.refresh(data).isLoading).toBe(true);
    await answer('b');
    expect(seen).toEqual(['data a refreshing', 'data b']);
  });

  it('is loading, with the old value, when a dependency changes', async () => {
    const { answer, seen } = await loaded();
    container.set(id, 2);
    await answer('b');
    expect(seen).toEqual(['loading a reloading', 'data b']);
  });

  it('counts as a reload when a dependency changes around a refresh', async () => {
    const { data, seen } = await loaded();
    container.refresh(data);
    container.set(id, 2);
    container.refresh(data);
    expect(seen).toEqual(['data a refreshing', 'loading a reloading']);
  });

  it('keeps the last value through an error and its refresh', async () => {
    const { data, answer, refuse, seen } = await loaded();
    container.set(id, 2);
    await refuse();
    container.refresh(data);
    await answer('b');
    expect(seen.slice(1)).toEqual(['error a (boom)', 'error a (boom) refreshing', 'data b']);
  });

  it('is the same object until something in it changes', async () => {
    const { data, answer } = remote({}, (ref) => ref.watch(id));
    const listener = record(data);
    const first = listener.read();
    container.set(id, 2);
    expect(container.refresh(data)).toBe(first);
    await answer('a');
    expect(container.refresh(data)).toBe(container.refresh(data));
    expect(listener.seen).toHaveLength(2);
  });

  it('keeps the old value when equals accepts the new one', async () => {
    const { data, answer } = remote<string[]>({ equals: (a, b) => a[0] === b[0] });
    const { seen } = record(data.select((state) => state.value));
    await answer(['a']);
    container.refresh(data);
    await answer(['a']);
    expect(seen).toHaveLength(1);
    expect(await container.read(data.future)).toBe(seen[0]);
  });
});

describe('a superseded load', () => {
  it.each(['resolve', 'reject'] as const)('is dropped if it should %s, early or late', async (settle) => {
    const { loads, answer, seen } = await loaded();
    for (const next of [2, 3, 4]) container.set(id, next);
    loads[1]![settle]('early');
    await answer('newest');
    loads[2]![settle]('late');
    await elapse();
    expect(seen).toEqual(['loading a reloading', 'data newest']);
  });

  it('is dropped even if it lands before the next one starts', async () => {
    const { data, loads } = remote();
    const { seen } = record(data);
    loads[0]!.resolve('outdated');
    container.invalidate(data);
    await microtasks();
    expect([seen, loads.length, loads[0]!.ref.signal.aborted]).toEqual([[], 2, true]);
  });

  it('never shows its abort as an error', async () => {
    const { data, loads, answer } = remote();
    const { seen } = record(data.select(summary));
    const { ref, reject } = loads[0]!;
    ref.signal.addEventListener('abort', () => reject(ref.signal.reason));
    container.invalidate(data);
    await elapse(1000);
    await answer('a');
    expect([seen, loads.length]).toEqual([['data a'], 2]);
  });

  it('only reads when it watches', async () => {
    const { loads } = await loaded();
    const other = stateProvider(() => 'x');
    container.set(id, 2);
    expect(loads[0]!.ref.watch(other)).toBe('x');
    container.set(other, 'y');
    expect(loads).toHaveLength(2);
  });

  it('is not replaced when the same write leaves nobody wanting it', async () => {
    const user = stateProvider<string | null>(() => 'ada');
    const requests: unknown[] = [];
    const { data, loads } = remote({}, (ref) => requests.push(ref.watch(user)));
    record(provider((ref) => ref.watch(user) && ref.watch(data)));
    container.set(user, null);
    await elapse();
    expect([requests, loads[0]!.ref.signal.aborted]).toEqual([['ada'], true]);
  });
});

describe('watching after an await', () => {
  function gated<T>(finish: (ref: Ref) => T) {
    let gate = deferred();
    const data = asyncProvider(async (ref) => {
      await gate.promise;
      return finish(ref);
    });
    async function proceed() {
      gate.resolve();
      gate = deferred();
      await elapse();
    }
    return { data, proceed };
  }

  it('makes a dependency', async () => {
    const { data, proceed } = gated((ref) => ref.watch(id));
    const { seen } = record(data.select(summary));
    await proceed();
    container.set(id, 2);
    container.set(id, 3);
    await proceed();
    expect(seen).toEqual(['data 1', 'loading 1 reloading', 'data 3']);
  });

  it('keeps what the previous build watched until the new build ends', async () => {
    const connect = vi.fn(() => 'socket');
    const socket = provider(connect);
    const { data, proceed } = gated((ref) => ref.watch(id) < 3 && ref.watch(socket));
    record(data);
    await proceed();
    for (const next of [2, 3]) {
      container.set(id, next);
      await elapse(1000);
      expect(container.exists(socket)).toBe(true);
      await proceed();
    }
    await elapse(1);
    expect([container.exists(socket), connect.mock.calls.length]).toEqual([false, 1]);
  });
});

describe('an async build that writes as it starts', () => {
  it('leaves its synchronous dependent with the written value', () => {
    const requests = stateProvider(() => 0);
    const { data } = remote({}, (ref) => ref.watch(id) && ref.set(requests, (count) => count + 1));
    const listener = record(provider((ref) => `${ref.watch(requests)} ${ref.watch(data).status}`));
    expect(listener.read()).toBe('1 loading');
    container.set(id, 2);
    expect(listener.seen.at(-1)).toBe('2 loading');
  });
});
