import { provider, stateProvider, type Ref, type StateProvider } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { MINUTE, container, elapse, open, record, remote } from './support.js';

const count = stateProvider(() => 1);

describe('a provider that nothing holds', () => {
  it('goes at the end of the tick, with what only it used, dependents first', async () => {
    const disposed: string[] = [];
    const base = provider((ref) => ref.onDispose(() => disposed.push('base')));
    const top = provider((ref) => [ref.watch(base), ref.onDispose(() => disposed.push('top'))]);
    container.read(top);
    await elapse();
    expect(disposed).toEqual(['top', 'base']);
  });

  it('is not held by a read from another build', async () => {
    const base = provider(() => 1);
    record(provider((ref) => ref.read(base)));
    await elapse();
    expect(container.exists(base)).toBe(false);
  });

  it('starts its countdown again after each use', async () => {
    const cached = provider(() => 1, { keepAlive: 1000 });
    record(cached).unsubscribe();
    await elapse(900);
    record(cached).unsubscribe();
    await elapse(900);
    expect(container.exists(cached)).toBe(true);
    await elapse(101);
    expect(container.exists(cached)).toBe(false);
  });

  it.each([true, Infinity])('stays, with no timer, for a keepAlive of %s', async (keepAlive) => {
    const kept = provider(() => 1, { keepAlive });
    container.read(kept);
    await elapse(1000 * MINUTE);
    expect([container.exists(kept), vi.getTimerCount()]).toEqual([true, 0]);
  });

  it('forgets an assigned state when keepAlive is false', async () => {
    const draft = stateProvider(() => '', { keepAlive: false });
    container.set(draft, 'text');
    await elapse();
    expect(container.read(draft)).toBe('');
  });
});

describe('a provider that fetches and has lost its listener', () => {
  it('aborts its first request', async () => {
    const { data, loads } = remote();
    record(data).unsubscribe();
    await elapse();
    expect([container.exists(data), loads[0]!.ref.signal.aborted]).toEqual([false, true]);
  });

  it('does not keep an error with no value', async () => {
    const { data, refuse } = remote({ retry: false });
    const listener = record(data);
    await refuse();
    listener.unsubscribe();
    await elapse();
    expect(container.exists(data)).toBe(false);
  });

  it('finishes a refresh, and answers the next listener with no request', async () => {
    const { data, loads, answer } = remote();
    const listener = record(data);
    await answer('a');
    container.refresh(data);
    listener.unsubscribe();
    await elapse(MINUTE);
    await answer('b');
    expect([record(data).read().value, loads.length]).toEqual(['b', 2]);
  });

  it("lasts for the container's default, unless it has its own", async () => {
    const brief = open({ defaults: { keepAlive: 1000 } });
    const servers = [remote(), remote({ keepAlive: 2000 })];
    const plain = provider(() => 1);
    brief.read(plain);
    for (const { data, loads } of servers) {
      brief.read(data);
      loads[0]!.resolve('a');
    }
    const alive = () => [plain, ...servers.map(({ data }) => data)].map((each) => brief.exists(each));
    await elapse(999);
    expect(alive()).toEqual([false, true, true]);
    await elapse(2);
    expect(alive()).toEqual([false, false, true]);
  });
});

describe('ref.keepAlive', () => {
  it('needs every hold of one build released', async () => {
    const held = provider((ref) => [ref.keepAlive(), ref.keepAlive()]);
    const [first, second] = container.read(held);
    first!();
    await elapse();
    expect(container.exists(held)).toBe(true);
    second!();
    await elapse();
    expect(container.exists(held)).toBe(false);
  });

  it("replaces an earlier build's hold", async () => {
    const held = provider((ref) => ref.keepAlive());
    container.read(held);
    container.refresh(held)();
    await elapse();
    expect(container.exists(held)).toBe(false);
  });
});

describe('onDispose', () => {
  it('runs at once when the build is already over', () => {
    const own = provider((ref) => ref);
    const ref = container.read(own);
    container.refresh(own);
    const cleanUp = vi.fn();
    ref.onDispose(cleanUp);
    expect(cleanUp).toHaveBeenCalledTimes(1);
  });

  it('may write another provider before a rebuild', () => {
    const closed = stateProvider(() => 0);
    const base = provider((ref) => {
      ref.onDispose(() => ref.set(closed, (total) => total + 1));
      return ref.watch(count);
    });
    const { seen } = record(provider((ref) => `${ref.watch(closed)} ${ref.watch(base)}`));
    container.set(count, 2);
    expect(seen).toEqual(['1 2']);
  });

  function savedDraft() {
    const saved: string[] = [];
    const build = (ref: Ref) => {
      // Bounded, so that a provider which this read revives cannot hang the test.
      ref.onDispose(() => saved.length < 5 && saved.push(ref.read(draft)));
      return '';
    };
    const draft: StateProvider<string> = stateProvider(build, { keepAlive: false });
    container.set(draft, 'text');
    return { draft, saved };
  }

  it("reads its own provider's last value before a rebuild", () => {
    const { draft, saved } = savedDraft();
    container.refresh(draft);
    expect(saved).toEqual(['text']);
  });

  it("reads its own provider's last value on disposal, without reviving it", async () => {
    const { draft, saved } = savedDraft();
    await elapse(10);
    expect([saved, container.exists(draft)]).toEqual([['text'], false]);
  });
});

describe('onCancel and onResume', () => {
  function ticker() {
    const log: string[] = [];
    const subject = provider(
      (ref) => {
        const build = ref.watch(count);
        ref.onCancel(() => log.push(`cancel ${build}`));
        ref.onResume(() => log.push(`resume ${build}`));
      },
      { keepAlive: true },
    );
    return { subject, log };
  }

  it('mark only the last listener leaving and the first returning', () => {
    const { subject, log } = ticker();
    const [first, second] = [record(subject), record(subject)];
    first.unsubscribe();
    expect(log).toEqual([]);
    second.pause();
    second.unsubscribe();
    record(subject);
    record(subject);
    expect(log).toEqual(['cancel 1', 'resume 1']);
  });

  it('are not called when a dependent rebuilds and watches again', () => {
    const { subject, log } = ticker();
    const top = provider((ref) => [ref.watch(subject)]);
    record(top);
    container.refresh(top);
    expect(log).toEqual([]);
  });

  it('do not resume a build that was never cancelled', () => {
    const { subject, log } = ticker();
    record(subject).unsubscribe();
    container.set(count, 2);
    record(subject);
    expect(log).not.toContain('resume 2');
  });

  it('do not resume a build that has been cleaned up', () => {
    const { data, loads } = remote();
    const listener = record(data);
    const log: string[] = [];
    loads[0]!.ref.onDispose(() => log.push('dispose'));
    loads[0]!.ref.onResume(() => log.push('resume'));
    listener.pause();
    container.invalidate(data);
    listener.resume();
    expect(log.at(-1)).toBe('dispose');
  });

  it('may write when a synchronous dependent stops or starts watching', () => {
    const status = stateProvider(() => 'online');
    const presence = provider((ref) => {
      ref.onCancel(() => ref.set(status, 'away'));
      ref.onResume(() => ref.set(status, 'back'));
    });
    record(provider((ref) => ref.watch(count) !== 2 && ref.watch(presence)));
    const { seen } = record(status);
    container.set(count, 2);
    container.set(count, 3);
    expect(seen).toEqual(['away', 'back']);
  });
});
