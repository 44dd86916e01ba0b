// @vitest-environment happy-dom
import {
  Notifier,
  asyncProvider,
  family,
  group,
  mutation,
  notifierProvider,
  provider,
  stateProvider,
} from 'headwaters';
import { useListen, useWatch } from 'headwaters/react';
import { useEffect, useLayoutEffect, useState } from 'react';
import { describe, expect, test, vi } from 'vitest';
import { deferred } from '../support/deferred.js';
import {
  Boundary,
  forgiveLoggedErrors,
  modes,
  mount,
  newContainer,
  pass,
  perform,
  remote,
  setUp,
} from './support.js';

setUp();

describe.each(modes)('useWatch, $mode', ({ Mode }) => {
  test.each([undefined, 0])('makes one request for one mount, with staleTime %s', async (staleTime) => {
    const { provider, requests, answer } = remote({ keepAlive: false, staleTime });
    const Show = () => <p>{useWatch(provider).value ?? 'loading'}</p>;
    const view = await mount(
      <Mode>
        <Show />
        <Show />
      </Mode>,
    );
    await pass();
    await answer('a');
    await pass();
    expect([view.text(), requests.length]).toEqual(['aa', 1]);
  });

  test('builds once a provider that is stale at once and answers at once', async () => {
    const build = vi.fn(() => 'a');
    const instant = asyncProvider(build, { staleTime: 0 });
    const Show = () => <p>{useWatch(instant).value}</p>;
    await mount(
      <Mode>
        <Show />
      </Mode>,
    );
    expect(build).toHaveBeenCalledTimes(1);
  });

  test('refreshes a stale value once for a later mount', async () => {
    const { provider, requests, answer } = remote({ staleTime: 0 });
    const Show = () => <p>{useWatch(provider).value}</p>;
    const view = await mount(
      <Mode>
        <Show key="first" />
      </Mode>,
    );
    await answer('a');
    await view.update(
      <Mode>
        <Show key="second" />
      </Mode>,
    );
    expect([view.text(), requests.length]).toEqual(['a', 2]);
    await answer('b');
    expect([view.text(), requests.length]).toEqual(['b', 2]);
  });

  test('aborts the request at the end of the tick in which it unmounts', async () => {
    const { provider, requests } = remote();
    const Show = () => <p>{useWatch(provider).status}</p>;
    const view = await mount(
      <Mode>
        <Show />
      </Mode>,
    );
    view.unmount();
    await pass();
    expect(requests.map(({ signal }) => signal.aborted)).toEqual([true]);
  });

  test('follows an inline family call, and lets go of the member that it leaves', async () => {
    const build = vi.fn((id: number) => `book ${id}`);
    const book = family(({ id }: { id: number }) => provider(() => build(id)));
    const Show = ({ id }: { id: number }) => <p>{useWatch(book({ id }))}</p>;
    const view = await mount(
      <Mode>
        <Show id={1} />
      </Mode>,
    );
    for (const id of [1, 2, 2]) {
      await view.update(
        <Mode>
          <Show id={id} />
        </Mode>,
      );
      await pass();
    }
    expect([view.text(), build.mock.calls]).toEqual(['book 2', [[1], [2]]]);
    expect(view.container.exists(book({ id: 1 }))).toBe(false);
  });

  test('shows nothing from before a reset, and loads once', async () => {
    const { provider, requests, answer } = remote({ staleTime: 0 });
    const Show = () => <p>{useWatch(provider).value ?? 'loading'}</p>;
    const view = await mount(
      <Mode>
        <Show />
      </Mode>,
    );
    await answer('Ann');
    await perform(() => view.container.reset());
    expect(view.text()).toBe('loading');
    await answer('Bob');
    expect([view.text(), requests.length]).toEqual(['Bob', 2]);
  });
});

