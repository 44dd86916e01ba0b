import {
  asyncProvider,
  createContainer,
  family,
  mutation,
  provider,
  stateProvider,
  type Container,
} from 'headwaters';
import { headwaters, provideContainer, useContainer, useListen, useWatch } from 'headwaters/vue';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  KeepAlive,
  computed,
  createApp,
  effectScope,
  h,
  isReadonly,
  isRef,
  nextTick,
  ref,
  type Component,
} from 'vue';
import { createShelf, describeState, endOfTick, forbidWarnings } from '../shelf.js';

forbidWarnings();

const count = stateProvider(() => 0);
const double = family((number: number) => provider(() => number * 2));

function mount(root: Component, container?: Container) {
  const element = document.createElement('div');
  const app = createApp(root).use(headwaters, container);
  app.mount(element);
  return { app, text: () => nextTick().then(() => element.textContent) };
}

function inSetup<T>(container: Container | undefined, setup: () => T) {
  let result!: T;
  const { app } = mount({ setup: () => ((result = setup()), () => null) }, container);
  return { app, result };
}

/** A component under `KeepAlive`, and the switch that puts it away. */
function keepAlive(container: Container, setup: () => () => unknown) {
  const isShown = ref(true);
  const page = { setup };
  const { app, text } = mount(() => h(KeepAlive, null, () => (isShown.value ? h(page) : null)), container);
  onTestFinished(() => app.unmount());
  return { text, show: (shown: boolean) => ((isShown.value = shown), nextTick()) };
}

describe('useWatch', () => {
  test('takes a provider, a ref, a computed or a getter, and is new as soon as they are', () => {
    const container = createContainer();
    const number = ref(1);
    const held = ref(double(1));
    const { result } = inSetup(container, () => [
      useWatch(count),
      useWatch(held),
      useWatch(computed(() => double(number.value))),
      useWatch(() => double(number.value)),
      useWatch(count.select((value) => value + number.value)),
    ]);
    expect(result.map(({ value }) => value)).toEqual([0, 2, 2, 2, 1]);
    container.set(count, 10);
    held.value = double(3);
    number.value = 2;
    expect(result.map(({ value }) => value)).toEqual([10, 6, 4, 4, 12]);
    expect(result.every((each) => isRef(each) && isReadonly(each))).toBe(true);
  });

  test('takes a mutation for a listenable, though it is a function', async () => {
    const container = createContainer();
    const saving = mutation<number>();
    const { result } = inSetup(container, () => useWatch(saving));
    await saving.run(container, async () => 1);
    expect(result.value).toEqual({ status: 'success', value: 1 });
  });

  test('loads though nothing reads it, and once for an argument that changes twice in a tick', async () => {
    const { container, search, asked } = createShelf();
    const text = ref('a');
    inSetup(container, () => useWatch(() => search(text.value)));
    text.value = 'b';
    text.value = 'c';
    await nextTick();
    expect(asked()).toEqual(['a', 'c']);
  });

  test("throws a build's error at every read, and recovers", () => {
    const container = createContainer();
    const fragile = provider((ref) => {
      if (ref.watch(count) === 1) throw new Error('Broken');
      return ref.watch(count);
    });
    const { result } = inSetup(container, () => useWatch(fragile));
    container.set(count, 1);
    expect(() => result.value).toThrow('Broken');
    expect(() => result.value).toThrow('Broken');
    container.set(count, 2);
    expect(result.value).toBe(2);
  });

  test('keeps the promise of `selectAsync` until the selected value differs', async () => {
    const container = createContainer();
    const load = asyncProvider(async (ref) => ref.watch(count));
    const { result } = inSetup(container, () => useWatch(() => load.selectAsync((number) => number > 1)));
    const first = result.value;
    expect(await first).toBe(false);
    container.set(count, 1);
    await endOfTick();
    expect(result.value).toBe(first);
    container.set(count, 2);
    await endOfTick();
    expect(await result.value).toBe(true);
  });

  test('keeps the result of chained selectors while its input is the same', () => {
    const container = createContainer();
    const shelf = stateProvider(() => ({ ids: [1, 2], visits: 0 }));
    const { result } = inSetup(container, () =>
      useWatch(shelf.select(({ ids }) => ids).select((ids) => ids.map(String))),
    );
    const first = result.value;
    container.set(shelf, (last) => ({ ...last, visits: 1 }));
    expect(result.value).toBe(first);
  });

  test('ends with an effect scope, after which it keeps its value and loads nothing', async () => {
    const { container, search, asked, answer } = createShelf();
    const text = ref('a');
    const scope = effectScope();
    const app = createApp({}).use(headwaters, container);
    const results = app.runWithContext(() => scope.run(() => useWatch(() => search(text.value))))!;
    answer('a', 'Emma');
    await endOfTick();
    scope.stop();
    text.value = 'b';
    expect([describeState(results.value), asked()]).toEqual(['data Emma', ['a']]);
    await expect.poll(() => container.exists(search('a'))).toBe(false);
  });
});

