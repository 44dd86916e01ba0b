import { provider, stateProvider } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { boom, coded, container, elapse, notifierOf, open, record, reported, thrownBy } from './support.js';

const count = stateProvider(() => 1, { name: 'count' });
const double = provider((ref) => ref.watch(count) * 2, { name: 'double' });
const odd = provider((ref) => {
  if (ref.watch(count) % 2 === 0) throw boom;
  return ref.watch(count);
});
const fail = () => {
  throw boom;
};

describe('a listener', () => {
  it('gets the next and the previous value, and the current one if it asks', () => {
    const [lazy, eager] = [vi.fn(), vi.fn()];
    container.listen(count, lazy);
    container.listen(count, eager, { fireImmediately: true });
    container.set(count, 2);
    expect(lazy.mock.calls).toEqual([[2, 1]]);
    expect(eager.mock.calls).toEqual([[1, undefined], ...lazy.mock.calls]);
  });

  it('reads every other provider up to date', () => {
    const doubles: number[] = [];
    container.listen(count, () => doubles.push(container.read(double)));
    record(double);
    container.set(count, 2);
    expect(doubles).toEqual([4]);
  });

  it('may write, and every listener ends on the final value', () => {
    const listeners = [record(count), record(double)];
    container.listen(count, (value) => value > 10 && container.set(count, 10));
    listeners.push(record(count), record(double));
    container.set(count, 50);
    expect(listeners.map(({ seen }) => seen.at(-1))).toEqual([10, 20, 10, 20]);
  });

  it('may write from its immediate call', () => {
    const seen: number[] = [];
    const raise = (value: number) => {
      seen.push(value);
      container.set(count, 2);
    };
    container.listen(count, raise, { fireImmediately: true });
    expect(seen).toEqual([1, 2]);
  });

  it('that throws is reported, and the rest still run', () => {
    container.listen(count, fail);
    const { seen } = record(count);
    container.set(count, 2);
    expect([reported.splice(0), seen]).toEqual([[boom], [2]]);
  });

  it('still runs when onError itself throws', () => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {});
    const careless = open({ onError: fail });
    careless.listen(count, fail);
    const { seen } = record(count, careless);
    careless.set(count, 2);
    log.mockRestore();
    expect(seen).toEqual([2]);
  });

  it('is not called once an earlier listener has unsubscribed it', () => {
    container.listen(count, () => later.unsubscribe());
    const later = record(count);
    container.set(count, 2);
    expect(later.seen).toEqual([]);
  });

  it('that is added by another does not hear of the change in progress', () => {
    const late = vi.fn();
    container.listen(count, (value) => value === 2 && container.listen(double, late));
    container.set(count, 2);
    container.set(count, 3);
    expect(late.mock.calls).toEqual([[6, 4]]);
  });

  it('that is subscribed twice is unsubscribed one at a time', () => {
    const listener = vi.fn();
    const first = container.listen(count, listener);
    container.listen(count, listener);
    first.unsubscribe();
    first.unsubscribe();
    first.resume();
    container.set(count, 2);
    expect(listener).toHaveBeenCalledTimes(1);
    expect(thrownBy(() => first.read())).toEqual(coded('disposed'));
  });

  it('that never stops writing is stopped and reported', () => {
    container.listen(count, (value) => container.set(count, value + 1));
    container.set(count, 2);
    expect(reported.splice(0)).toEqual([coded('listener-loop', /count/)]);
  });

  it('goes on hearing changes after a loop of writes was stopped', () => {
    const { seen } = record(double);
    const runaway = container.listen(double, (value) => container.set(count, value / 2 + 1));
    container.set(count, 2);
    expect(reported.splice(0)).toEqual([coded('listener-loop')]);
    runaway.unsubscribe();
    container.set(count, -1);
    expect(seen.at(-1)).toBe(-2);
  });
});

describe("a build's error", () => {
  it("goes to the listener's onError, or else to the container's", () => {
    const onError = vi.fn();
    const listeners = [record(odd, container, { onError }), record(odd)];
    container.set(count, 2);
    expect([onError.mock.calls, reported.splice(0)]).toEqual([[[boom]], [boom]]);
    expect(listeners.flatMap(({ seen }) => seen)).toEqual([]);
  });

  it('is followed by the value, even one equal to the last', () => {
    const listener = vi.fn();
    container.listen(odd, listener, { onError: () => {} });
    container.set(count, 2);
    container.set(count, 1);
    expect(listener.mock.calls).toEqual([[1, 1]]);
  });

  it('goes to onError at once with fireImmediately', () => {
    const onError = vi.fn();
    record(provider(fail), container, { onError, fireImmediately: true });
    expect(onError.mock.calls).toEqual([[boom]]);
  });
});

describe("a selector's error", () => {
  const picky = count.select((value) => {
    if (value > 1) throw new Error('too big');
    return value;
  });

  it('reaches only its own listener', () => {
    const onError = vi.fn();
    record(picky, container, { onError });
    const { seen } = record(count.select(String));
    container.set(count, 2);
    expect([onError.mock.calls.length, seen]).toEqual([1, ['2']]);
  });

  it('is not reported again when another listener comes', () => {
    const onError = vi.fn();
    record(picky, container, { onError });
    container.set(count, 2);
    record(count);
    expect(onError).toHaveBeenCalledTimes(1);
  });
});

describe('ref.listen', () => {
  it('hears changes without a rebuild, until the build is superseded', () => {
    const heard: string[] = [];
    let builds = 0;
    const logger = provider((ref) => {
      const build = ++builds;
      ref.listen(count, (value) => heard.push(`build ${build} heard ${value}`));
    });
    record(logger);
    container.set(count, 2);
    container.refresh(logger);
    container.set(count, 3);
    expect(heard).toEqual(['build 1 heard 2', 'build 2 heard 3']);
  });

  it('holds its provider for as long as the listening one lives', async () => {
    const listener = record(provider((ref) => void ref.listen(double, () => {})));
    await elapse(1);
    expect(container.exists(double)).toBe(true);
    listener.unsubscribe();
    await elapse();
    expect(container.exists(double)).toBe(false);
  });

  it("may assign its own notifier's state", () => {
    const history: ReturnType<typeof notifierOf<number[]>> = notifierOf((ref): number[] => {
      ref.listen(count, (value) => ref.read(history.notifier).update((list) => [...list, value]));
      return [];
    });
    const { seen } = record(history.select(String));
    container.set(count, 2);
    container.set(count, 3);
    expect(seen).toEqual(['2', '2,3']);
  });
});

it('calls those who stay, once and in order, when most leave during a delivery', () => {
  const source = stateProvider(() => 0);
  const heard: number[] = [];
  const subscriptions = Array.from({ length: 20 }, (_, index) =>
    container.listen(source, () => {
      heard.push(index);
      if (index === 5) subscriptions.forEach((each, other) => other % 5 && each.unsubscribe());
    }),
  );
  container.set(source, 1);
  subscriptions[10]!.unsubscribe();
  container.set(source, 2);
  expect(heard).toEqual([0, 1, 2, 3, 4, 5, 10, 15, 0, 5, 15]);
});
