import { family, provider, stateProvider, type ProviderOptions, type Ref } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { microtasks } from '../support/deferred.js';
import { kinds, numberIn, readNumber } from './kinds.js';
import { MINUTE, boom, coded, container, elapse, open, record, reported, thrownBy } from './support.js';

describe.each(kinds)('a $name', ({ create, lifetime }) => {
  const input = stateProvider(() => 1, { name: 'input' });

  /** A provider of ten times the input, with a log of its life. */
  function define(options?: Pick<ProviderOptions<never>, 'keepAlive' | 'dependencies'>) {
    const refs: Ref[] = [];
    const log: string[] = [];
    const subject = create(
      (ref) => {
        refs.push(ref);
        log.push('build');
        ref.onDispose(() => log.push('dispose'));
        ref.onCancel(() => log.push('cancel'));
        ref.onResume(() => log.push('resume'));
        return ref.watch(input) * 10;
      },
      { name: 'subject', ...options },
    );
    return { subject, refs, log };
  }

  /** The same, listened to and loaded. */
  async function start(options?: Parameters<typeof define>[0]) {
    const defined = define(options);
    const listener = record(numberIn(defined.subject));
    await elapse();
    listener.seen.length = 0;
    return { ...defined, listener };
  }

  it('builds on first use, once for all readers', async () => {
    const { subject, refs } = define();
    expect([container.exists(subject), refs.length, subject.name]).toEqual([false, 0, 'subject']);
    record(numberIn(subject));
    record(provider((ref) => ref.watch(numberIn(subject))));
    await elapse();
    expect([readNumber(container, subject), container.exists(subject), refs.length]).toEqual([10, true, 1]);
  });

  it('shares nothing between two containers', async () => {
    const { subject } = await start();
    const other = open();
    other.set(input, 2);
    record(numberIn(subject), other);
    await elapse();
    expect([readNumber(container, subject), readNumber(other, subject)]).toEqual([10, 20]);
  });

  it('rebuilds once for a batch of changes', async () => {
    const { listener, log } = await start();
    container.batch(() => [2, 3].forEach((value) => container.set(input, value)));
    await elapse();
    expect(listener.seen).toEqual([30]);
    expect(log).toEqual(['build', 'dispose', 'build']);
  });

  it('aborts and unmounts the ref of a superseded build', async () => {
    const { refs } = await start();
    const { signal } = refs[0]!;
    container.set(input, 2);
    expect([signal.aborted, refs[1]!.signal.aborted]).toEqual([true, false]);
    expect(refs.map((ref) => ref.mounted)).toEqual([false, true]);
  });

  it('rebuilds once, in a microtask, for several invalidations', async () => {
    const { subject, refs } = await start();
    container.invalidate(subject);
    container.invalidate(subject);
    refs[0]!.invalidateSelf();
    expect(refs).toHaveLength(1);
    await microtasks();
    expect(refs).toHaveLength(2);
  });

  it('waits for its next use when it is invalidated with no listener', async () => {
    const { subject, refs, listener } = await start({ keepAlive: true });
    listener.unsubscribe();
    container.invalidate(subject);
    container.set(input, 2);
    await elapse(MINUTE);
    expect(refs).toHaveLength(1);
    readNumber(container, subject);
    await elapse();
    expect([readNumber(container, subject), refs.length]).toEqual([20, 2]);
  });

  it('rebuilds at once on refresh, and not again', async () => {
    const { subject, refs } = await start();
    container.refresh(numberIn(subject));
    expect(refs).toHaveLength(2);
    await elapse();
    expect(refs).toHaveLength(2);
  });

  it('outlives its last listener by the default of its kind', async () => {
    const { subject, listener } = await start();
    listener.unsubscribe();
    await microtasks();
    expect(container.exists(subject)).toBe(true);
    await elapse(5 * MINUTE - 1);
    expect(container.exists(subject)).toBe(lifetime > 0);
    await elapse(2);
    expect(container.exists(subject)).toBe(lifetime === Infinity);
  });

  it.each([1000, 2 ** 31 + 1000])('outlives its last listener by a keepAlive of %d ms', async (keepAlive) => {
    const { subject, listener, log } = await start({ keepAlive });
    listener.unsubscribe();
    await elapse(keepAlive - 1);
    expect(container.exists(subject)).toBe(true);
    await elapse(2);
    expect(container.exists(subject)).toBe(false);
    expect(log).toEqual(['build', 'cancel', 'dispose']);
  });

  it('survives a change of listeners within one tick', async () => {
    const { subject, listener, log } = await start({ keepAlive: false });
    listener.unsubscribe();
    await microtasks();
    record(numberIn(subject));
    await elapse(MINUTE);
    expect(log).toEqual(['build', 'cancel', 'resume']);
  });

  it('is held by ref.keepAlive until that is released', async () => {
    const { subject, listener, refs } = await start({ keepAlive: false });
    const release = refs[0]!.keepAlive();
    listener.unsubscribe();
    await elapse(10 * MINUTE);
    expect(container.exists(subject)).toBe(true);
    release();
    release();
    await elapse();
    expect(container.exists(subject)).toBe(false);
  });

  it('leaves a ref that can read, but not watch or listen, after disposal', async () => {
    const { listener, refs } = await start({ keepAlive: false });
    listener.unsubscribe();
    await elapse();
    const ref = refs[0]!;
    expect([ref.mounted, ref.signal.aborted, ref.read(input)]).toEqual([false, true, 1]);
    expect(thrownBy(() => ref.watch(input))).toEqual(coded('disposed'));
    expect(thrownBy(() => ref.listen(input, () => {}))).toEqual(coded('disposed'));
  });

  it('does not rebuild while paused, and catches up on resume', async () => {
    const { listener, refs, log } = await start({ keepAlive: false });
    listener.pause();
    container.set(input, 2);
    container.set(input, 3);
    await elapse(10 * MINUTE);
    expect([listener.seen, refs.length, log[1]]).toEqual([[], 1, 'cancel']);
    listener.resume();
    await elapse();
    expect([listener.seen, refs.length]).toEqual([[30], 2]);
  });

  it('starts over on reset, and ignores the writes of an earlier ref', async () => {
    const { subject, refs } = await start();
    container.set(input, 2);
    await elapse();
    container.reset();
    expect(readNumber(container, subject)).not.toBe(20);
    refs[1]!.set(input, 5);
    refs[1]!.invalidate(subject);
    refs[1]!.invalidateSelf();
    await elapse();
    expect([readNumber(container, subject), refs.length]).toEqual([10, 3]);
  });

  it('is cleaned up once, and leaves no timer, when the container is disposed', async () => {
    const { log, listener, refs } = await start();
    container.dispose();
    expect(vi.getTimerCount()).toBe(0);
    await elapse();
    expect(log.filter((entry) => entry !== 'cancel')).toEqual(['build', 'dispose']);
    expect([listener.seen, refs[0]!.signal.aborted]).toEqual([[], true]);
  });

  it('has its own state in a child that overrides a dependency', async () => {
    const { subject } = await start({ dependencies: [input] });
    const child = container.child({ overrides: [input.overrideWithValue(7)] });
    record(numberIn(subject), child);
    await elapse();
    expect([readNumber(container, subject), readNumber(child, subject)]).toEqual([10, 70]);
  });

  it('names a dependency that it failed to declare', async () => {
    const { subject } = await start();
    const child = container.child({ overrides: [input.overrideWithValue(7)] });
    expect(thrownBy(() => readNumber(child, subject))).toEqual(coded('missing-dependency', /subject.*input/));
  });

  it('has one state for each argument of a family', async () => {
    const build = vi.fn((id: number) => id);
    const members = family(({ id }: { id: number }) => create(() => build(id)));
    const listeners = [1, 2, 1].map((id) => record(numberIn(members({ id }))));
    await elapse();
    expect(listeners.map((listener) => listener.read())).toEqual([1, 2, 1]);
    container.invalidate(members);
    await elapse();
    expect(build.mock.calls.flat()).toEqual([1, 2, 1, 2]);
  });

  it('shows the error of its build, and recovers when what it watched changes', async () => {
    const refusal = Object.assign(new Error('refused'), { status: 400 });
    const subject = create((ref) => {
      if (ref.watch(input) === 1) throw refusal;
      return 20;
    });
    record(numberIn(subject), container, { onError: () => {} });
    await elapse();
    expect(thrownBy(() => readNumber(container, subject))).toBe(refusal);
    container.set(input, 2);
    await elapse();
    expect(readNumber(container, subject)).toBe(20);
  });

  it('reports an onDispose that throws, and goes on', async () => {
    const { refs, listener } = await start();
    const later = vi.fn();
    refs[0]!.onDispose(() => {
      throw boom;
    });
    refs[0]!.onDispose(later);
    container.set(input, 2);
    await elapse();
    expect([reported.splice(0), later.mock.calls.length, listener.seen]).toEqual([[boom], 1, [20]]);
  });
});
