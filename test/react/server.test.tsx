import { asyncProvider, provider, stateProvider } from 'headwaters';
import { Pause, ProviderScope, useContainer, useListen, useSuspenseWatch, useWatch } from 'headwaters/react';
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Suspense } from 'react';
import { renderToPipeableStream, renderToString } from 'react-dom/server';
import { expect, onTestFinished, test, vi } from 'vitest';
import { survivors } from '../support/memory.js';
import { newContainer, remote } from './support.js';

test('renderToString shows values and overrides, with no warning and no listener called', () => {
  const logged = vi.spyOn(console, 'error');
  onTestFinished(() => logged.mockRestore());
  const [name, listener] = [provider(() => 'Ann'), vi.fn()];
  function Show() {
    useListen(name, listener, { fireImmediately: true });
    return <p>{useWatch(name)}</p>;
  }
  const html = renderToString(
    <ProviderScope>
      <Show />
      <ProviderScope overrides={[name.overrideWithValue('Bob')]}>
        <Pause when>
          <Show />
        </Pause>
      </ProviderScope>
    </ProviderScope>,
  );
  expect([html, logged.mock.calls, listener.mock.calls]).toEqual(['<p>Ann</p><p>Bob</p>', [], []]);
});

test('a container holds nothing for a render that is over', async () => {
  const { provider, requests } = remote();
  const container = newContainer();
  const Show = () => useWatch(provider).status;
  expect(
    renderToString(
      <ProviderScope container={container}>
        <Show />
      </ProviderScope>,
    ),
  ).toBe('loading');
  await vi.waitFor(() => expect(container.exists(provider)).toBe(false));
  expect(requests.map(({ signal }) => signal.aborted)).toEqual([true]);
});

test('the containers that scopes made are collected, also under one that lives on', async () => {
  const [user, shared] = [stateProvider(() => 'nobody'), newContainer()];
  const made: WeakRef<object>[] = [];
  function Show() {
    made.push(new WeakRef(useContainer()));
    return useWatch(user);
  }
  for (let request = 0; request < 50; request++) {
    const page = (
      <ProviderScope overrides={[user.overrideWithValue('Ann')]}>
        <Show />
      </ProviderScope>
    );
    renderToString(page);
    renderToString(<ProviderScope container={shared}>{page}</ProviderScope>);
  }
  // React keeps the context of its last render.
  renderToString(<ProviderScope />);
  await sleep(20);
  expect([made.length, await survivors(made)]).toEqual([100, 0]);
});

test('streams that wait at once make one request each, and share nothing', async () => {
  const user = provider(() => '');
  const requests: string[] = [];
  const after = (ms: number) =>
    asyncProvider((ref) => (requests.push(ref.watch(user) + ms), sleep(ms, ref.watch(user))), {
      keepAlive: false,
    });
  const [quick, slow] = [after(5), after(60)];
  const Show = () => <p>{`${useSuspenseWatch(quick)} ${useSuspenseWatch(slow)}`}</p>;
  const stream = (name: string) => {
    const output = new PassThrough();
    const { pipe } = renderToPipeableStream(
      <ProviderScope overrides={[user.overrideWithValue(name)]}>
        <Suspense>
          <Show />
        </Suspense>
      </ProviderScope>,
      { onAllReady: () => pipe(output) },
    );
    return text(output);
  };
  expect(await Promise.all([stream('Ann'), stream('Bob')])).toEqual([
    expect.stringContaining('<p>Ann Ann</p>'),
    expect.stringContaining('<p>Bob Bob</p>'),
  ]);
  expect(requests.sort()).toEqual(['Ann5', 'Ann60', 'Bob5', 'Bob60']);
});

test('a container that lives on keeps what a stream waits with, however long, and then lets go', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const builds = vi.fn((ms: number) => new Promise<number>((resolve) => setTimeout(resolve, ms, ms)));
  const [quick, slow] = [5, 600_000].map((ms) => asyncProvider(() => builds(ms), { keepAlive: false }));
  const Show = () => <p>{useSuspenseWatch(quick!) + useSuspenseWatch(slow!)}</p>;
  const [container, output] = [newContainer(), new PassThrough()];
  const { pipe } = renderToPipeableStream(
    <ProviderScope container={container}>
      <Suspense>
        <Show />
      </Suspense>
    </ProviderScope>,
    { onAllReady: () => pipe(output) },
  );
  for (let step = 0; step < 70; step++) {
    await new Promise(setImmediate);
    await vi.advanceTimersByTimeAsync(10_000);
  }
  expect([await text(output), builds.mock.calls.length]).toEqual([expect.stringContaining('600005'), 2]);
  expect([container.exists(quick!), container.exists(slow!), vi.getTimerCount()]).toEqual([false, false, 0]);
});