describe('useListen', () => {
  test('hears each change, follows its argument, and ends with the component', async () => {
    const container = createContainer();
    const counts = family((name: string) => stateProvider(() => name));
    const name = ref('a');
    const listener = vi.fn();
    const { app } = inSetup(container, () =>
      useListen(() => counts(name.value.trim()), listener, { fireImmediately: true }),
    );
    container.set(counts('a'), 'a1');
    name.value = 'a ';
    await nextTick();
    name.value = 'b';
    await nextTick();
    container.set(counts('a'), 'a2');
    container.set(counts('b'), 'b1');
    app.unmount();
    container.set(counts('b'), 'b2');
    expect(listener.mock.calls).toEqual([
      ['a', undefined],
      ['a1', 'a'],
      ['b', undefined],
      ['b1', 'b'],
    ]);
  });

  test("gives a selector's error to onError", () => {
    const container = createContainer();
    const onError = vi.fn();
    inSetup(container, () =>
      useListen(
        count.select((number) => 'a'.repeat(number)),
        () => {},
        { onError },
      ),
    );
    container.set(count, -1);
    expect(onError).toHaveBeenCalledExactlyOnceWith(expect.any(RangeError));
  });
});

describe('under KeepAlive', () => {
  test('a component that is put away neither renders nor hears, and catches up once', async () => {
    const container = createContainer();
    const [render, listener] = [vi.fn(String), vi.fn()];
    const { show, text } = keepAlive(container, () => {
      const value = useWatch(count);
      useListen(count, listener);
      return () => render(value.value);
    });
    await show(false);
    container.set(count, 1);
    container.set(count, 2);
    await endOfTick();
    expect([render.mock.calls, listener.mock.calls]).toEqual([[[0]], []]);
    await show(true);
    expect(await text()).toBe('2');
    expect([render.mock.calls, listener.mock.calls]).toEqual([[[0], [2]], [[2, 0]]]);
  });

  test('it keeps its provider, and loads nothing until it is back', async () => {
    const { container, search, asked, answer } = createShelf();
    const text = ref('a');
    const { show } = keepAlive(container, () => {
      const results = useWatch(() => search(text.value));
      return () => describeState(results.value);
    });
    answer('a', 'Emma');
    await show(false);
    container.invalidate(search);
    text.value = 'b';
    await endOfTick();
    expect([asked(), container.exists(search('a'))]).toEqual([['a'], true]);
    await show(true);
    expect(asked()).toEqual(['a', 'b']);
  });

  test('nothing from before a reset is shown on its return', async () => {
    const { container, search, answer } = createShelf();
    const { show, text } = keepAlive(container, () => {
      const results = useWatch(search('a'));
      return () => describeState(results.value);
    });
    answer('a', 'Emma');
    await endOfTick();
    await show(false);
    container.reset();
    await show(true);
    expect(await text()).toBe('loading');
  });

  test('a child that mounts while it is put away pauses too', async () => {
    const container = createContainer();
    const hasChild = ref(false);
    const listener = vi.fn();
    const child = { setup: () => (useListen(count, listener), () => null) };
    const { show } = keepAlive(container, () => () => hasChild.value && h(child));
    await show(false);
    hasChild.value = true;
    await nextTick();
    container.set(count, 1);
    expect(listener).not.toHaveBeenCalled();
    await show(true);
    expect(listener).toHaveBeenCalledOnce();
  });

  test('a store that the component was the first to use goes on', async () => {
    const container = createContainer();
    let stored!: { value: number };
    const { show } = keepAlive(container, () => {
      stored = effectScope(true).run(() => useWatch(count))!;
      return () => null;
    });
    await show(false);
    container.set(count, 1);
    expect(stored.value).toBe(1);
  });
});

describe('containers', () => {
  test('the plugin disposes the container that it made, and no other', () => {
    const [made, given] = [inSetup(undefined, useContainer), inSetup(createContainer(), useContainer)];
    made.app.unmount();
    given.app.unmount();
    expect(() => made.result.read(count)).toThrow('disposed');
    expect(given.result.read(count)).toBe(0);
  });

  test('provideContainer reaches the component itself and those below it', async () => {
    const show = () => {
      const value = useWatch(count);
      return () => `${value.value}`;
    };
    const scoped = {
      setup() {
        provideContainer(useContainer().child({ overrides: [count.overrideWithValue(7)] }));
        const own = show();
        return () => [own(), h({ setup: show })];
      },
    };
    expect(await mount(() => [h(scoped), h({ setup: show })]).text()).toBe('770');
  });

  test('mistakes get an error with the fix', () => {
    const app = createApp({});
    expect(() => useWatch(count)).toThrow("component's setup");
    expect(() => app.runWithContext(useContainer)).toThrow(
      expect.objectContaining({ code: 'missing-scope' }),
    );
    expect(() => createApp({}).use(headwaters, {} as never)).toThrow('createContainer');
    expect(() => provideContainer(createContainer())).toThrow("component's setup");
    expect(() => app.use(headwaters).runWithContext(() => useWatch(double as never))).toThrow(
      'call a family',
    );
  });
});
