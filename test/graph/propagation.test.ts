import { provider, stateProvider, type Ref } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { microtasks } from '../support/deferred.js';
import { boom, container, elapse, record, thrownBy } from './support.js';

const count = stateProvider(() => 1);
const other = stateProvider(() => 100);

describe('watching', () => {
  it('follows only the branch that the last build took', () => {
    const isOn = stateProvider(() => true);
    const build = vi.fn((ref: Ref) => ref.watch(ref.watch(isOn) ? count : other));
    const { seen } = record(provider(build));
    container.set(other, 200);
    container.set(isOn, false);
    container.set(count, 2);
    container.set(other, 300);
    expect(seen).toEqual([200, 300]);
    expect(build).toHaveBeenCalledTimes(3);
  });

  it('follows a loop that grows, shrinks and changes order', () => {
    const cells = [1, 2, 3].map((value) => stateProvider(() => value));
    const order = stateProvider(() => [0]);
    const joined = provider((ref) => ref.watch(order).map((index) => ref.watch(cells[index]!)));
    const { seen } = record(joined.select(String));
    container.set(order, [2, 1, 0, 1]);
    container.set(cells[1]!, 5);
    container.set(order, [0, 2]);
    container.set(cells[1]!, 6);
    container.set(cells[2]!, 7);
    expect(seen).toEqual(['3,2,1,2', '3,5,1,5', '1,3', '1,7']);
  });

  it('makes no dependency by read or exists', () => {
    const unbuilt = vi.fn(() => 0);
    const lazy = provider(unbuilt);
    const reader = record(provider((ref) => [ref.read(count), ref.exists(lazy)]));
    container.set(count, 2);
    expect(reader.read()).toEqual([1, false]);
    expect(unbuilt).not.toHaveBeenCalled();
  });

  it('does not rebuild a branch that the same write turns off', () => {
    const user = stateProvider<{ name: string } | null>(() => ({ name: 'Ada' }));
    const build = vi.fn((ref: Ref) => ref.watch(user)!.name);
    const name = provider(build);
    const { seen } = record(provider((ref) => (ref.watch(user) ? ref.watch(name) : 'nobody')));
    container.set(user, null);
    expect([seen, build.mock.calls.length]).toEqual([['nobody'], 1]);
  });

  it('rebuilds the foot of an uneven diamond once, with matching sides', () => {
    const double = provider((ref) => ref.watch(count) * 2);
    const quadruple = provider((ref) => ref.watch(double) * 2);
    const builds: number[][] = [];
    record(provider((ref) => builds.push([ref.watch(count), ref.watch(quadruple), ref.watch(double)])));
    container.set(count, 2);
    expect(builds.map(String)).toEqual(['1,4,2', '2,8,4']);
  });

  it('drops an assigned state when what its initial value watched changes', () => {
    const draft = stateProvider((ref) => `page ${ref.watch(count)}`);
    container.set(draft, 'edited');
    container.set(count, 2);
    expect(container.read(draft)).toBe('page 2');
    container.set(count, 3);
    container.set(draft, (text) => `${text}!`);
    expect(container.read(draft)).toBe('page 3!');
  });
});

describe('equal values', () => {
  it.each([
    [NaN, NaN, 0],
    [0, -0, 1],
    [undefined, null, 1],
    [{}, {}, 1],
  ])('are told by Object.is: %o then %o', (first, second, calls) => {
    const cell = stateProvider<unknown>(() => first);
    const { seen } = record(cell);
    container.set(cell, second);
    expect(seen).toHaveLength(calls);
  });

  it('stop at the provider whose equals accepts them', () => {
    const parity = provider((ref) => ({ odd: ref.watch(count) % 2 }), { equals: (a, b) => a.odd === b.odd });
    const build = vi.fn((ref: Ref) => ref.watch(parity));
    const listener = record(provider(build));
    const first = listener.read();
    container.set(count, 3);
    expect(container.read(parity)).toBe(first);
    container.set(count, 4);
    expect([listener.seen, build.mock.calls.length]).toEqual([[{ odd: 0 }], 2]);
  });

  it('stop at a selector, and at each of a chain of them', () => {
    const size = count.select((value) => ({ isBig: value > 5 })).select(({ isBig }) => isBig);
    const build = vi.fn((ref: Ref) => ref.watch(size));
    const { seen } = record(provider(build));
    for (const value of [2, 6, 7, 1]) container.set(count, value);
    expect([seen, build.mock.calls.length]).toEqual([[true, false], 3]);
  });

  it("stop at a selector's own equals", () => {
    const isNear = (a: number, b: number) => Math.abs(a - b) < 3;
    const { seen } = record(count.select((value) => value, isNear));
    for (const value of [2, 3, 4, 5]) container.set(count, value);
    expect(seen).toEqual([4]);
  });

  it('are judged apart for two selectors on one provider', () => {
    const pair = stateProvider(() => ({ a: 1, b: 1 }));
    const sum = provider(
      (ref) => ref.watch(pair.select(({ a }) => a)) + ref.watch(pair.select(({ b }) => b)),
    );
    const { seen } = record(sum);
    container.set(pair, { a: 1, b: 2 });
    container.set(pair, { a: 2, b: 2 });
    expect(seen).toEqual([3, 4]);
  });
});

