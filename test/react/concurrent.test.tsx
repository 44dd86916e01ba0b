// @vitest-environment happy-dom
// These run on React's real scheduler, because `act` never slices a render.
import { asyncProvider, family, stateProvider, type Container } from 'headwaters';
import { ProviderScope, useSuspenseWatch, useWatch } from 'headwaters/react';
import { Suspense, startTransition, useLayoutEffect, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { expect, onTestFinished, test, vi } from 'vitest';
import { deferred } from '../support/deferred.js';
import { Boundary, newContainer } from './support.js';

function start(container: Container) {
  Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: false });
  const element = document.createElement('div');
  const root = createRoot(element);
  onTestFinished(() => root.unmount());
  const draw = (tree: ReactNode) =>
    root.render(
      <ProviderScope container={container}>
        <Suspense fallback="wait">{tree}</Suspense>
      </ProviderScope>,
    );
  flushSync(() => draw('old'));
  const until = (text: string) => vi.waitFor(() => expect(element.textContent).toBe(text), 10_000);
  return { element, draw, until };
}

/** Takes longer than React's slice of time. */
function Slow() {
  for (const end = performance.now() + 8; performance.now() < end;);
  return null;
}
const slowRows = Array.from({ length: 6 }, (_, key) => <Slow key={key} />);
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

test.each(['data', 'error'])(
  'a load that ends in %s ticks before its render commits is made once',
  async (status) => {
    const build = vi.fn(async () => {
      if (status === 'error') throw new Error('down');
    });
    const short = asyncProvider(build, { keepAlive: false, staleTime: 0, retry: false });
    const Show = () => useWatch(short).status;
    const { draw, until } = start(newContainer());
    startTransition(() =>
      draw(
        <>
          <Show />
          {slowRows}
        </>,
      ),
    );
    await until(status);
    await sleep(50);
    expect(build).toHaveBeenCalledTimes(1);
  },
);

test('a write in the middle of a render never commits two values', async () => {
  const count = stateProvider(() => 0);
  const container = newContainer();
  const { element, draw, until } = start(container);
  const rendered: number[] = [];
  const committed = new Set<string | null>();
  function Cell() {
    const value = useWatch(count);
    if (rendered.push(value) === 1) setTimeout(() => container.set(count, 1));
    useLayoutEffect(() => void committed.add(element.textContent));
    return value;
  }
  startTransition(() =>
    draw(
      <>
        <Cell />
        {slowRows}
        <Cell />
      </>,
    ),
  );
  await until('11');
  expect([rendered.slice(0, 2), [...committed]]).toEqual([[0, 1], ['11']]);
});

test('the old screen stays, and stays live, while a transition waits', async () => {
  const reply = deferred<string>();
  const build = vi.fn((id: number) => (id === 1 ? 'one' : reply.promise));
  const page = family((id: number) => asyncProvider(() => build(id), { keepAlive: false }));
  const likes = family((_: number) => stateProvider(() => 0));
  const Page = ({ id }: { id: number }) => `${useWatch(likes(id))} ${useSuspenseWatch(page(id))}`;
  const container = newContainer();
  const { draw, until } = start(container);
  draw(<Page id={1} />);
  await until('0 one');
  startTransition(() => draw(<Page id={2} />));
  await vi.waitFor(() => expect(build).toHaveBeenCalledWith(2));
  container.set(likes(1), 5);
  await until('5 one');
  reply.resolve('two');
  await until('0 two');
  await vi.waitFor(() => expect(container.exists(page(1))).toBe(false));
  expect(build.mock.calls).toEqual([[1], [2]]);
});

test('a failure in a sliced render reaches the boundary after one request', async () => {
  const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  const build = vi.fn(() => Promise.reject<string>(new Error('down')));
  const broken = asyncProvider(build, { retry: false });
  const Show = () => useSuspenseWatch(broken);
  const { draw, until } = start(newContainer());
  startTransition(() =>
    draw(
      <>
        <Boundary>
          <Show />
        </Boundary>
        {slowRows}
      </>,
    ),
  );
  await until('down');
  expect(build).toHaveBeenCalledTimes(1);
});
