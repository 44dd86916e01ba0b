// @vitest-environment happy-dom
import { asyncProvider, stateProvider, type Container } from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { ProviderScope, useConsumerRef, useSuspenseWatch } from 'headwaters/react';
import { Suspense, type ReactNode } from 'react';
import { hydrateRoot, type Root } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { describe, expect, test, vi } from 'vitest';
import { modes, newContainer, pass, perform, setUp } from './support.js';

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
});
