// @vitest-environment happy-dom
import { family, stateProvider } from 'headwaters';
import { useListen } from 'headwaters/react';
import { describe, expect, test, vi } from 'vitest';
import { modes, mount, newContainer, perform, setUp } from './support.js';

setUp();

const count = family((id: number) => stateProvider(() => id));

describe.each(modes)('useListen, $mode', ({ Mode }) => {
  test('calls the latest listener once for each change, until it unmounts', async () => {
    const heard: unknown[] = [];
    function Ear({ name }: { name: string }) {
      useListen(count(0), (next, previous) => heard.push([name, next, previous]));
      return null;
    }
    const { container, update } = await mount(
      <Mode>
        <Ear name="a" />
      </Mode>,
    );
    container.set(count(0), 1);
    await update(
      <Mode>
        <Ear name="b" />
      </Mode>,
    );
    container.set(count(0), 2);
    await update(null);
    container.set(count(0), 3);
    expect(heard).toEqual([
      ['a', 1, 0],
      ['b', 2, 1],
    ]);
  });

  test('fires immediately once for each provider', async () => {
    const listener = vi.fn();
    function Ear({ id }: { id: number }) {
      useListen(
        count(id).select((value) => [value]),
        listener,
        { fireImmediately: true },
      );
      return null;
    }
    const { update } = await mount(
      <Mode>
        <Ear id={1} />
      </Mode>,
    );
    await update(
      <Mode>
        <Ear id={1} />
      </Mode>,
    );
    await update(
      <Mode>
        <Ear id={2} />
      </Mode>,
    );
    expect(listener.mock.calls).toEqual([
      [[1], undefined],
      [[2], undefined],
    ]);
  });

  test('uses the latest selector, whose coming is no change', async () => {
    const listener = vi.fn();
    function Ear({ by }: { by: number }) {
      useListen(
        count(1).select((value) => value * by),
        listener,
      );
      return null;
    }
    const { container, update } = await mount(
      <Mode>
        <Ear by={2} />
      </Mode>,
    );
    await update(
      <Mode>
        <Ear by={10} />
      </Mode>,
    );
    container.set(count(1), 3);
    expect(listener.mock.calls).toEqual([[30, 10]]);
  });
});

test("a selector's error goes to onError, or else to the container's, and nothing renders", async () => {
  const [own, shared, error] = [vi.fn(), vi.fn(), new Error('bad')];
  const fragile = count(0).select((value) => {
    if (value) throw error;
  });
  let renders = 0;
  function Ear() {
    renders++;
    useListen(fragile, () => {}, { onError: own });
    useListen(fragile, () => {});
    return null;
  }
  const { container } = await mount(<Ear />, newContainer({ onError: shared }));
  await perform(() => container.set(count(0), 1));
  expect([own.mock.calls, shared.mock.calls, renders]).toEqual([[[error]], [[error]], 1]);
});
