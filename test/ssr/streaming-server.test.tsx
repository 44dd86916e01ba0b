import { asyncProvider, provider } from 'headwaters';
import { StreamingScope } from 'headwaters/next';
import { useContainer, useSuspenseWatch } from 'headwaters/react';
import { Suspense } from 'react';
import { expect, test, vi } from 'vitest';
import { collectGarbage } from '../support/memory.js';
import { renderPage, setUpPages } from './page.js';

setUpPages();

const user = provider(() => 'nobody');
const greeting = asyncProvider(async (ref) => `Hello, ${ref.watch(user)}.`, { name: 'greeting' });

function pageFor(name: string, Content: () => string) {
  return renderPage(
    <StreamingScope overrides={[user.overrideWithValue(name)]}>
      <Suspense children={<Content />} />
    </StreamingScope>,
  );
}

test('what a page has opened is closed in the end', async () => {
  const open = new Set<object>();
  const connection = provider((ref) => {
    open.add(ref);
    ref.onDispose(() => open.delete(ref));
  });
  const title = asyncProvider(async (ref) => (ref.watch(connection), 'Emma'), { name: 'title' });
  await pageFor('Ann', () => useSuspenseWatch(title));
  expect(open.size).toBe(1);
  await vi.advanceTimersByTimeAsync(6 * 60_000);
  expect(open.size).toBe(0);
});

test('each request has its own container, which is collected afterwards', async () => {
  // A fake timer keeps the stack that started it.
  vi.useRealTimers();
  const made: WeakRef<object>[] = [];
  function Greeting() {
    made.push(new WeakRef(useContainer()));
    return useSuspenseWatch(greeting);
  }
  const names = Array.from({ length: 20 }, (_, index) => `user${index}`);
  const pages = await Promise.all(names.map((name) => pageFor(name, Greeting)));
  const found = pages.map(({ html, inserted }) => (html + inserted.join()).match(/user\d+/g));
  expect(found).toEqual(names.map((name) => [name, name]));
  // The one timer that all pages share keeps the request that started it.
  await collectGarbage();
  expect(new Set(made.flatMap((each) => each.deref() ?? [])).size).toBeLessThanOrEqual(1);
});
