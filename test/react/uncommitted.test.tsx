// @vitest-environment happy-dom
// Renders that have not committed: slow, suspended or dropped.
import { act } from '@testing-library/react';
import { asyncProvider, createContainer, family, stateProvider, type AsyncProvider } from 'headwaters';
import { ProviderScope, useSuspenseWatch, useWatch } from 'headwaters/react';
import * as React from 'react';
import { Suspense, lazy, startTransition, useState, type ReactNode } from 'react';
import { describe, expect, test, vi } from 'vitest';
import { deferred } from '../support/deferred.js';
import { modes, mount, newContainer, pass, perform, remote, setUp, show } from './support.js';

setUp();

const isReact18 = React.version.startsWith('18.');
const tenant = stateProvider(() => 'none');
const brief = { keepAlive: false, staleTime: 0, dependencies: [tenant] };
const Value = ({ of }: { of: AsyncProvider<string> }) => <p>{useSuspenseWatch(of)}</p>;
const Plain = ({ of }: { of: AsyncProvider<string> }) => <p>{useWatch(of).value}</p>;
const Tenant = ({ children }: { children: ReactNode }) => (
  <ProviderScope overrides={[tenant.overrideWithValue('a')]}>{children}</ProviderScope>
);

function chunk() {
  const module = deferred<{ default: () => ReactNode }>();
  return {
    Lazy: lazy(() => module.promise),
    arrive: () => perform(() => module.resolve({ default: () => '!' })),
  };
}

/** Lets React answer between the timers, as it does outside a test. */
async function passMinutes(minutes: number) {
  for (let step = 0; step < minutes * 6; step++) await pass(10_000);
}

/** A part of the page that can go with no render of anything above it. */
function removable() {
  let setShown!: (isShown: boolean) => void;
  function Removable({ children }: { children: ReactNode }) {
    const [isShown, set] = useState(true);
    setShown = set;
    return isShown && children;
  }
  return { Removable, remove: () => perform(() => setShown(false)) };
}

