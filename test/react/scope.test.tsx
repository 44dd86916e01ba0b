// @vitest-environment happy-dom
import { AsyncValue, provider, stateProvider, type Container, type ContainerOptions } from 'headwaters';
import * as bindings from 'headwaters/react';
import {
  Consumer,
  ProviderScope,
  useConsumerRef,
  useContainer,
  useListen,
  useSuspenseWatch,
  useWatch,
} from 'headwaters/react';
import * as React from 'react';
import { Suspense, useEffect } from 'react';
import { renderToString } from 'react-dom/server';
import { describe, expect, test, vi } from 'vitest';
import { survivors } from '../support/memory.js';
import { modes, mount, newContainer, pass, perform, remote, setUp, show } from './support.js';

setUp();

const count = stateProvider(() => 0);
const theme = provider(() => 'light');
const label = provider((ref) => `${ref.watch(theme)} theme`, { dependencies: [theme] });
const Label = () => <p>{useWatch(label)}</p>;

function probe() {
  const containers = new Set<Container>();
  function Probe() {
    const container = useContainer();
    useEffect(() => void containers.add(container));
    return <p>{useWatch(count)}</p>;
  }
  return { Probe, containers, last: () => [...containers].at(-1)! };
}

const expectDisposed = (container: Container) =>
  expect(() => container.read(count)).toThrow(expect.objectContaining({ code: 'disposed' }));

