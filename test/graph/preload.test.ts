import { family, preload, stateProvider } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { MINUTE, boom, coded, container, elapse, outcomeOf, record, remote, thrownBy } from './support.js';

describe('preload', () => {
  it('shares a load in flight, and keeps the result for the screen', async () => {
    const { data, loads, answer } = remote();
    const promises = [preload(container, data), preload(container, data)];
    await elapse(MINUTE);
    await answer('a');
    await elapse(MINUTE);
    expect([await Promise.all(promises), record(data).read().value, loads.length]).toEqual([
      ['a', 'a'],
      'a',
      1,
    ]);
  });

  it('gives a fresh value as it is, and a stale one only after a load', async () => {
    const { data, loads, answer } = remote({ staleTime: 1000 });
    void preload(container, data);
    await answer('a');
    await elapse(999);
    expect([await preload(container, data), loads.length]).toEqual(['a', 1]);
    await elapse(1);
    const promise = preload(container, data);
    expect(await outcomeOf(promise)).toBe('pending');
    await answer('b');
    expect(await promise).toBe('b');
  });

  it('gives its screen a result that has gone stale, while that refreshes', async () => {
    const { data, answer } = remote({ staleTime: 1000 });
    void preload(container, data);
    await answer('a');
    await elapse(1000);
    expect(record(data).read()).toMatchObject({ value: 'a', isRefreshing: true });
  });

  it('loads what was invalidated, or has failed', async () => {
    const { data, answer, refuse } = remote({ retry: false });
    record(data);
    await refuse();
    const first = preload(container, data);
    await answer('a');
    container.invalidate(data);
    const second = preload(container, data);
    await answer('b');
    expect([await first, await second]).toEqual(['a', 'b']);
  });

  it.each([false, 0])(
    'keeps a result whose keepAlive is %s until its screen has been, or for a while',
    async (keepAlive) => {
      const [seen, unseen] = [remote({ keepAlive }), remote({ keepAlive })];
      for (const { data, answer } of [seen, unseen]) {
        void preload(container, data);
        await answer('a');
      }
      await elapse(5000);
      record(seen.data).unsubscribe();
      await elapse(20);
      expect([seen.loads.length, container.exists(seen.data), container.exists(unseen.data)]).toEqual([
        1,
        false,
        true,
      ]);
      await elapse(MINUTE);
      expect(container.exists(unseen.data)).toBe(false);
    },
  );

  it('rejects for whoever awaits it, and is otherwise no unhandled rejection', async () => {
    const [ignored, awaited, dropped] = [remote({ retry: false }), remote({ retry: false }), remote()];
    void preload(container, ignored.data);
    const promise = preload(container, awaited.data);
    await ignored.refuse();
    await awaited.refuse();
    expect(await outcomeOf(promise)).toBe(boom);
    void preload(container, dropped.data);
    container.dispose();
    expect(await outcomeOf(preload(container, dropped.data))).toEqual(coded('disposed'));
  });

  it('refuses what does not load', () => {
    for (const wrong of [
      stateProvider(() => 1),
      family(() => remote().data),
      remote().data.future,
      undefined,
    ])
      expect(thrownBy(() => preload(container, wrong as never))).toEqual(
        coded('invalid-argument', /async provider/),
      );
  });
});
