// @vitest-environment happy-dom
import { asyncProvider, group, mutation, stateProvider, type AsyncProvider } from 'headwaters';
import { ProviderScope, useListen, useSuspenseWatch, useWatch } from 'headwaters/react';
import * as React from 'react';
import { Suspense, type ReactNode } from 'react';
import { describe, expect, test, vi } from 'vitest';
import { deferred } from '../support/deferred.js';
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

const Value = ({ of }: { of: AsyncProvider<string> }) => <p>{useSuspenseWatch(of)}</p>;

describe.each(modes)('useSuspenseWatch, $mode', ({ Mode }) => {
  const waiting = (children: ReactNode) => (
    <Mode>
      <Suspense fallback="wait">{children}</Suspense>
    </Mode>
  );
  const tenant = stateProvider(() => ({ name: 'none' }));

  const Nested = ({ Body }: { Body: () => ReactNode }) => (
    <ProviderScope overrides={[tenant.overrideWithValue({ name: 'a' })]}>
      <Body />
    </ProviderScope>
  );
  const Outermost = ({ Body }: { Body: () => ReactNode }) => (
    <ProviderScope>
      <Body />
    </ProviderScope>
  );
  const places: [string, (Body: () => ReactNode) => ReturnType<typeof show>][] = [
    ['under a given container', (Body) => mount(waiting(<Body />))],
    [
      "under the scope's own",
      (Body) =>
        show(
          <Mode>
            <ProviderScope>{waiting(<Body />)}</ProviderScope>
          </Mode>,
        ),
    ],
    ['with the boundary above the outermost scope', (Body) => show(waiting(<Outermost Body={Body} />))],
    ['with the boundary above a nested scope', (Body) => mount(waiting(<Nested Body={Body} />))],
  ];

  test.each(places)(
    'makes one request each for two short-lived providers, one slow, %s',
    async (_, place) => {
      const options = { keepAlive: false, staleTime: 0, dependencies: [tenant] };
      const [quick, slow] = [remote(options), remote(options)];
      const view = await place(() => (
        <p>{useSuspenseWatch(quick.provider) + useSuspenseWatch(slow.provider)}</p>
      ));
      await pass(60_000);
      await quick.answer('a');
      await pass(60_000);
      expect(view.text()).toBe('wait');
      await slow.answer('b');
      await pass(60_000);
      expect([view.text(), quick.requests.length, slow.requests.length]).toEqual(['ab', 1, 1]);
      view.unmount();
      await pass();
      expect([quick, slow].map(({ requests }) => requests[0]!.signal.aborted)).toEqual([true, true]);
    },
  );

  test('keeps what its siblings have loaded until they all commit', async () => {
    const [before, slow, after] = [remote({ keepAlive: false }), remote(), remote({ keepAlive: false })];
    const Plain = ({ of }: { of: AsyncProvider<string> }) => <p>{useWatch(of).value}</p>;
    await mount(
      waiting(
        <>
          <Plain of={before.provider} />
          <Value of={slow.provider} />
          <Plain of={after.provider} />
        </>,
      ),
    );
    await before.answer('a');
    await pass(60_000);
    await slow.answer('b');
    expect([before, slow, after].map(({ requests }) => requests.length)).toEqual([1, 1, 1]);
  });

  test('does not fetch again what it waited for through another provider, or also listens to', async () => {
    const source = remote({ staleTime: 0 });
    const derived = asyncProvider(async (ref) => `${await ref.watch(source.provider.future)}!`);
    function Show() {
      useListen(derived, () => {});
      return <p>{useSuspenseWatch(derived)}</p>;
    }
    const view = await mount(waiting(<Show />));
    await source.answer('a');
    await pass();
    expect([view.text(), source.requests.length]).toEqual(['a!', 1]);
  });

  test('throws to the boundary, and loads once more on a retry', async () => {
    const { provider, requests, answer, refuse } = remote({ retry: false, staleTime: 0 });
    const container = newContainer();
    const tree = (
      <Boundary onRetry={() => container.invalidate(provider)}>{waiting(<Value of={provider} />)}</Boundary>
    );
    const view = await mount(tree, container);
    await refuse(new Error('down'));
    expect([view.text(), requests.length]).toEqual(['down', 1]);
    await perform(() => view.element.querySelector('button')!.click());
    expect(view.text()).toBe('wait');
    await answer('a');
    expect([view.text(), requests.length]).toEqual(['a', 2]);
    forgiveLoggedErrors();
  });

  test('loads afresh when a boundary is reset later, with no invalidate', async () => {
    const { provider, requests, refuse } = remote({ retry: false });
    const view = await mount(<Boundary>{waiting(<Value of={provider} />)}</Boundary>);
    await refuse(new Error('down'));
    await pass(1100);
    await perform(() => view.element.querySelector('button')!.click());
    expect([view.text(), requests.length]).toEqual(['wait', 2]);
    forgiveLoggedErrors();
  });

  test('stays suspended while the provider retries', async () => {
    const { provider, answer, refuse } = remote();
    const view = await mount(waiting(<Value of={provider} />));
    await refuse(new Error('down'));
    await pass(200);
    expect(view.text()).toBe('wait');
    await answer('a');
    expect(view.text()).toBe('a');
  });

  test('suspends again after a reset, also one that comes while it waits', async () => {
    const { provider, requests, answer } = remote();
    const view = await mount(waiting(<Value of={provider} />));
    await perform(() => view.container.reset());
    await answer('Ann');
    await perform(() => view.container.reset());
    expect(view.text()).toBe('wait');
    await answer('Bob');
    expect([view.text(), requests.length]).toEqual(['Bob', 3]);
  });

  test('lets go of everything when it is dropped before it commits', async () => {
    const [quick, slow] = [remote({ keepAlive: false }), remote({ keepAlive: false })];
    const Both = () => <p>{useSuspenseWatch(quick.provider) + useSuspenseWatch(slow.provider)}</p>;
    const view = await mount(waiting(<Both />));
    await quick.answer('a');
    await view.update(null);
    await pass(320_000);
    expect([quick, slow].map(({ provider }) => view.container.exists(provider))).toEqual([false, false]);
    expect([slow.requests[0]!.signal.aborted, vi.getTimerCount()]).toEqual([true, 0]);
  });

  test('gives sibling scopes a container each', async () => {
    const gate = deferred();
    let builds = 0;
    const own = asyncProvider(async () => (await gate.promise, `${++builds}`), { dependencies: [tenant] });
    const Body = () => <Value of={own} />;
    const view = await mount(
      waiting(
        <>
          <Nested Body={Body} />
          <Nested Body={Body} />
        </>,
      ),
    );
    await perform(() => gate.resolve());
    await pass(1000);
    expect([view.text(), builds]).toEqual(['12', 2]);
  });

  test('comes to an end under an uncommitted scope whose override is an inline function', async () => {
    const { provider, requests, answer } = remote({ dependencies: [tenant] });
    const App = () => (
      <ProviderScope overrides={[tenant.overrideWith(() => ({ name: 'a' }))]}>
        <Value of={provider} />
      </ProviderScope>
    );
    const view = await mount(waiting(<App />));
    await answer('a');
    if (view.text() === 'wait') await answer('a');
    expect([view.text(), requests.length]).toEqual(['a', 2]);
  });

  test.runIf('use' in React)('has a counterpart in use(future)', async () => {
    const { provider, requests, answer } = remote({ keepAlive: false, staleTime: 0 });
    const Show = () => <p>{React.use(useWatch(provider.future))}</p>;
    const view = await mount(waiting(<Show />));
    await pass(60_000);
    await answer('a');
    expect([view.text(), requests.length]).toEqual(['a', 1]);
  });
});

