// @vitest-environment happy-dom
// React's real scheduler, which slices renders and lets timers fire in between, under a clock that the test runs.
import { asyncProvider, stateProvider, type AsyncProvider } from 'headwaters';
import { ProviderScope, useSuspenseWatch, useWatch } from 'headwaters/react';
import { setTimeout as sleep } from 'node:timers/promises';
import { Suspense, startTransition, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Boundary, modes, newContainer, remote } from './support.js';

beforeEach(() => {
  Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: false });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  vi.spyOn(console, 'error').mockImplementation(() => {});
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

const tenant = stateProvider(() => 'none');
const Value = ({ of }: { of: AsyncProvider<string> }) => useSuspenseWatch(of);
const Plain = ({ of }: { of: AsyncProvider<string> }) => useWatch(of).value;

/** Uses up React's slice of time, and a minute of the clock. */
function Slow() {
  for (const end = performance.now() + 6; performance.now() < end;);
  vi.advanceTimersByTime(60_000);
  return null;
}

function after(ms: number, outcome: () => string) {
  const build = vi.fn(() => new Promise((resolve) => setTimeout(resolve, ms)).then(outcome));
  const provider = asyncProvider(build, {
    keepAlive: false,
    staleTime: 0,
    retry: false,
    dependencies: [tenant],
  });
  return { provider, requests: () => build.mock.calls.length };
}

/** Runs the clock until the page shows the text, and for a while after. */
async function until(element: HTMLElement, text: string, pace = 7000) {
  const step = async () => {
    await sleep(1);
    if (pace) vi.advanceTimersByTime(pace);
  };
  // React holds back the end of a fallback for a moment of real time.
  for (const end = performance.now() + 10_000; performance.now() < end && element.textContent !== text;)
    await step();
  for (let steps = 0; steps < 20; steps++) await step();
  expect(element.textContent).toBe(text);
}

describe.each(modes)('$mode', ({ Mode }) => {
  describe.each([
    ['an urgent update', (update: () => void) => update()],
    ['a transition', startTransition],
  ])('in %s', (_, schedule) => {
    function start(page: ReactNode) {
      const element = document.createElement('div');
      const [root, container] = [createRoot(element), newContainer()];
      onTestFinished(() => root.unmount());
      const draw = (tree: ReactNode) =>
        root.render(
          <Mode>
            <ProviderScope container={container}>
              <Boundary>
                <Suspense fallback="wait">{tree}</Suspense>
              </Boundary>
            </ProviderScope>
          </Mode>,
        );
      flushSync(() => draw('old'));
      schedule(() => draw(page));
      return { element, container };
    }

    test('a nested scope among slow siblings makes each request once', async () => {
      const [a, b, c] = [after(10, () => 'a'), after(100, () => 'b'), after(400_000, () => 'c')];
      const Page = () => (
        <ProviderScope overrides={[tenant.overrideWithValue('a')]}>
          <Plain of={a.provider} />
          <Slow />
          <Value of={b.provider} />
          <Slow />
          <Value of={c.provider} />
          <Slow />
        </ProviderScope>
      );
      await until(start([<Slow key={0} />, <Page key={1} />]).element, 'abc');
      expect([a, b, c].map(({ requests }) => requests())).toEqual([1, 1, 1]);
    });

    test('a failure among slow siblings is requested once, and once more for a reset', async () => {
      const broken = after(100, () => {
        throw new Error('down');
      });
      const { element } = start([<Slow key={0} />, <Value key={1} of={broken.provider} />, <Slow key={2} />]);
      await until(element, 'down');
      expect(broken.requests()).toBe(1);
      flushSync(() => element.querySelector('button')!.click());
      await until(element, 'down');
      expect(broken.requests()).toBe(2);
    });

    test('a boundary loads afresh with no timer, while another is still loading', async () => {
      const build = vi.fn(() => Promise.reject<string>(new Error('down')));
      const [broken, endless] = [asyncProvider(build, { retry: false }), remote().provider];
      const { element, container } = start([
        <Suspense key={0} fallback="wait ">
          <Value of={endless} />
          <Value of={endless} />
        </Suspense>,
        <Boundary key={1}>
          <Suspense>
            <Value of={broken} />
          </Suspense>
        </Boundary>,
      ]);
      await until(element, 'wait down', 0);
      for (let steps = 0; steps < 1000 && container.exists(broken); steps++) await sleep(10);
      expect(build).toHaveBeenCalledTimes(1);
      flushSync(() => element.querySelector('button')!.click());
      expect(build).toHaveBeenCalledTimes(2);
    });
  });
});