describe('a batch', () => {
  const sum = provider((ref) => ref.watch(count) + ref.watch(other));

  it('tells listeners once, when the outermost one ends, and returns its result', () => {
    const { seen } = record(sum);
    const heardInside = container.batch(() => {
      container.batch(() => container.set(count, 2));
      container.set(other, 200);
      return seen.length;
    });
    expect([heardInside, seen]).toEqual([0, [202]]);
  });

  it('lets a read see the writes so far', () => {
    const { seen } = record(sum);
    container.batch(() => {
      container.set(count, 2);
      expect(container.read(sum)).toBe(102);
      container.set(count, 3);
    });
    expect(seen).toEqual([103]);
  });

  it('tells nobody of a change that it takes back', () => {
    const listeners = [record(count), record(provider((ref) => [ref.watch(count)]))];
    container.batch(() => [2, 1].forEach((value) => container.set(count, value)));
    expect(listeners.map(({ seen }) => seen)).toEqual([[], []]);
  });

  it('that throws still tells of its writes, and leaves the container working', () => {
    const { seen } = record(sum);
    const fail = () => {
      container.set(count, 2);
      throw boom;
    };
    expect(thrownBy(() => container.batch(fail))).toBe(boom);
    container.set(count, 3);
    expect(seen).toEqual([102, 103]);
  });

  it('spans a container and its children', () => {
    const child = container.child();
    const { seen } = record(sum, child);
    child.batch(() => [container.set(count, 2), child.set(other, 200)]);
    expect(seen).toEqual([202]);
  });
});

describe('invalidating', () => {
  function clock() {
    let now = 0;
    const time = provider(() => ++now);
    return { time, label: provider((ref) => `at ${ref.watch(time)}`) };
  }

  it('builds nothing that has no state', async () => {
    const { time } = clock();
    container.invalidate(time);
    await microtasks();
    expect([container.exists(time), container.refresh(time)]).toEqual([false, 1]);
  });

  it('reaches a listener further down in a microtask', async () => {
    const { time, label } = clock();
    const { seen } = record(label);
    container.invalidate(time);
    expect(seen).toEqual([]);
    await microtasks();
    expect(seen).toEqual(['at 2']);
  });

  it('takes effect at the next read of a dependent, and only once', async () => {
    const { time, label } = clock();
    const listeners = [record(label), record(time)];
    container.invalidate(time);
    expect(container.read(label)).toBe('at 2');
    await elapse();
    expect(listeners.map(({ seen }) => seen)).toEqual([['at 2'], [2]]);
  });

  it('returns a state provider to its initial value, but keeps a later write', async () => {
    container.set(count, 5);
    expect(container.refresh(count)).toBe(1);
    record(count);
    container.invalidate(count);
    container.set(count, 7);
    await elapse();
    expect(container.read(count)).toBe(7);
  });

  it('from within the build leads to one more build', async () => {
    let builds = 0;
    const listener = record(
      provider((ref) => {
        if (++builds === 1) ref.invalidateSelf();
        return builds;
      }),
    );
    await elapse();
    expect([listener.read(), builds]).toEqual([2, 2]);
  });
});

it('a provider that watches a thousand others follows any few of them, or all', () => {
  const cells = Array.from({ length: 1000 }, () => stateProvider(() => 0));
  const halves = cells.map((cell) => provider((ref) => Math.floor(ref.watch(cell) / 2)));
  const { read, seen } = record(provider((ref) => halves.reduce((sum, half) => sum + ref.watch(half), 0)));
  const add = (amount: number, indexes: Iterable<number>) =>
    container.batch(() => [...indexes].forEach((index) => container.set(cells[index]!, (n) => n + amount)));
  add(1, [999, 3]);
  expect(seen).toEqual([]);
  // Of these, only the last in order changes its half.
  add(1, [999, 0, 500]);
  add(2, [7, 998]);
  add(2, cells.keys());
  expect([seen, read()]).toEqual([[1, 3, 1003], 1003]);
});