describe('a value that is showing', () => {
  test('stays, with no render, through a refresh that fails', async () => {
    const { provider, answer, refuse } = remote({ retry: false });
    const seen: string[] = [];
    const Show = () => (seen.push(useSuspenseWatch(provider)), null);
    const { container } = await mount(
      <Suspense>
        <Show />
      </Suspense>,
    );
    await answer('a');
    await perform(() => container.invalidate(provider));
    await refuse(new Error('down'));
    await perform(() => container.invalidate(provider));
    await answer('b');
    expect(seen).toEqual(['a', 'b']);
  });

  test.each([
    ['refused', 'Emma'],
    ['confirmed', 'entity-removed'],
  ])('stays while its removal is optimistic, and once that is %s shows %s', async (outcome, expected) => {
    const books = group<{ id: number; title: string }>('books');
    const book = books.byId(async (_, id: number) => ({ id, title: 'Emma' }));
    const Title = () => <p>{useSuspenseWatch(book(1)).title}</p>;
    const view = await mount(
      <Boundary>
        <Suspense>
          <Title />
        </Suspense>
      </Boundary>,
    );
    const reply = deferred();
    await perform(() =>
      mutation()
        .run(view.container, (tx) => (books.remove(tx.optimistic, 1), reply.promise))
        .catch(() => {}),
    );
    expect(view.text()).toBe('Emma');
    await perform(() => (outcome === 'refused' ? reply.reject(new Error('no')) : reply.resolve()));
    expect(view.text()).toBe(expected);
    if (outcome === 'confirmed') forgiveLoggedErrors();
  });
});
