// @vitest-environment happy-dom
import { provider, stateProvider, type Listenable } from 'headwaters';
import { ProviderScope, useConsumerRef, useWatch } from 'headwaters/react';
import * as React from 'react';
import { Suspense, startTransition, useState, type ReactNode } from 'react';
import { renderToString } from 'react-dom/server';
import { describe, expect, test } from 'vitest';
import { modes, mount, newContainer, pass, perform, remote, setUp } from './support.js';

setUp();

const tenant = stateProvider(() => 'none');
const brief = { keepAlive: false, staleTime: 0, dependencies: [tenant] };
type Remote = ReturnType<typeof remote<string>>['provider'];
const shout = (text: string) => text.toUpperCase();
const Used = ({ of }: { of: Listenable<Promise<string>> }) => <p>{React.use(useWatch(of))}</p>;

const readers: [string, (source: Remote) => () => string][] = [
  ['a future', (source) => () => shout(React.use(useWatch(source.future)))],
  ["a ref's future", (source) => () => shout(React.use(useConsumerRef().watch(source.future)))],
  ['a future that a ref reads', (source) => () => shout(React.use(useConsumerRef().read(source.future)))],
  ['a stable selectAsync', (source) => () => React.use(useWatch(source.selectAsync(shout)))],
  ['an inline selectAsync', (source) => () => React.use(useWatch(source.selectAsync((text) => shout(text))))],
  [
    'a provider of a promise',
    (source) => {
      const promised = provider((ref) => ref.watch(source.future).then(shout), { dependencies: [source] });
      return () => React.use(useWatch(promised));
    },
  ],
];

describe.runIf('use' in React).each(modes)('use, $mode', ({ Mode }) => {
  const waiting = (children: ReactNode) => (
    <Mode>
      <Suspense fallback="wait">{children}</Suspense>
    </Mode>
  );

  describe.each(readers)('of %s', (_, componentFor) => {
    test('makes one request under a scope that has not committed', async () => {
      const { provider, requests, answer } = remote(brief);
      const Show = componentFor(provider);
      const Page = () => (
        <ProviderScope overrides={[tenant.overrideWithValue('a')]}>
          <Show />
        </ProviderScope>
      );
      const view = await mount(waiting(<Page />));
      await pass(60_000);
      await answer('a');
      expect([view.text(), requests.length]).toEqual(['A', 1]);
    });

    test('makes one request in a transition', async () => {
      const { provider, requests, answer } = remote(brief);
      const Show = componentFor(provider);
      let open!: () => void;
      function Router() {
        const [isOpen, setOpen] = useState(false);
        open = () => startTransition(() => setOpen(true));
        return isOpen ? <Show /> : 'old';
      }
      const view = await mount(waiting(<Router />));
      await perform(open);
      expect(view.text()).toBe('old');
      await answer('a');
      expect([view.text(), requests.length]).toEqual(['A', 1]);
    });
  });

  test('follows a selectAsync through a change and a reset', async () => {
    const { provider, answer } = remote();
    const view = await mount(waiting(<Used of={provider.selectAsync(shout)} />));
    await answer('ann');
    await perform(() => view.container.invalidate(provider));
    expect(view.text()).toBe('ANN');
    await answer('anne');
    expect(view.text()).toBe('ANNE');
    await perform(() => view.container.reset());
    expect(view.text()).toBe('wait');
    await answer('bob');
    expect(view.text()).toBe('BOB');
  });

  test('gives inline selectors with the same text each its own value', async () => {
    const { provider, answer } = remote<string[]>();
    const Cell = ({ at }: { at: number }) => React.use(useWatch(provider.selectAsync((all) => all[at]!)));
    const view = await mount(waiting([0, 1, 2].map((at) => <Cell key={at} at={at} />)));
    await answer(['a', 'b', 'c']);
    expect(view.text()).toBe('abc');
  });

  test.each(readers.slice(0, 5))('does not suspend on %s whose load has ended', async (_, componentFor) => {
    const { provider, answer } = remote();
    const [container, Show] = [newContainer(), componentFor(provider)];
    container.listen(provider, () => {});
    await answer('a');
    const page = <ProviderScope container={container}>{waiting(<Show />)}</ProviderScope>;
    expect(renderToString(page)).toBe('<!--$-->A<!--/$-->');
  });
});

test('a component that watches a future without suspending lets go when it unmounts', async () => {
  const { provider, answer } = remote(brief);
  const Show = () => (useWatch(provider.future), null);
  const { container, update } = await mount(<Show />);
  await answer('a');
  await update(null);
  await pass();
  expect(container.exists(provider)).toBe(false);
});
