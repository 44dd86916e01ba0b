import { createContainer, family, provider, stateProvider } from 'headwaters';
import { getContainer, setContainer, watch } from 'headwaters/svelte';
import { flushSync, mount, unmount } from 'svelte';
import { expect, onTestFinished, test } from 'vitest';
import { createShelf, describeState, endOfTick, forbidWarnings } from '../shelf.js';
import { derived, effect, state } from './runes.svelte.js';
import Script from './Script.svelte';

forbidWarnings();

const count = stateProvider(() => 0);
const double = family((number: number) => provider(() => number * 2));

function mountScript(script: () => () => unknown) {
  const target = document.createElement('div');
  const component = mount(Script, { target, props: { script } });
  flushSync();
  return { text: () => flushSync(() => {}) ?? target.textContent.trim(), unmount: () => unmount(component) };
}

test('`current` is new as soon as the value or the argument is, in a derived too', () => {
  const container = createContainer();
  const input = state({ number: 1 });
  const [counted, doubled] = [watch(count, { container }), watch(() => double(input.number), { container })];
  const both = derived(() => [counted.current, doubled.current]);
  onTestFinished(effect(both));
  flushSync();
  container.set(count, 5);
  input.number = 2;
  expect(both()).toEqual([5, 4]);
});

test('outside a component it loads nothing until read, and listens while an effect reads it', async () => {
  const { container, search, asked, answer } = createShelf();
  const results = watch(search('a'), { container });
  await endOfTick();
  expect(asked()).toEqual([]);

  for (const title of ['Emma', 'Kim']) {
    const seen: string[] = [];
    const stop = effect(() => seen.push(describeState(results.current)));
    flushSync();
    answer('a', title);
    await endOfTick();
    expect(seen).toEqual(['loading', `data ${title}`]);
    stop();
    await expect.poll(() => container.exists(search('a'))).toBe(false);
  }
});

test('outside a component too, a changed argument runs an effect once, and each later change', () => {
  const container = createContainer();
  const input = state({ at: 0 });
  const names = stateProvider((): string[] | undefined => undefined);
  const name = watch(() => names.select((all) => all?.[input.at]), { container });
  const seen: unknown[] = [];
  onTestFinished(effect(() => seen.push(name.current)));
  const changes = [
    () => container.set(names, ['a', 'b']),
    () => (input.at = 1),
    () => container.set(names, ['c', 'b']),
    () => (input.at = 0),
    () => container.set(names, undefined),
  ];
  flushSync();
  for (const change of changes) flushSync(change);
  expect(seen).toEqual([undefined, 'a', 'b', 'c', undefined]);
});

test('a derived is not left behind by a change back to an earlier value', () => {
  const container = createContainer();
  const input = state({ at: 0 });
  const names = stateProvider(() => ['a', 'b']);
  const name = watch(() => names.select((all) => all[input.at]), { container });
  const shown = derived(() => name.current);
  onTestFinished(effect(shown));
  flushSync();
  input.at = 1;
  expect(shown()).toBe('b');
  container.set(names, ['b', 'a']);
  expect(shown()).toBe('a');
});

test('a component holds what it watches, though its template never reads it', async () => {
  const { container, search, asked } = createShelf();
  const input = state({ text: 'a' });
  const { unmount } = mountScript(() => {
    watch(() => search(input.text), { container });
    return () => '';
  });
  input.text = 'b';
  await endOfTick();
  expect([asked(), container.exists(search('b'))]).toEqual([['a', 'b'], true]);
  await unmount();
  await expect.poll(() => container.exists(search('b'))).toBe(false);
});

test('a watch that a component made goes on for a reader that outlives it', async () => {
  const container = createContainer();
  let shared!: { current: number };
  const { unmount } = mountScript(() => {
    shared = watch(count, { container });
    return () => shared.current;
  });
  const seen: number[] = [];
  onTestFinished(effect(() => seen.push(shared.current)));
  await unmount();
  await endOfTick();
  container.set(count, 1);
  flushSync();
  expect(seen).toEqual([0, 1]);
});

test('a watch may be made in a derived', async () => {
  const { container, search, answer } = createShelf();
  const input = state({ text: 'a' });
  const { text, unmount } = mountScript(() => {
    const results = derived(() => watch(search(input.text), { container }));
    return () => describeState(results().current);
  });
  input.text = 'b';
  flushSync();
  answer('b', 'Kim');
  await expect.poll(text).toBe('data Kim');
  await expect.poll(() => container.exists(search('a'))).toBe(false);
  await unmount();
  await expect.poll(() => container.exists(search('b'))).toBe(false);
});

test('a component finds the container that it set itself', () => {
  const container = createContainer({ overrides: [count.overrideWithValue(7)] });
  const { text } = mountScript(() => {
    expect(setContainer(container)).toBe(container);
    expect(getContainer()).toBe(container);
    const counted = watch(count);
    return () => counted.current;
  });
  expect(text()).toBe('7');
});

test("a build's error reaches a boundary", async () => {
  const container = createContainer();
  const fragile = provider((ref) => {
    if (ref.watch(count)) throw new Error('Broken');
    return 'fine';
  });
  const { text } = mountScript(() => {
    const value = watch(fragile, { container });
    return () => value.current;
  });
  expect(text()).toBe('fine');
  container.set(count, 1);
  await expect.poll(text).toBe('Caught Error: Broken');
});

test('a listener may write state when a read in a derived rebuilds its provider', () => {
  const container = createContainer();
  let builds = 0;
  const build = provider(() => ++builds);
  const heard = state({ last: 0 });
  container.listen(build, (next) => (heard.last = next));
  const value = watch(build, { container });
  container.invalidate(build);
  expect([derived(() => value.current)(), heard.last]).toEqual([2, 2]);
});

test('mistakes get an error with the fix', () => {
  const container = createContainer();
  expect(() => watch(count)).toThrow(expect.objectContaining({ code: 'missing-scope' }));
  expect(() => mountScript(() => (getContainer(), () => ''))).toThrow('setContainer');
  expect(() => watch(double as never, { container })).toThrow('call a family');
  expect(() => watch(count, { container: {} as never })).toThrow('createContainer');
});
