import {
  asyncProvider,
  family,
  provider,
  stateProvider,
  type AsyncProvider,
  type Provider,
} from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { boom, coded, container, elapse, notifierOf, outcomeOf, record, thrownBy } from './support.js';

const ignoreErrors = { onError: () => {} };

describe("a synchronous build's error", () => {
  it.each([boom, 'text', undefined])('is kept and thrown to every reader as it is: %s', (error) => {
    const build = vi.fn(() => {
      throw error;
    });
    const broken = provider(build);
    for (const each of [broken, broken.select(String), provider((ref) => ref.watch(broken))]) {
      expect(thrownBy(() => container.read<unknown>(each))).toBe(error);
    }
    expect(build).toHaveBeenCalledTimes(1);
  });

  it('may be caught by a dependent, which still follows the provider', () => {
    const text = stateProvider(() => '{');
    const parsed = provider((ref) => JSON.parse(ref.watch(text)) as number);
    const listener = record(provider((ref) => thrownBy(() => ref.watch(parsed)) instanceof SyntaxError));
    container.set(text, '1');
    expect(listener.seen).toEqual([false]);
  });
});

describe('writing during a synchronous build', () => {
  const count = stateProvider(() => 1, { name: 'count' });
  const counter = notifierOf(() => 1, { name: 'counter' });

  it('throws, naming both providers, and changes nothing', () => {
    const setter = provider((ref) => ref.set(count, 2), { name: 'setter' });
    const caller = provider((ref) => ref.read(counter.notifier).update(() => 2), { name: 'caller' });
    expect(thrownBy(() => container.read(setter))).toEqual(coded('write-in-build', /setter.*count/));
    expect(thrownBy(() => container.read(caller))).toEqual(coded('write-in-build', /caller.*counter/));
    expect([container.read(count), container.read(counter)]).toEqual([1, 1]);
  });

  it('throws through the container too, and in production', () => {
    vi.stubEnv('NODE_ENV', 'production');
    const error = thrownBy(() => container.read(provider(() => container.set(count, 2))));
    vi.unstubAllEnvs();
    expect(error).toEqual(coded('write-in-build'));
  });

  it('is allowed from a function that the build returned', () => {
    container.read(provider((ref) => () => ref.set(count, 2)))();
    expect(container.read(count)).toBe(2);
  });
});

describe('a cycle', () => {
  it.each([
    [1, /node\(0\) → node\(0\)/],
    [3, /node\(0\) → node\(1\) → node\(2\) → node\(0\)/],
  ])('of %d throws with the chain of names', (length, chain) => {
    const node = family(
      (index: number): Provider<0> => provider((ref) => ref.watch(node((index + 1) % length))),
      {
        name: 'node',
      },
    );
    expect(thrownBy(() => container.read(node(0)))).toEqual(coded('cycle', chain));
  });

  function pair(isClosed: Provider<boolean> | (() => boolean)) {
    const first: Provider<number> = provider((ref) =>
      (typeof isClosed === 'function' ? isClosed() : ref.watch(isClosed)) ? ref.watch(second) : 1,
    );
    const second: Provider<number> = provider((ref) => ref.watch(first) + 1);
    return { first, second };
  }

  it.each(['first', 'second'] as const)('comes and goes with a condition, entered at the %s', (entry) => {
    const isClosed = stateProvider(() => false);
    const providers = pair(isClosed);
    record(providers[entry], container, ignoreErrors);
    record(providers.second, container, ignoreErrors);
    for (let round = 0; round < 2; round++) {
      container.set(isClosed, true);
      expect(thrownBy(() => container.read(providers.second))).toEqual(coded('cycle'));
      container.set(isClosed, false);
      expect([container.read(providers.first), container.read(providers.second)]).toEqual([1, 2]);
    }
  });

  it('ends for all its members when an invalidation opens it', () => {
    let isClosed = true;
    const { first, second } = pair(() => isClosed);
    for (const each of [first, second]) record(each, container, ignoreErrors);
    isClosed = false;
    expect(container.refresh(first)).toBe(1);
    expect(container.read(second)).toBe(2);
  });

  it('does not keep its members alive', async () => {
    const { first, second } = pair(() => true);
    record(first).unsubscribe();
    await elapse();
    expect([container.exists(first), container.exists(second)]).toEqual([false, false]);
  });

  it('is not seen in two providers that swap direction', () => {
    const isForward = stateProvider(() => true);
    const a: Provider<string> = provider((ref) => (ref.watch(isForward) ? `a${ref.watch(b)}` : 'a'));
    const b: Provider<string> = provider((ref) => (ref.watch(isForward) ? 'b' : `b${ref.watch(a)}`));
    const listeners = [record(a), record(b)];
    container.set(isForward, false);
    container.set(isForward, true);
    expect(listeners.map(({ seen }) => seen.join())).toEqual(['a,ab', 'ba,b']);
  });

  it.each(['before', 'after'])('of futures watched %s an await fails instead of hanging', async (moment) => {
    const waitFor = (other: () => AsyncProvider<0>, name: string): AsyncProvider<0> =>
      asyncProvider(
        async (ref) => {
          if (moment === 'after') await Promise.resolve();
          return ref.watch(other().future);
        },
        { name },
      );
    const hen = waitFor(() => egg, 'hen');
    const egg = waitFor(() => hen, 'egg');
    expect(await outcomeOf(container.read(hen.future))).toEqual(coded('cycle', /hen → egg|egg → hen/));
  });
});