describe.each(modes)('ProviderScope, $mode', ({ Mode }) => {
  test("makes one container, and disposes it after its children's clean-ups", async () => {
    const { Probe, containers, last } = probe();
    const lastWords: number[] = [];
    function Leaver() {
      const container = useContainer();
      useEffect(() => () => void lastWords.push(container.read(count)), [container]);
      return null;
    }
    const tree = () => (
      <Mode>
        <ProviderScope defaults={{ retry: 1 }}>
          <Probe />
          <Leaver />
        </ProviderScope>
      </Mode>
    );
    const view = await show(tree());
    await pass(60_000);
    await view.update(tree());
    await perform(() => last().set(count, 1));
    expect([view.text(), containers.size]).toEqual(['1', 1]);
    view.unmount();
    expect(lastWords.at(-1)).toBe(1);
    expectDisposed(last());
  });

  test('disposes its container when it is removed behind a fallback', async () => {
    const { Probe, last } = probe();
    const { provider } = remote();
    const Waiter = () => useSuspenseWatch(provider);
    const tree = (waits: boolean) => (
      <Mode>
        <Suspense>
          <ProviderScope>
            <Probe />
            {waits && <Waiter />}
          </ProviderScope>
        </Suspense>
      </Mode>
    );
    const view = await show(tree(false));
    await view.update(tree(true));
    await view.update(null);
    expectDisposed(last());
  });

  test.runIf('Activity' in React)('keeps its container while an Activity hides it', async () => {
    const { Probe, last } = probe();
    const tree = (mode: 'hidden' | 'visible') => (
      <Mode>
        <React.Activity mode={mode}>
          <ProviderScope>
            <Probe />
          </ProviderScope>
        </React.Activity>
      </Mode>
    );
    const view = await show(tree('visible'));
    await view.update(tree('hidden'));
    await pass(60_000);
    last().set(count, 1);
    await view.update(tree('visible'));
    expect(view.text()).toBe('1');
    await view.update(tree('hidden'));
    await view.update(null);
    expectDisposed(last());
  });

  test.runIf('Activity' in React)('keeps a container that an Activity has not shown yet', async () => {
    const { Probe, containers } = probe();
    const tree = (mode: 'hidden' | 'visible') => (
      <Mode>
        <React.Activity mode={mode}>
          <ProviderScope>
            <Probe />
          </ProviderScope>
        </React.Activity>
      </Mode>
    );
    const view = await mount(tree('hidden'));
    await pass(60_000);
    await view.update(tree('visible'));
    expect([view.text(), containers.size]).toEqual(['0', 1]);
  });

  test('leaves a given container be, and follows a change to another', async () => {
    const [first, second] = [newContainer(), newContainer()];
    const { Probe } = probe();
    const tree = (container: Container) => (
      <Mode>
        <ProviderScope container={container}>
          <ProviderScope>
            <Probe />
          </ProviderScope>
        </ProviderScope>
      </Mode>
    );
    const view = await show(tree(first));
    await view.update(tree(second));
    await perform(() => second.set(count, 2));
    await perform(() => first.set(count, 1));
    expect(view.text()).toBe('2');
    view.unmount();
    expect([first.read(count), second.read(count)]).toEqual([1, 2]);
  });

  test('nests, and passes on a changed overrideWithValue', async () => {
    const child = <Label />;
    const tree = (name: string) => (
      <Mode>
        {child}|
        <ProviderScope overrides={[theme.overrideWithValue(name)]}>
          {child}|<ProviderScope overrides={[theme.overrideWithValue('own')]}>{child}</ProviderScope>
        </ProviderScope>
      </Mode>
    );
    const view = await mount(tree('dark'));
    expect(view.text()).toBe('light theme|dark theme|own theme');
    await view.update(tree('blue'));
    expect(view.text()).toBe('light theme|blue theme|own theme');
  });

  test("passes on a changed value of an async provider's override, with no request", async () => {
    const { provider, requests } = remote();
    const Show = () => useSuspenseWatch(provider);
    const tree = (value: AsyncValue<string>) => (
      <Mode>
        <ProviderScope overrides={[provider.overrideWithValue(value)]}>
          <Suspense fallback="wait">
            <Show />
          </Suspense>
        </ProviderScope>
      </Mode>
    );
    const view = await show(tree(AsyncValue.loading()));
    expect(view.text()).toBe('wait');
    await view.update(tree(AsyncValue.data('a')));
    expect([view.text(), requests.length]).toEqual(['a', 0]);
  });

  test('keeps state through an inline override of equal content, or an inline function', async () => {
    const tags = stateProvider((): string[] => []);
    const { Probe, last } = probe();
    const tree = () => (
      <Mode>
        <ProviderScope overrides={[tags.overrideWithValue(['a']), count.overrideWith(() => 5)]}>
          <Probe />
        </ProviderScope>
      </Mode>
    );
    const view = await show(tree());
    await perform(() => (last().set(tags, ['b']), last().set(count, 6)));
    await view.update(tree());
    expect([last().read(tags), view.text()]).toEqual([['b'], '6']);
  });

  test('makes a new container when other providers are overridden', async () => {
    const { Probe, containers } = probe();
    const tree = (isDark: boolean) => (
      <Mode>
        <ProviderScope overrides={isDark ? [theme.overrideWithValue('dark')] : []}>
          <Probe />
          <Label />
        </ProviderScope>
      </Mode>
    );
    const view = await mount(tree(false));
    await view.update(tree(true));
    expect(view.text()).toBe('0dark theme');
    expectDisposed([...containers][0]!);
  });
});

test('the latest onError and observers are called', async () => {
  const { Probe, last } = probe();
  const calls: string[] = [];
  const tree = (name: string) => (
    <ProviderScope
      onError={() => calls.push(`${name} error`)}
      observers={[({ type }) => calls.push(`${name} ${type}`)]}
    >
      <Probe />
    </ProviderScope>
  );
  await (await show(tree('a'))).update(tree('b'));
  last().listen(count, () => JSON.parse('{'));
  await perform(() => last().set(count, 1));
  expect(calls).toEqual(['a add', 'b update', 'b error']);
});

test('a failure goes to the latest onFailure, or else to that of the container above', async () => {
  const { provider, refuse } = remote({ retry: false, dependencies: [theme] });
  const [above, first, latest] = [vi.fn(), vi.fn(), vi.fn()];
  const { Probe, last } = probe();
  const Show = () => useWatch(provider).status;
  const tree = (props: ContainerOptions) => (
    <ProviderScope overrides={[theme.overrideWithValue('dark')]} {...props}>
      <Probe />
      <Show />
    </ProviderScope>
  );
  const view = await mount(tree({ onFailure: first }), newContainer({ onFailure: above }));
  await view.update(tree({ onFailure: latest }));
  await refuse(new Error('down'));
  expect([above, first, latest].map(({ mock }) => mock.calls.length)).toEqual([0, 0, 1]);
  await view.update(tree({}));
  await perform(() => last().invalidate(provider));
  await refuse(new Error('down'));
  expect([above, first, latest].map(({ mock }) => mock.calls.length)).toEqual([1, 0, 1]);
});

