import { activity, asyncProvider, provider, settled, stateProvider, streamProvider } from 'headwaters';
import { outbox } from 'headwaters/offline';
import { NEVER } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { container, elapse, open, record, remote } from './support.js';

const loads = activity.select((now) => now.loads);

describe('activity', () => {
  it('counts each load from its start to its end', async () => {
    const [a, b] = [remote(), remote({ retry: false })];
    const { seen } = record(loads);
    record(a.data);
    record(b.data);
    await a.answer('a');
    await b.refuse();
    expect(seen).toEqual([1, 2, 1, 0]);
  });

  it('counts what began before anyone looked, with no listener of its own', async () => {
    const { data, answer } = remote();
    record(data);
    expect(container.read(activity)).toEqual({ loads: 1, runs: [] });
    await answer('a');
    expect(container.read(activity)).toEqual({ loads: 0, runs: [] });
  });

  it('does not flicker through a retry, or a load that supersedes another', async () => {
    const page = stateProvider(() => 1);
    const { data, answer, refuse } = remote({}, (ref) => ref.watch(page));
    const { seen } = record(loads);
    record(data);
    await refuse();
    await elapse(200);
    container.set(page, 2);
    container.invalidate(data);
    await elapse();
    await answer('a');
    expect(seen).toEqual([1, 0]);
  });

  it('stops counting a load that is dropped, paused in its retries, or overtaken by set', async () => {
    const [dropped, paused, overtaken] = [remote(), remote(), remote()];
    const [first, second] = [record(dropped.data), record(paused.data), record(overtaken.data)];
    first!.unsubscribe();
    second!.pause();
    await paused.refuse();
    container.set(overtaken.data, 'set');
    await elapse(200);
    expect(container.read(loads)).toBe(0);
    second!.resume();
    expect(container.read(loads)).toBe(1);
  });

  it.each(['invalidated', 'retried'])(
    'stops counting the loads that wait for a paused one which is %s',
    async (how) => {
      const { data, answer, refuse } = remote();
      const handedOn = provider((ref) => ref.watch(data.future));
      const second = asyncProvider(async (ref) => `${await ref.watch(handedOn)}b`);
      const screen = record(asyncProvider(async (ref) => `${await ref.watch(second.future)}c`));
      screen.pause();
      if (how === 'invalidated') container.invalidate(data);
      else await refuse();
      await elapse(200);
      expect(container.read(loads)).toBe(0);
      screen.resume();
      expect(container.read(loads)).toBe(3);
      await answer('a');
      expect([screen.read().value, container.read(loads)]).toEqual(['abc', 0]);
    },
  );

  it('hears once of work that starts and ends outside any batch', async () => {
    const { seen } = record(loads);
    outbox(container, { storage: { getItem: () => null, setItem() {}, removeItem() {} }, mutations: [] });
    await settled(container);
    expect(seen).toEqual([1, 0]);
  });

  it('counts neither a stream nor a build that answers at once', () => {
    const { seen } = record(activity);
    record(streamProvider(() => NEVER));
    record(asyncProvider(() => 1));
    expect(seen).toEqual([]);
  });

  it('is right for a provider that reads it and then starts a load', async () => {
    const { data, answer } = remote();
    const { read } = record(provider((ref) => `${ref.watch(loads)} ${ref.watch(data).status}`));
    expect(read()).toBe('1 loading');
    await answer('a');
    expect(read()).toBe('0 data');
  });

  it('goes on through a reset, sees children, and sees no other container', async () => {
    const { data, answer, build } = remote();
    const { read } = record(loads);
    record(data);
    container.reset();
    expect(read()).toBe(1);
    await answer('a');
    const child = container.child({ overrides: [data.overrideWith(build)] });
    record(data, child);
    record(data, open());
    expect(read()).toBe(1);
    child.dispose();
    expect(read()).toBe(0);
  });
});
