// @vitest-environment happy-dom
import { asyncProvider, createContainer, stateProvider, type Container } from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { ProviderScope, useConsumerRef, useSuspenseWatch } from 'headwaters/react';
import { Suspense, useState, version, type ReactNode } from 'react';
import { hydrateRoot, type Root } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { describe, expect, test, vi } from 'vitest';
import { forgiveLoggedErrors, modes, newContainer, pass, perform, remote, setUp } from './support.js';

setUp();

async function takeOver(html: string, tree: ReactNode) {
  const element = Object.assign(document.createElement('div'), { innerHTML: html });
  const fromServer = element.querySelector('p');
  let root!: Root;
  await perform(() => (root = hydrateRoot(element, tree)));
  await pass();
  expect(element.querySelector('p')).toBe(fromServer);
  return { element, stop: () => perform(() => root.unmount()) };
}

describe.each(modes)('hydration, $mode', ({ Mode }) => {
  test('uses a snapshot, with no mismatch and no second request', async () => {
    const build = vi.fn(async () => 'Emma');
    const title = asyncProvider(build, { name: 'title' });
    const Title = () => <p>{useSuspenseWatch(title)}</p>;
    const tree = (container: Container) => (
      <Mode>
        <ProviderScope container={container}>
          <Suspense>
            <Title />
          </Suspense>
        </ProviderScope>
      </Mode>
    );
    const [server, client] = [newContainer(), newContainer()];
    await server.read(title.future);
    const html = renderToString(tree(server));
    hydrate(client, dehydrate(server));
    const { element, stop } = await takeOver(html, tree(client));
    expect([element.textContent, build.mock.calls.length]).toEqual(['Emma', 1]);
    await stop();
  });

  test("works with a scope's own container, which is then live", async () => {
    const count = stateProvider(() => 0);
    function Counter() {
      const ref = useConsumerRef();
      return <p onClick={() => ref.set(count, 1)}>{ref.watch(count)}</p>;
    }
    const tree = (
      <Mode>
        <ProviderScope>
          <Counter />
        </ProviderScope>
      </Mode>
    );
    const { element, stop } = await takeOver(renderToString(tree), tree);
    await pass(60_000);
    await perform(() => element.querySelector('p')!.click());
    expect(element.textContent).toBe('1');
    await stop();
  });

  describe('that suspends before its first commit', () => {
    const tenant = stateProvider(() => 'none');
    function unsent() {
      const { provider, requests, answer } = remote({ keepAlive: false, dependencies: [tenant] });
      let isOnServer = true;
      const Title = () => <p>{isOnServer ? 'Emma' : useSuspenseWatch(provider)}</p>;
      const htmlOf = (tree: ReactNode) => [renderToString(tree), (isOnServer = false)][0] as string;
      return { Title, htmlOf, requests, answer };
    }

    test.each([
      ['its own', (children: ReactNode) => <ProviderScope>{children}</ProviderScope>],
      [
        'a nested one with an inline override',
        (children: ReactNode) => (
          <ProviderScope>
            <ProviderScope overrides={[tenant.overrideWith(() => 'a')]}>{children}</ProviderScope>
          </ProviderScope>
        ),
      ],
    ])('finds a container again: %s', async (_, scoped) => {
      const { Title, htmlOf, requests, answer } = unsent();
      const App = () => <Mode>{scoped(<Title />)}</Mode>;
      const { element, stop } = await takeOver(htmlOf(<App />), <App />);
      const fromServer = element.querySelector('p');
      await pass(60_000);
      await answer('Emma');
      expect([element.querySelector('p') === fromServer, requests.length]).toEqual([true, 1]);
      await stop();
      await pass();
      expect(requests[0]!.signal.aborted).toBe(true);
    });

    // React 18 refuses a render in the browser that suspends with no boundary.
    test.skipIf(version.startsWith('18.'))(
      'says so, and makes no loop, if the container was kept in state',
      async () => {
        const { Title, htmlOf, requests } = unsent();
        function App() {
          const [container] = useState(() => createContainer());
          return (
            <ProviderScope container={container}>
              <Title />
            </ProviderScope>
          );
        }
        const tree = (
          <Mode>
            <App />
          </Mode>
        );
        const element = Object.assign(document.createElement('div'), { innerHTML: htmlOf(tree) });
        const reported: string[] = [];
        const onRecoverableError = (error: any) => reported.push((error.cause ?? error).message);
        let root!: Root;
        await perform(() => (root = hydrateRoot(element, tree, { onRecoverableError })));
        for (let round = 0; round < 5; round++)
          await perform(() => requests.forEach((each) => each.resolve('Emma 2')));
        expect(element.textContent).toBe('Emma 2');
        expect(requests.length).toBeLessThanOrEqual(3);
        expect(reported).toContainEqual(expect.stringContaining('lost when hydration suspended'));
        await perform(() => root.unmount());
        forgiveLoggedErrors();
      },
    );
  });
});