describe('renders', () => {
  test('once on mount, once for a batch, and never for an equal value or another provider', async () => {
    const [a, b, other] = [stateProvider(() => 0), stateProvider(() => 0), stateProvider(() => 0)];
    const seen: number[] = [];
    const Show = () => (seen.push(useWatch(a) + useWatch(b)), null);
    const { container } = await mount(<Show />);
    await perform(() => container.batch(() => [a, b].forEach((each) => container.set(each, 1))));
    await perform(() => container.set(a, 1));
    await perform(() => container.set(other, 1));
    expect(seen).toEqual([0, 2]);
  });

  test('again for a write made between its render and its subscription', async () => {
    const count = stateProvider(() => 0);
    const container = newContainer();
    function Show() {
      useLayoutEffect(() => container.set(count, 1), []);
      return <p>{useWatch(count)}</p>;
    }
    expect((await mount(<Show />, container)).text()).toBe('1');
  });

  test('no more once an effect sets the same state on every render', async () => {
    const count = stateProvider(() => 0);
    function Show() {
      const [height, setHeight] = useState(0);
      useLayoutEffect(() => setHeight(5));
      return <p>{useWatch(count) + height}</p>;
    }
    expect((await mount(<Show />)).text()).toBe('5');
  });

  test('without a warning when its read changes what other components show', async () => {
    const books = group<{ id: number; title: string }>('books');
    const draft = provider(() => ({ id: 1, title: 'Emma' }), { group: books });
    function Title() {
      const [heard, setHeard] = useState('');
      useListen(books.entity(1), (book) => setHeard(book!.title));
      return (
        <p>
          {useWatch(books.entity(1))?.title}/{heard}
        </p>
      );
    }
    const Reader = () => (useWatch(draft), null);
    const view = await mount([<Title key="title" />]);
    await view.update([<Title key="title" />, <Reader key="reader" />]);
    expect(view.text()).toBe('Emma/Emma');
    expect(console.error).not.toHaveBeenCalled();
  });

  test("a build's error into the boundary, and recovers", async () => {
    const divisor = stateProvider(() => 1);
    const share = provider((ref) => {
      if (!ref.watch(divisor)) throw new Error('by zero');
      return 6 / ref.watch(divisor);
    });
    const Show = () => <p>{useWatch(share)}</p>;
    const view = await mount(
      <Boundary>
        <Show />
      </Boundary>,
    );
    await perform(() => view.container.set(divisor, 0));
    expect(view.text()).toBe('by zero');
    view.container.set(divisor, 2);
    await perform(() => view.element.querySelector('button')!.click());
    expect(view.text()).toBe('3');
    forgiveLoggedErrors();
  });
});

