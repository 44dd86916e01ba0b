import { asyncProvider, provider, stateProvider, type Ref } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import {
  coded,
  container,
  elapse,
  notifierOf,
  outcomeOf,
  record,
  remote,
  summary,
  thrownBy,
} from './support.js';

const user = stateProvider<string | null>(() => null);
const theme = stateProvider(() => 'light');

describe('reset', () => {
  it('forgets every state, whatever keeps it, and tells listeners once', () => {
    const held = provider((ref) => ref.keepAlive(), { keepAlive: true });
    container.read(held);
    container.batch(() => [container.set(user, 'ada'), container.set(theme, 'dark')]);
    const { seen } = record(provider((ref) => `${ref.watch(user)} ${ref.watch(theme)}`));
    container.reset();
    expect([seen, container.exists(held)]).toEqual([['null light'], false]);
  });

  it('aborts a load, and keeps no old value', async () => {
    const { data, loads, answer } = remote();
    const { seen } = record(data.select(summary));
    await answer('secret');
    container.refresh(data);
    container.reset();
    loads[1]!.resolve('late secret');
    await answer('public');
    expect([seen.slice(2), loads[1]!.ref.signal.aborted]).toEqual([['loading', 'data public'], true]);
  });

  it('gives no old value through a future or selectAsync', async () => {
    const { data, answer } = remote();
    const listeners = [record(data.future), record(data.selectAsync(String))];
    await answer('secret');
    container.reset();
    const futures = listeners.map((listener) => listener.read());
    await answer('public');
    expect(await Promise.all(futures)).toEqual(['public', 'public']);
  });

  it('settles a pending future with the new load if listened to, and else rejects it', async () => {
    const [listened, unheard] = [remote(), remote()];
    record(listened.data);
    const futures = [listened, unheard].map(({ data }) => container.read(data.future));
    container.reset();
    await listened.answer('new');
    expect(await Promise.all(futures.map(outcomeOf))).toEqual(['new', coded('disposed')]);
  });

  it('rebuilds a paused provider only on resume, with no old value', async () => {
    const { data, loads, answer } = remote();
    const listener = record(data.select(summary));
    await answer('secret');
    listener.pause();
    container.reset();
    await elapse(1000);
    expect(loads).toHaveLength(1);
    listener.resume();
    expect(listener.seen.at(-1)).toBe('loading');
  });

  it('makes no request for what was only watched before it', async () => {
    const { data, loads } = remote();
    container.set(user, 'ada');
    record(asyncProvider(async (ref) => ref.watch(user) && ref.watch(data.future)));
    container.reset();
    await elapse();
    expect(loads).toHaveLength(1);
  });

  it('leaves no state for what was only watched before it', async () => {
    container.set(user, 'ada');
    record(provider((ref) => ref.watch(user) && ref.watch(theme)));
    container.reset();
    await elapse();
    expect(container.exists(theme)).toBe(false);
  });

  it('replaces a notifier, and the old one writes nothing', () => {
    const counter = notifierOf(() => 1);
    const instances = record(counter.notifier);
    const old = instances.read();
    container.reset();
    old.state = 5;
    expect([instances.seen.length, instances.read() === old, container.read(counter)]).toEqual([1, false, 1]);
  });

  it('lets onDispose read the old state, and drops what it writes', () => {
    const farewells: unknown[] = [];
    container.set(user, 'ada');
    record(user);
    record(
      provider((ref) =>
        ref.onDispose(() => {
          farewells.push(ref.read(user));
          ref.set(theme, 'dark');
        }),
      ),
    );
    container.reset();
    expect([farewells, container.read(theme)]).toEqual([['ada'], 'light']);
  });

  it('cancels a retry', async () => {
    const { data, loads, refuse } = remote();
    const listener = record(data);
    await refuse();
    container.reset();
    await elapse(5000);
    expect([summary(listener.read()), loads.length]).toEqual(['loading', 2]);
  });

  it('may be called by a listener, and every listener ends on the new state', () => {
    const before = record(theme);
    container.listen(user, (name) => name === 'expired' && container.reset());
    const after = record(provider((ref) => ref.watch(user)));
    container.set(theme, 'dark');
    container.set(user, 'ada');
    container.set(user, 'expired');
    expect([before.seen.at(-1), after.seen.at(-1)]).toEqual(['light', null]);
  });

  it('and a write in one batch build once, with the written value', () => {
    const build = vi.fn((ref: Ref) => ref.watch(user));
    const { seen } = record(provider(build));
    container.batch(() => [container.reset(), container.set(user, 'bob')]);
    expect([seen, build.mock.calls.length]).toEqual([['bob'], 2]);
  });

  it("reaches a child's state, while a child's reset spares the parent's", () => {
    const child = container.child({ overrides: [theme.overrideWithValue('blue')] });
    const { seen } = record(
      provider((ref) => `${ref.watch(user)} ${ref.watch(theme)}`, { dependencies: [theme] }),
      child,
    );
    for (const target of [child, container]) {
      child.batch(() => [child.set(user, 'ada'), child.set(theme, 'red')]);
      target.reset();
    }
    expect(seen).toEqual(['ada red', 'ada blue', 'ada red', 'null blue']);
  });
});

describe('dispose', () => {
  it('leaves no timer of any kind, and rejects a pending future', async () => {
    const [polled, retried, cached] = [remote({ refetchInterval: 1000 }), remote(), remote()];
    record(polled.data);
    const [future] = [retried, cached].map(({ data }) => container.read(data.future));
    await Promise.all([polled.answer('a'), retried.refuse(), cached.answer('a')]);
    await elapse(1);
    container.read(provider(() => 1));
    container.dispose();
    expect([vi.getTimerCount(), await outcomeOf(future!)]).toEqual([0, coded('disposed')]);
  });

  it('leaves no timer of a build that starts one in onCancel and clears it in onDispose', () => {
    record(
      provider((ref) => {
        let timer: ReturnType<typeof setTimeout>;
        const release = ref.keepAlive();
        ref.onCancel(() => (timer = setTimeout(release, 30_000)));
        ref.onDispose(() => clearTimeout(timer));
      }),
    );
    container.dispose();
    expect(vi.getTimerCount()).toBe(0);
  });

  it('closes the container and its children, and may be repeated', () => {
    const child = container.child();
    container.dispose();
    container.dispose();
    container.reset();
    for (const use of [
      () => container.read(user),
      () => child.read(user),
      () => record(user),
      () => container.child(),
    ]) {
      expect(thrownBy(use)).toEqual(coded('disposed'));
    }
  });

  it('leaves a ref able to read, with nothing left behind', () => {
    const ref = container.read(provider((own) => own));
    container.dispose();
    expect([ref.read(theme), container.exists(theme), vi.getTimerCount()]).toEqual(['light', false, 0]);
  });

  it('by a listener silences the rest', () => {
    container.listen(theme, () => container.dispose());
    const listeners = [record(theme), record(provider((ref) => ref.watch(theme)))];
    container.set(theme, 'dark');
    expect([listeners.flatMap(({ seen }) => seen), vi.getTimerCount()]).toEqual([[], 0]);
  });

  it('of a child lets go of what it used in the parent', async () => {
    const shared = provider((ref) => ref.watch(theme));
    const child = container.child();
    const [ended, going] = [record(shared, child), record(theme)];
    child.dispose();
    container.set(theme, 'dark');
    await elapse();
    expect([ended.seen, going.seen, container.exists(shared)]).toEqual([[], ['dark'], false]);
  });
});