describe.each(modes)('$mode', ({ Mode }) => {
  const waiting = (children: ReactNode) => (
    <Mode>
      <Suspense fallback="wait">{children}</Suspense>
    </Mode>
  );
  const places: [string, (children: ReactNode) => ReturnType<typeof show>][] = [
    ['under a scope', (children) => mount(waiting(children))],
    ['above a nested scope', (children) => mount(waiting(<Tenant>{children}</Tenant>))],
    ["above a scope's own container", (children) => show(waiting(<ProviderScope>{children}</ProviderScope>))],
    [
      'above a given container',
      (children) => show(waiting(<ProviderScope container={newContainer()}>{children}</ProviderScope>)),
    ],
  ];

  test.each(places)(
    'running all timers shows the data after one request, in a boundary %s',
    async (_, place) => {
      const answer = deferred<string>();
      const build = vi.fn(() => answer.promise);
      const view = await place(<Value of={asyncProvider(build, brief)} />);
      setTimeout(() => answer.resolve('a'), 100);
      await act(() => vi.runAllTimersAsync());
      expect([view.text(), build.mock.calls.length]).toEqual(['a', 1]);
    },
  );

  test.each(places)('a load of ten minutes is made once, in a boundary %s', async (_, place) => {
    const [quick, slow] = [remote(brief), remote(brief)];
    const view = await place([<Plain key={0} of={quick.provider} />, <Value key={1} of={slow.provider} />]);
    await quick.answer('a');
    await passMinutes(10);
    await slow.answer('b');
    expect([view.text(), quick.requests.length, slow.requests.length]).toEqual(['ab', 1, 1]);
  });

  test('what is loaded beside a slow lazy component is loaded once', async () => {
    const { provider, requests, answer } = remote(brief);
    const { Lazy, arrive } = chunk();
    const view = await mount(waiting([<Value key={0} of={provider} />, <Lazy key={1} />]));
    await answer('a');
    await passMinutes(isReact18 ? 4 : 20);
    await arrive();
    expect([view.text(), requests.length]).toEqual(['a!', 1]);
  });

  test('what is loaded behind a slow lazy component is loaded once', async () => {
    const { provider, requests, answer } = remote(brief);
    const { Lazy, arrive } = chunk();
    const view = await mount(waiting([<Lazy key={0} />, <Value key={1} of={provider} />]));
    await answer('a');
    await passMinutes(isReact18 ? 4 : 20);
    await arrive();
    expect([view.text(), requests.length]).toEqual(['!a', 1]);
  });

  test.each([2, 3, 5])('%i boundaries that wait for long are rendered ever more rarely', async (count) => {
    const loads = Array.from({ length: count }, () => [remote(brief), remote(brief)]);
    let renders = 0;
    function Counted({ of }: { of: AsyncProvider<string> }) {
      if (++renders > 2000) throw new Error('React is in a loop.');
      return <Value of={of} />;
    }
    const boundaries = loads.map((pair, key) => (
      <Suspense key={key}>
        {pair.map(({ provider }, index) => (
          <Counted key={index} of={provider} />
        ))}
      </Suspense>
    ));
    await mount(<Mode>{boundaries}</Mode>);
    await passMinutes(22);
    const before = renders;
    await passMinutes(15);
    expect(renders).toBe(before);
    expect(loads.flat().filter(({ requests }) => requests.length !== 1)).toEqual([]);
  });

  test('a transition that waits for a lazy component keeps what it has loaded', async () => {
    const { provider, requests, answer } = remote(brief);
    const { Lazy, arrive } = chunk();
    let navigate!: () => void;
    function Router() {
      const [page, setPage] = useState<ReactNode>('old');
      navigate = () => startTransition(() => setPage([<Plain key={0} of={provider} />, <Lazy key={1} />]));
      return page;
    }
    const view = await mount(waiting(<Router />));
    await perform(navigate);
    await answer('a');
    await passMinutes(10);
    expect(view.text()).toBe('old');
    await arrive();
    expect([view.text(), requests.length]).toEqual(['a!', 1]);
  });

  test('a waterfall does not refresh the provider that its steps share', async () => {
    const source = remote({ staleTime: 0 });
    const step = family((mark: string) =>
      asyncProvider(async (ref) => (await ref.watch(source.provider.future)) + mark),
    );
    const Steps = () => <p>{useSuspenseWatch(step('1')) + useSuspenseWatch(step('2'))}</p>;
    const view = await mount(waiting(<Steps />));
    await source.answer('a');
    expect([view.text(), source.requests.length]).toEqual(['a1a2', 1]);
  });

  test('a suspended tree keeps a provider that another component shows and then leaves', async () => {
    const [shared, slow] = [remote(brief), remote(brief)];
    const { Removable, remove } = removable();
    const view = await mount(
      <>
        <Removable>
          <Plain of={shared.provider} />
        </Removable>
        {waiting([<Plain key={0} of={shared.provider} />, <Value key={1} of={slow.provider} />])}
      </>,
    );
    await shared.answer('a');
    await remove();
    await pass();
    await slow.answer('b');
    expect([view.text(), shared.requests.length]).toEqual(['ab', 1]);
  });

  test('a nested scope whose children have inline handlers makes one request', async () => {
    const { provider, requests, answer } = remote(brief);
    const Page = () => (
      <Tenant>
        <div onClick={() => {}}>
          <Value of={provider} />
        </div>
      </Tenant>
    );
    const view = await mount(waiting(<Page />));
    await answer('a');
    expect([view.text(), requests.length]).toEqual(['a', 1]);
  });

  test('a container that is lost with the state above it causes no loop', async () => {
    const build = vi.fn(async () => (build.mock.calls.length < 20 ? 'a' : new Promise<never>(() => {})));
    const name = asyncProvider(build);
    function App() {
      const [container] = useState(() => createContainer());
      return (
        <ProviderScope container={container}>
          <Value of={name} />
        </ProviderScope>
      );
    }
    const view = await show(waiting(<App />));
    await pass();
    expect(view.text()).toBe('a');
    expect(build.mock.calls.length).toBeLessThanOrEqual(3);
  });

  test.each([
    ['has ended', true],
    ['never ends', false],
  ])('a suspended tree that is dropped lets go of a load that %s', async (_, isAnswered) => {
    const { provider, requests, answer } = remote(brief);
    const { Removable, remove } = removable();
    const { container } = await mount(<Removable>{waiting(<Value of={provider} />)}</Removable>);
    await remove();
    if (isAnswered) await answer('a');
    await pass(10_000);
    expect([container.exists(provider), requests[0]!.signal.aborted, vi.getTimerCount()]).toEqual([
      false,
      true,
      0,
    ]);
  });

  test('a tree that is dropped while it waits for a lazy component lets go', async () => {
    const { provider } = remote(brief);
    const { Lazy } = chunk();
    const { Removable, remove } = removable();
    const { container } = await mount(
      <Removable>{waiting([<Plain key={0} of={provider} />, <Lazy key={1} />])}</Removable>,
    );
    await remove();
    await (isReact18 ? passMinutes(6) : pass(10_000));
    expect([container.exists(provider), vi.getTimerCount()]).toEqual([false, 0]);
  });

  test('a root that unmounts while it is suspended aborts its request', async () => {
    const { provider, requests } = remote();
    const view = await mount(waiting(<Value of={provider} />));
    await perform(view.unmount);
    await pass();
    expect([requests[0]!.signal.aborted, vi.getTimerCount()]).toEqual([true, 0]);
  });

  test('two roots on one container each keep what they wait for', async () => {
    const [first, second] = [remote(brief), remote(brief)];
    const one = await mount(waiting(<Value of={first.provider} />));
    const other = await mount(waiting(<Value of={second.provider} />), one.container);
    await passMinutes(1);
    await first.answer('a');
    expect(one.text()).toBe('a');
    await perform(one.unmount);
    await passMinutes(1);
    await second.answer('b');
    expect([other.text(), first.requests.length, second.requests.length]).toEqual(['b', 1, 1]);
  });
});