test('a nested scope that never commits is disposed', async () => {
  const disposed = vi.fn();
  const never = new Promise(() => {});
  function Stuck(): never {
    useWatch(theme);
    throw never;
  }
  const overrides = [theme.overrideWith((ref) => (ref.keepAlive(), ref.onDispose(disposed), 'dark'))];
  const view = await mount(
    <Suspense>
      <ProviderScope overrides={overrides}>
        <Stuck />
      </ProviderScope>
    </Suspense>,
  );
  await view.update(null);
  expect(disposed).not.toHaveBeenCalled();
  await pass(10_100);
  expect(disposed).toHaveBeenCalled();
  expect(vi.getTimerCount()).toBe(0);
});

test('a mounted component keeps none of the values that it has shown before', async () => {
  const box = stateProvider(() => ({ id: 0 }));
  const Show = () =>
    useWatch(
      box.select(
        (value) => value,
        (a, b) => a.id === b.id,
      ),
    ).id;
  const { container } = await mount(<Show />);
  const shown: WeakRef<object>[] = [];
  for (let id = 1; id <= 20; id++) {
    await perform(() => container.set(box, { id }));
    shown.push(new WeakRef(container.read(box)));
  }
  expect(await survivors(shown.slice(0, -3))).toBe(0);
});

describe('bad input', () => {
  const Run = ({ hook }: { hook: () => unknown }) => (hook(), null);
  const inScope = (hook: () => unknown) => (
    <ProviderScope>
      <Run hook={hook} />
    </ProviderScope>
  );

  test.each([
    ['useWatch', <Run hook={() => useWatch(count)} />],
    ['useSuspenseWatch', <Run hook={() => useSuspenseWatch(remote().provider)} />],
    ['useListen', <Run hook={() => useListen(count, () => {})} />],
    ['useConsumerRef', <Run hook={useConsumerRef} />],
    ['useContainer', <Run hook={useContainer} />],
    ['Consumer', <Consumer>{() => null}</Consumer>],
  ])('%s outside a scope says so', (name, tree) => {
    const message = `${name} was used outside any ProviderScope. Put <ProviderScope> around the app.`;
    expect(() => renderToString(tree)).toThrow(expect.objectContaining({ code: 'missing-scope', message }));
  });

  test.each([
    ['call a family', inScope(() => useWatch((() => count) as any))],
    ['an async provider', inScope(() => useSuspenseWatch(count as any))],
    ['give a selection to useWatch', inScope(() => useSuspenseWatch(remote().provider.future as any))],
    ['A listener', inScope(() => useListen(count, undefined as any))],
    ["A Consumer's child", <Consumer>{'text' as any}</Consumer>],
    ['the result of createContainer', <ProviderScope container={{} as any} />],
    ['overrideWith', <ProviderScope overrides={[count as any]} />],
  ])('is refused with "%s"', (words, tree) => {
    const expected = { code: 'invalid-argument', message: expect.stringContaining(words) };
    expect(() => renderToString(tree)).toThrow(expect.objectContaining(expected));
  });

  test('overrides beside a given container are refused', () => {
    const tree = <ProviderScope container={newContainer()} overrides={[count.overrideWithValue(1)]} />;
    expect(() => renderToString(tree)).toThrow('passed to createContainer instead');
  });
});

test('the entry exports its components and hooks, and nothing else', () => {
  expect(Object.keys(bindings).sort().join(' ')).toBe(
    'Consumer Pause ProviderScope useConsumerRef useContainer useListen useSuspenseWatch useWatch',
  );
});
