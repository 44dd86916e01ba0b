import { asyncProvider, stateProvider, type Ref } from 'headwaters';
import { describe, expect, it, vi } from 'vitest';
import { MINUTE, boom, container, elapse, outcomeOf, record, remote } from './support.js';

const id = stateProvider(() => 1);

describe('a future', () => {
  it('is one promise for the load and its result', async () => {
    const { data, answer } = remote();
    const future = container.read(data.future);
    await answer('a');
    expect(container.read(data.future)).toBe(future);
    expect(await future).toBe('a');
  });

  it("rejects with the load's own error, and need not be handled", async () => {
    const { data, refuse } = remote({ retry: false });
    record(data.future);
    await refuse();
    expect(await outcomeOf(container.read(data.future))).toBe(boom);
  });

  it('settles with the newest build, though nobody listens', async () => {
    const { data, loads, answer } = remote({}, (ref) => ref.watch(id));
    const future = container.read(data.future);
    container.set(id, 2);
    container.invalidate(data);
    await elapse();
    loads[0]!.resolve('first');
    loads[1]!.reject(boom);
    expect(await outcomeOf(future)).toBe('pending');
    await answer('third');
    expect(await future).toBe('third');
  });

  it('waits for a refresh', async () => {
    const { data, answer } = remote();
    record(data);
    await answer('a');
    const future = container.refresh(data.future);
    expect(await outcomeOf(future)).toBe('pending');
    await answer('b');
    expect(await future).toBe('b');
  });

  it('holds its provider until it settles', async () => {
    const { data, answer } = remote({ keepAlive: false });
    const future = container.read(data.future);
    await elapse(10 * MINUTE);
    await answer('a');
    await elapse(1);
    expect([await future, container.exists(data)]).toEqual(['a', false]);
  });

  it('settles although the only listener is paused', async () => {
    const { data, answer } = remote({}, (ref) => ref.watch(id));
    record(data).pause();
    const future = container.read(data.future);
    container.set(id, 2);
    await answer('b');
    expect(await outcomeOf(future)).toBe('b');
  });

  it('rebuilds who watches it once for each load, through a diamond', async () => {
    const { data, answer } = remote({}, (ref) => ref.watch(id));
    const [left, right] = ['<', '>'].map((mark) =>
      asyncProvider(async (ref) => mark + (await ref.watch(data.future))),
    );
    const build = vi.fn(
      async (ref: Ref) => (await ref.watch(left!.future)) + (await ref.watch(right!.future)),
    );
    const { seen } = record(asyncProvider(build).select((state) => state.value));
    await answer('a');
    container.set(id, 2);
    await answer('b');
    expect([seen, build.mock.calls.length]).toEqual([['<a>a', '<b>b'], 2]);
  });
});

describe('selectAsync', () => {
  async function watchLength() {
    const server = remote({ retry: false }, (ref) => ref.watch(id));
    const build = vi.fn((ref: Ref) => ref.watch(server.data.selectAsync((text) => text.length)));
    const listener = record(asyncProvider(build));
    await server.answer('aa');
    return { ...server, build, listener };
  }

  it('rebuilds nobody when a reload gives an equal part', async () => {
    const { answer, build, listener } = await watchLength();
    container.set(id, 2);
    await answer('bb');
    expect([build.mock.calls.length, listener.seen.map((state) => state.value)]).toEqual([1, [2]]);
  });

  it('rebuilds once when the part changes', async () => {
    const { answer, build, listener } = await watchLength();
    container.set(id, 2);
    await answer('bbb');
    expect([build.mock.calls.length, listener.read().value]).toEqual([2, 3]);
  });

  it('passes on an error, and then the same part again', async () => {
    const { answer, refuse, listener } = await watchLength();
    container.set(id, 2);
    await refuse();
    expect(listener.read()).toMatchObject({ status: 'error', error: boom });
    container.set(id, 3);
    await answer('cc');
    expect(listener.read()).toMatchObject({ status: 'data', value: 2 });
  });

  it("rejects with the selector's error", async () => {
    const selected = asyncProvider(async () => 1).selectAsync(() => {
      throw boom;
    });
    expect(await outcomeOf(container.read(selected))).toBe(boom);
  });

  it('holds its provider while a read is pending', async () => {
    const { data, answer } = remote();
    const length = container.read(data.selectAsync((text) => text.length));
    await elapse(MINUTE);
    await answer('abc');
    expect(await outcomeOf(length)).toBe(3);
  });

  it.each(['inside', 'outside'])(
    'made %s the build never pairs an old part with a new input',
    async (place) => {
      const { data, answer } = remote({}, (ref) => ref.watch(id));
      const shared = data.selectAsync(String);
      const caption = asyncProvider(async (ref) => {
        const name = place === 'inside' ? data.selectAsync(String) : shared;
        return `${ref.watch(id)} ${await ref.watch(name)}`;
      });
      const { seen } = record(caption.select((state) => state.value));
      await answer('one');
      container.set(id, 2);
      await elapse();
      await answer('two');
      expect(seen).toEqual(['1 one', '2 two']);
    },
  );
});
