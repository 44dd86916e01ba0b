import {
  HeadwatersError,
  asyncProvider,
  provider,
  stateProvider,
  streamProvider,
  type Ref,
  type Retry,
} from 'headwaters';
import { throwError } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import {
  MINUTE,
  boom,
  container,
  elapse,
  open,
  outcomeOf,
  record,
  remote,
  reported,
  summary,
} from './support.js';

/** A build that always fails, and the times at which it ran. */
function failing(error: unknown = boom) {
  const start = Date.now();
  const times: number[] = [];
  const build = (): Promise<never> => {
    times.push(Date.now() - start);
    return Promise.reject(error);
  };
  return { times, build };
}

async function attempts(error: unknown, retry?: Retry, target = container) {
  const { times, build } = failing(error);
  record(asyncProvider(build, { retry }), target);
  await elapse(MINUTE);
  return times;
}

describe('the default retry', () => {
  it('tries three more times, from 200 ms and doubling', async () => {
    expect(await attempts(boom)).toEqual([0, 200, 600, 1400]);
  });

  it('applies to a stream, and to a build that throws before it awaits', async () => {
    const stream = vi.fn(() => throwError(() => boom));
    const hasty = vi.fn(() => {
      throw boom;
    });
    const listeners = [record(streamProvider(stream)), record(asyncProvider(hasty))];
    await elapse(MINUTE);
    expect([stream.mock.calls.length, hasty.mock.calls.length]).toEqual([4, 4]);
    expect(listeners.map((listener) => listener.read().status)).toEqual(['error', 'error']);
  });

  it.each([
    [{ status: 400 }, 1],
    [{ status: 499 }, 1],
    [{ response: { status: 404 } }, 1],
    [new HeadwatersError('not-found', 'Gone.'), 1],
    [{ status: 408 }, 4],
    [{ response: { status: 429 } }, 4],
    [{ status: 500 }, 4],
    [{ response: null }, 4],
    [null, 4],
    ['text', 4],
  ])('for %j makes %d attempts', async (error, count) => {
    expect(await attempts(error)).toHaveLength(count);
  });

  const source = asyncProvider(() => Promise.reject<string>(boom), { retry: false });
  const broken = provider(() => {
    throw boom;
  });

  it.each<[string, (ref: Ref) => unknown]>([
    ['a watched future', (ref) => ref.watch(source.future)],
    ['a read future', (ref) => ref.read(source.future)],
    ['selectAsync', (ref) => ref.watch(source.selectAsync(String))],
    ['a synchronous provider', (ref) => ref.watch(broken)],
  ])('leaves alone the error of %s', async (_, use) => {
    const build = vi.fn(async (ref: Ref) => use(ref));
    const listener = record(asyncProvider(build));
    await elapse(MINUTE);
    expect([summary(listener.read()), build.mock.calls.length]).toEqual(['error (boom)', 1]);
  });
});

describe('the retry option', () => {
  it.each([
    [false, [0]],
    [0, [0]],
    [1, [0, 200]],
  ] as const)('of %s tries at %j', async (retry, times) => {
    expect(await attempts(boom, retry)).toEqual(times);
  });

  it('as a function gets the count and any error, and gives the delay', async () => {
    const refusal = { status: 404 };
    const retry = vi.fn((failures: number, _: unknown) => (failures < 3 ? failures * 10 : undefined));
    expect(await attempts(refusal, retry)).toEqual([0, 10, 30]);
    expect(retry.mock.calls).toEqual([1, 2, 3].map((failures) => [failures, refusal]));
  });

  it('that throws is reported, and ends the retries', async () => {
    const retry = () => {
      throw boom;
    };
    expect([await attempts('failure', retry), reported.splice(0)]).toEqual([[0], [boom]]);
  });

  it("falls back on the container's default", async () => {
    const impatient = open({ defaults: { retry: false } });
    expect(await attempts(boom, undefined, impatient)).toEqual([0]);
    expect(await attempts(boom, 1, impatient)).toEqual([0, 200]);
  });
});

describe('while retrying', () => {
  it('the state is loading with the error, and the future waits', async () => {
    const { data, answer, refuse } = remote();
    const { seen } = record(data.select(summary));
    const future = container.read(data.future);
    await refuse();
    await elapse(200);
    expect(await outcomeOf(future)).toBe('pending');
    await answer('a');
    expect([seen, await future]).toEqual([['loading (boom)', 'data a'], 'a']);
  });

  it('a pending future alone keeps the attempts going', async () => {
    const { times, build } = failing();
    const future = container.read(asyncProvider(build).future);
    await elapse(MINUTE);
    expect([await outcomeOf(future), times.length]).toEqual([boom, 4]);
  });

  it.each(['an invalidation', 'a changed dependency'])('%s starts the count again', async (cause) => {
    const id = stateProvider(() => 1);
    const { times, build } = failing();
    const data = asyncProvider((ref) => ref.watch(id) && build());
    record(data);
    await elapse(300);
    if (cause === 'an invalidation') container.invalidate(data);
    else container.set(id, 2);
    await elapse(MINUTE);
    expect(times).toEqual([0, 200, 300, 500, 900, 1700]);
  });

  it('a pause puts off the next attempt, and keeps the count', async () => {
    const { times, build } = failing();
    const listener = record(asyncProvider(build));
    await elapse(100);
    listener.pause();
    await elapse(MINUTE);
    expect(times).toEqual([0]);
    listener.resume();
    await elapse(MINUTE);
    expect([times.length, listener.read().status]).toEqual([4, 'error']);
  });

  it('losing the last listener ends the attempts', async () => {
    const { times, build } = failing();
    const listener = record(asyncProvider(build));
    await elapse(100);
    listener.unsubscribe();
    await elapse();
    expect([times, vi.getTimerCount()]).toEqual([[0], 0]);
  });
});
