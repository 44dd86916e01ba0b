// @vitest-environment happy-dom
import { stateProvider } from 'headwaters';
import { Pause, useListen, useWatch } from 'headwaters/react';
import { describe, expect, test, vi } from 'vitest';
import { modes, mount, pass, perform, remote, setUp } from './support.js';

setUp();

const count = stateProvider(() => 0, { keepAlive: false });
const Count = () => <p>{useWatch(count)}</p>;

describe.each(modes)('Pause, $mode', ({ Mode }) => {
  test('keeps the provider, hears nothing, and gives the latest value once on resume', async () => {
    const listener = vi.fn();
    function Ear() {
      useListen(
        count.select((value) => value),
        listener,
      );
      return <Count />;
    }
    const tree = (when: boolean) => (
      <Mode>
        <Pause when={when}>
          <Ear />
        </Pause>
      </Mode>
    );
    const { container, text, update } = await mount(tree(false));
    await update(tree(true));
    for (const value of [1, 2]) await perform(() => container.set(count, value));
    await pass(60_000);
    expect([text(), listener.mock.calls]).toEqual(['0', []]);
    await update(tree(false));
    expect([text(), listener.mock.calls]).toEqual(['2', [[2, 0]]]);
  });

  test('neither polls nor rebuilds, even if the components render', async () => {
    const { provider, requests, answer } = remote({ refetchInterval: 100 });
    const Show = () => <p>{useWatch(provider).value}</p>;
    const tree = (when: boolean) => (
      <Mode>
        <Pause when={when}>
          <Show />
        </Pause>
      </Mode>
    );
    const { container, text, update } = await mount(tree(false));
    await answer('a');
    await update(tree(true));
    await perform(() => container.invalidate(provider));
    await update(tree(true));
    await pass(1000);
    expect([text(), requests.length]).toEqual(['a', 1]);
    await update(tree(false));
    await answer('b');
    expect([text(), requests.length]).toEqual(['b', 2]);
  });

  test('holds while any Pause above does, from the mount on', async () => {
    const child = <Count />;
    const tree = (outer: boolean, inner: boolean) => (
      <Mode>
        <Pause when={outer}>
          <Pause when={inner}>{child}</Pause>
        </Pause>
      </Mode>
    );
    const { container, text, update } = await mount(tree(true, true));
    await perform(() => container.set(count, 1));
    await update(tree(true, false));
    expect(text()).toBe('0');
    await update(tree(false, false));
    expect(text()).toBe('1');
  });

  test('loads again on resume after a reset', async () => {
    const { provider, requests, answer } = remote();
    const Show = () => <p>{useWatch(provider).value ?? 'loading'}</p>;
    const child = <Show />;
    const tree = (when: boolean) => (
      <Mode>
        <Pause when={when}>{child}</Pause>
      </Mode>
    );
    const { container, text, update } = await mount(tree(false));
    await answer('Ann');
    await update(tree(true));
    await perform(() => container.reset());
    await update(tree(false));
    expect([text(), requests.length]).toEqual(['loading', 2]);
  });
});

test('a toggle renders no component whose value is the same', async () => {
  let renders = 0;
  const Show = () => (renders++, useWatch(count));
  const child = <Show />;
  const { update } = await mount(<Pause when={false}>{child}</Pause>);
  for (const when of [true, false]) await update(<Pause when={when}>{child}</Pause>);
  expect(renders).toBe(1);
});
