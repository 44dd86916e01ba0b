// @vitest-environment happy-dom
import { provider, stateProvider, type AsyncProvider } from 'headwaters';
import { ProviderScope, useSuspenseWatch, useWatch } from 'headwaters/react';
import * as React from 'react';
import { Suspense, type ReactNode } from 'react';
import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  Boundary,
  forgiveLoggedErrors,
  modes,
  mount,
  newContainer,
  pass,
  perform,
  remote,
  setUp,
  show,
} from './support.js';

setUp();
afterEach(forgiveLoggedErrors);

const tenant = stateProvider(() => 'none');
const failing = () => remote({ retry: false, dependencies: [tenant] });
const Value = ({ of }: { of: AsyncProvider<string> }) => <p>{useSuspenseWatch(of)}</p>;
const Used = ({ of }: { of: AsyncProvider<string> }) => <p>{React.use(useWatch(of.future))}</p>;
const retry = (view: { element: HTMLElement }) =>
  perform(() => view.element.querySelector('button')!.click());

describe.each(modes)('an error boundary, $mode', ({ Mode }) => {
  const guarded = (children: ReactNode) => (
    <Mode>
      <Boundary>
        <Suspense fallback="wait">{children}</Suspense>
      </Boundary>
    </Mode>
  );
  const places: [string, (children: ReactNode) => ReturnType<typeof show>][] = [
    ['under a scope', (children) => mount(guarded(children))],
    [
      'above a nested scope',
      (children) =>
        mount(guarded(<ProviderScope overrides={[tenant.overrideWithValue('a')]}>{children}</ProviderScope>)),
    ],
    ["above a scope's own container", (children) => show(guarded(<ProviderScope>{children}</ProviderScope>))],
    [
      'above a given container',
      (children) => show(guarded(<ProviderScope container={newContainer()}>{children}</ProviderScope>)),
    ],
  ];

  describe.each('use' in React ? [Value, Used] : [Value])('around %o', (Show) => {
    test.each(places)('%s loads afresh when it is reset at once', async (_, place) => {
      const { provider, requests, answer, refuse } = failing();
      const view = await place(<Show of={provider} />);
      for (const count of [1, 2]) {
        await refuse(new Error('down'));
        expect([view.text(), requests.length]).toEqual(['down', count]);
        await retry(view);
        expect([view.text(), requests.length]).toEqual(['wait', count + 1]);
      }
      await answer('a');
      expect([view.text(), requests.length]).toEqual(['a', 3]);
    });
  });

  test('aborts the load of a sibling that it has replaced, and starts both afresh', async () => {
    const [broken, slow] = [failing(), remote()];
    const view = await mount(
      guarded([
        <Suspense key={0}>
          <Value of={slow.provider} />
        </Suspense>,
        <Value key={1} of={broken.provider} />,
      ]),
    );
    await broken.refuse(new Error('down'));
    expect(slow.requests[0]!.signal.aborted).toBe(true);
    await retry(view);
    expect([view.text(), broken.requests.length, slow.requests.length]).toEqual(['wait', 2, 2]);
  });

  test('inside a tree that stays suspended, shows the first failure in the end', async () => {
    const [broken, slow] = [failing(), remote()];
    const view = await mount(
      guarded([
        <Boundary key={0}>
          <Value of={broken.provider} />
        </Boundary>,
        <Value key={1} of={slow.provider} />,
      ]),
    );
    await broken.refuse(new Error('down'));
    await pass(60_000);
    await slow.answer(' a');
    expect([view.text(), broken.requests.length]).toEqual(['down a', 1]);
    await retry(view);
    expect(broken.requests).toHaveLength(2);
  });

  test('builds a synchronous provider once for each reset', async () => {
    const build = vi.fn(() => JSON.parse(build.mock.calls.length < 2 ? '{' : '"a"') as string);
    const parsed = provider(build);
    const Show = () => useWatch(parsed);
    const view = await mount(guarded(<Show />));
    expect(build).toHaveBeenCalledTimes(1);
    await retry(view);
    expect([view.text(), build.mock.calls.length]).toEqual(['a', 2]);
  });

  test('loads afresh after a failure of a component that was showing', async () => {
    const { provider, requests, answer, refuse } = failing();
    const view = await mount(guarded(<Value of={provider} />));
    await answer('Ann');
    await perform(() => view.container.reset());
    await refuse(new Error('down'));
    expect(view.text()).toBe('down');
    await retry(view);
    expect([view.text(), requests.length]).toEqual(['wait', 3]);
  });
});
