import '@angular/compiler';
import {
  Injector,
  computed,
  createEnvironmentInjector,
  effect,
  runInInjectionContext,
  signal,
} from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { createContainer, family, mutation, provider, stateProvider } from 'headwaters';
import { injectContainer, injectWatch, provideHeadwaters } from 'headwaters/angular';
import { expect, test } from 'vitest';
import { createShelf, endOfTick, forbidWarnings } from '../shelf.js';

forbidWarnings();

const count = stateProvider(() => 0);
const double = family((number: number) => provider(() => number * 2));

async function start(container?: Parameters<typeof provideHeadwaters>[0]) {
  const app = await createApplication({ providers: [provideHeadwaters(container)] });
  return { app, injector: app.injector, container: runInInjectionContext(app.injector, injectContainer) };
}

test('takes a provider, a mutation, a signal or a function, and is new as soon as they are', async () => {
  const { injector, container } = await start();
  const [number, held, saving] = [signal(1), signal(double(1)), mutation()];
  const signals = runInInjectionContext(injector, () => [
    injectWatch(count),
    injectWatch(saving),
    injectWatch(held),
    injectWatch(() => double(number())),
  ]);
  expect(signals.map((read) => read())).toEqual([0, { status: 'idle' }, 2, 2]);
  container.set(count, 10);
  void saving.run(container, async () => {});
  held.set(double(3));
  number.set(2);
  expect(signals.map((read) => read())).toEqual([10, { status: 'pending' }, 6, 4]);
});

test('loads though nothing reads it, and ends with its injector', async () => {
  const { container, search, asked } = createShelf();
  const { app } = await start(container);
  const injector = createEnvironmentInjector([], app.injector);
  const text = signal('b');
  injectWatch(search('a'), { injector });
  const results = injectWatch(() => search(text()), { injector });
  await app.whenStable();
  text.set('c');
  await app.whenStable();
  injector.destroy();
  text.set('d');
  expect([results().status, asked()]).toEqual(['loading', ['a', 'b', 'c']]);
  await expect.poll(() => ['a', 'c'].some((each) => container.exists(search(each)))).toBe(false);
});

test("throws a build's error at a read, and recovers", async () => {
  const { injector, container } = await start();
  const value = injectWatch(
    provider((ref) => 'a'.repeat(ref.watch(count))),
    { injector },
  );
  container.set(count, -1);
  expect(value).toThrow(RangeError);
  container.set(count, 2);
  expect(value()).toBe('aa');
});

test('a computed goes on following one watch after its read of another has refreshed it', async () => {
  const { container, search, answer } = createShelf({ staleTime: 0 });
  const { injector, app } = await start(container);
  const first = injectWatch(search('a'), { injector });
  answer('a', 'Emma');
  await endOfTick();
  const both = computed(() => [first().isRefreshing, second().isRefreshing]);
  let seen: unknown;
  effect(() => (seen = both()), { injector });
  const second = injectWatch(() => search('a'), { injector });
  await endOfTick();
  await app.whenStable();
  expect(seen).toEqual([true, true]);
  answer('a', 'Kim');
  await expect.poll(() => seen).toEqual([false, false]);
});

test('each app has its own container, which ends with it, unless it was given one', async () => {
  const shared = createContainer();
  const [plain, made, given] = await Promise.all([start(), start(() => createContainer()), start(shared)]);
  expect(new Set([plain.container, made.container, given.container, shared]).size).toBe(3);
  for (const { app } of [plain, made, given]) app.destroy();
  expect(() => plain.container.read(count)).toThrow('disposed');
  expect(() => made.container.read(count)).toThrow('disposed');
  expect(shared.read(count)).toBe(0);
});

test('a route can have a child of the container above', async () => {
  const { injector, container } = await start();
  const other = stateProvider(() => 0);
  const child = () => injectContainer().child({ overrides: [count.overrideWithValue(7)] });
  const route = createEnvironmentInjector([provideHeadwaters(child)], injector);
  container.set(other, 1);
  expect([count, other].map((each) => injectWatch(each, { injector: route })())).toEqual([7, 1]);
});

test('mistakes get an error with the fix', async () => {
  const { injector } = await start();
  const bare = Injector.create({ providers: [] });
  expect(() => injectWatch(count)).toThrow('injection context');
  expect(() => injectWatch(count, { injector: bare })).toThrow('provideHeadwaters()');
  expect(() => injectWatch(double as never, { injector })).toThrow('call a family');
  expect(() => provideHeadwaters({} as never)).toThrow('createContainer');
});