describe('an inline selector', () => {
  const user = stateProvider(() => ({ name: 'Ann', age: 30 }));

  test('renders only when its result changes', async () => {
    const seen: string[] = [];
    const Show = () => (seen.push(useWatch(user.select(({ name }) => name))), null);
    const { container } = await mount(<Show />);
    await perform(() => container.set(user, { name: 'Ann', age: 31 }));
    await perform(() => container.set(user, { name: 'Bob', age: 31 }));
    expect(seen).toEqual(['Ann', 'Bob']);
  });

  test('may return a fresh object', async () => {
    const seen: object[] = [];
    const Show = () => (seen.push(useWatch(user.select(({ age }) => ({ age })))), null);
    const { container } = await mount(<Show />);
    await perform(() => container.set(user, { name: 'Ann', age: 31 }));
    expect(seen).toEqual([{ age: 30 }, { age: 31 }]);
  });

  test('uses the latest props, also to decide whether to render', async () => {
    const seen: unknown[] = [];
    const Show = ({ field }: { field: 'name' | 'age' }) => (
      seen.push(useWatch(user.select((it) => it[field]))),
      null
    );
    const { container, update } = await mount(<Show field="name" />);
    await update(<Show field="age" />);
    await perform(() => container.set(user, { name: 'Bob', age: 30 }));
    await perform(() => container.set(user, { name: 'Bob', age: 31 }));
    expect(seen).toEqual(['Ann', 30, 31]);
  });

  test('keeps its object across renders while equals says so', async () => {
    const seen: object[] = [];
    function Show() {
      seen.push(
        useWatch(
          user.select(
            ({ name }) => ({ name }),
            (a, b) => a.name === b.name,
          ),
        ),
      );
      return null;
    }
    const { container, update } = await mount(<Show />);
    await update(<Show />);
    await perform(() => container.set(user, { name: 'Ann', age: 31 }));
    await update(<Show />);
    expect([seen.length, new Set(seen).size]).toEqual([3, 1]);
    await perform(() => container.set(user, { name: 'Bob', age: 31 }));
    expect(seen.at(-1)).toEqual({ name: 'Bob' });
  });

  test('is not run again if it is the same function', async () => {
    const selector = vi.fn(({ name }: { name: string }) => [name]);
    const Show = () => <p>{useWatch(user.select(selector))}</p>;
    await (await mount(<Show />)).update(<Show />);
    expect(selector).toHaveBeenCalledTimes(1);
  });

  test('may throw for a row that its parent is about to remove', async () => {
    const rows = stateProvider(() => ['a', 'b']);
    const Row = ({ at }: { at: number }) => <p>{useWatch(rows.select((all) => all[at]!.toUpperCase()))}</p>;
    const List = () => useWatch(rows).map((_, at) => <Row key={at} at={at} />);
    const view = await mount(<List />);
    await perform(() => view.container.set(rows, ['c']));
    expect(view.text()).toBe('C');
  });
});

describe('other listenables', () => {
  test('a future is one promise for each load', async () => {
    const { provider, answer } = remote();
    const seen: Promise<string>[] = [];
    const Show = () => (seen.push(useWatch(provider.future)), null);
    const { container } = await mount(<Show />);
    await answer('a');
    await perform(() => container.invalidate(provider));
    await answer('b');
    expect(await Promise.all(seen)).toEqual(['a', 'b']);
  });

  test('an inline selectAsync keeps its promise until its part changes', async () => {
    const { provider, answer } = remote<{ name: string; age: number }>();
    const runs: string[] = [];
    function Show() {
      const promise = useWatch(provider.selectAsync(({ name }) => name));
      const [, setShown] = useState({});
      useEffect(() => void promise.then((name) => runs.push(name) < 9 && setShown({})), [promise]);
      return null;
    }
    const { container } = await mount(<Show />);
    for (const value of [
      { name: 'Ann', age: 1 },
      { name: 'Ann', age: 2 },
      { name: 'Bob', age: 2 },
    ]) {
      await answer(value);
      await perform(() => container.invalidate(provider));
    }
    expect(runs).toEqual(['Ann', 'Bob']);
  });

  test('a notifier renders for a reset, and not for its state', async () => {
    class Counter extends Notifier<number> {
      build = () => 0;
    }
    const counter = notifierProvider(() => new Counter());
    const seen: Counter[] = [];
    const Show = () => (seen.push(useWatch(counter.notifier)), null);
    const { container } = await mount(<Show />);
    await perform(() => seen[0]!.update(() => 1));
    await perform(() => seen[0]!.update(() => 0));
    expect(seen).toHaveLength(1);
    await perform(() => container.reset());
    expect([seen.length, new Set(seen).size]).toEqual([2, 2]);
  });

  test('a keyed mutation shows the runs of its own key', async () => {
    const save = mutation();
    const reply = deferred();
    const seen: string[] = [];
    const Show = ({ id }: { id: number }) => (seen.push(`${id} ${useWatch(save(id)).status}`), null);
    const { container } = await mount([<Show key={1} id={1} />, <Show key={2} id={2} />]);
    await perform(() => save(1).run(container, () => reply.promise));
    await perform(() => reply.resolve());
    expect(seen).toEqual(['1 idle', '2 idle', '1 pending', '1 success']);
  });
});
