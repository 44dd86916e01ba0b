import fc from 'fast-check';
import { mutation, provider, stateProvider, type AsyncValue, type ContainerOptions } from 'headwaters';
import { describe, expect, onTestFinished, test } from 'vitest';
import { deferred } from '../../../test/support/deferred.js';
import { angular } from './angular/driver.js';
import type { CellProps, View } from './driver.js';
import { react } from './react/driver.js';
import { createShelf, describeState, endOfTick, forbidWarnings, idOf, type Book } from './shelf.js';
import { svelte } from './svelte/driver.js';
import { vue } from './vue/driver.js';

forbidWarnings();

describe.each(Object.entries({ react, vue, svelte, angular }))('%s', (_, driver) => {
  async function settle() {
    await endOfTick();
    await driver.flush();
    await endOfTick();
  }

  function setUp(defaults?: ContainerOptions['defaults']) {
    const shelf = createShelf(defaults);
    const renders: string[] = [];
    const viewOf = (watch: View['watch'], show: (value: any) => string = String): View => ({
      watch,
      show(value, argument) {
        renders.push(argument === undefined ? show(value) : `${argument}: ${show(value)}`);
        return renders.at(-1)!;
      },
    });
    return {
      ...shelf,
      viewOf,
      results: viewOf((text) => shelf.search(text()), describeState),
      /** What has rendered since the last call. */
      rendered: () => settle().then(() => renders.splice(0)),
      async mount(cells: CellProps[], keepPrevious?: boolean) {
        const element = document.body.appendChild(document.createElement('ul'));
        const mounted = await driver.mount(element, { container: shelf.container, cells, keepPrevious });
        let isMounted = true;
        const unmount = () => {
          if (isMounted) mounted.unmount();
          isMounted = false;
        };
        onTestFinished(unmount);
        await settle();
        const texts = () =>
          settle().then(() => [...element.querySelectorAll('li')].map((li) => li.textContent));
        return { ...mounted, unmount, texts };
      },
    };
  }

  /** A screen that shows the search for 'a', which has found Emma. */
  async function showEmma(keepPrevious?: boolean, defaults?: ContainerOptions['defaults']) {
    const stage = setUp(defaults);
    const screen = await stage.mount([{ view: stage.results, argument: 'a' }], keepPrevious);
    stage.answer('a', 'Emma');
    await stage.rendered();
    const ask = (argument: string) => screen.setCells([{ view: stage.results, argument }]);
    return { ...stage, ...screen, ask };
  }

  test.each([Infinity, 0])('one mount makes one request, with a staleTime of %d', async (staleTime) => {
    const { mount, results, asked, answer, rendered } = setUp({ staleTime });
    const cell = { view: results, argument: 'a' };
    await mount([cell, cell]);
    expect(await rendered()).toEqual(['a: loading', 'a: loading']);
    answer('a', 'Emma');
    expect(await rendered()).toEqual(['a: data Emma', 'a: data Emma']);
    expect(asked()).toEqual(['a']);
  });

  test('a second mount refreshes a stale value once, and both cells see it', async () => {
    const { setCells, results, viewOf, search, asked, answer, texts } = await showEmma(false, {
      staleTime: 0,
    });
    const flag = viewOf(() => search('a').select(({ isRefreshing }) => isRefreshing));
    setCells([{ view: results, argument: 'a' }, { view: flag }]);
    expect(await texts()).toEqual(['a: data Emma', 'true']);
    answer('a', 'Ivanhoe');
    expect(await texts()).toEqual(['a: data Ivanhoe', 'false']);
    expect(asked()).toEqual(['a', 'a']);
  });

  test('one change is one render, and so are several in one tick', async () => {
    const { books, container, rendered } = await showEmma();
    books.update(container, idOf('Emma'), { title: 'One' });
    expect(await rendered()).toEqual(['a: data One']);
    books.update(container, idOf('Emma'), { title: 'Two' });
    books.update(container, idOf('Emma'), { title: 'Three' });
    expect(await rendered()).toEqual(['a: data Three']);
    books.update(container, idOf('Emma'), { title: 'Three' });
    expect(await rendered()).toEqual([]);
  });

  test('a change of one row renders no other', async () => {
    const { mount, viewOf, search, books, container, answer, rendered } = setUp();
    const title = (book?: Book) => book?.title ?? 'none';
    const selected = viewOf((at) => search('a').select(({ value }) => value?.[at()]), title);
    const held = viewOf((name) => books.entity(idOf(name())), title);
    await mount([
      ...[0, 1, 2].map((argument) => ({ view: selected, argument })),
      ...['E', 'I', 'K'].map((argument) => ({ view: held, argument })),
    ]);
    answer('a', 'Emma', 'Ivanhoe', 'Kim');
    await rendered();
    books.update(container, idOf('I'), { title: 'Waverley' });
    expect((await rendered()).sort()).toEqual(['1: Waverley', 'I: Waverley']);
  });

  test('a selector with `equals` renders only for a result that differs by it', async () => {
    const { mount, viewOf, container, rendered } = setUp();
    const numbers = stateProvider(() => [1, 2]);
    const isSame = (a: number[], b: number[]) => a.join() === b.join();
    await mount([{ view: viewOf(() => numbers.select((all) => all.filter((each) => each % 2), isSame)) }]);
    expect(await rendered()).toEqual(['1']);
    container.set(numbers, [1, 4]);
    expect(await rendered()).toEqual([]);
    container.set(numbers, [1, 3]);
    expect(await rendered()).toEqual(['1,3']);
  });

  test('a selector follows a prop that it first read in a change which did not show', async () => {
    const { mount, search, answer } = setUp();
    const view: View = {
      watch: (title) => search('a').select(({ value }) => !!value?.some((book) => book.title === title())),
      show: (isFound) => String(isFound),
    };
    const { setCells, texts } = await mount([{ view, argument: 'Kim' }]);
    answer('a', 'Emma');
    expect(await texts()).toEqual(['false']);
    setCells([{ view, argument: 'Emma' }]);
    expect(await texts()).toEqual(['true']);
  });

  test('a selector is right through any order of changes to its prop and its provider', async () => {
    const { mount, container } = setUp();
    const letters = stateProvider((): string[] | undefined => undefined);
    const view: View = { watch: (at) => letters.select((all) => all?.[at()]), show: String };
    const { setCells, texts } = await mount([{ view, argument: 0 }]);
    const lists = fc.option(fc.array(fc.constantFrom('a', 'b'), { minLength: 2, maxLength: 2 }), {
      nil: undefined,
    });
    const changes = fc.sample(fc.oneof(fc.nat(1), lists), { seed: 1, numRuns: 150 });
    let argument = 0;
    for (const change of changes) {
      if (typeof change === 'number') setCells([{ view, argument: (argument = change) }]);
      else container.set(letters, change);
      expect(await texts()).toEqual([String(container.read(letters)?.[argument])]);
    }
  });

  test('a changed argument is one render, never with the old value, and lets the old provider go', async () => {
    const { ask, answer, rendered, asked, container, search } = await showEmma();
    ask('b');
    expect(await rendered()).toEqual(['b: loading']);
    answer('b', 'Kim');
    expect(await rendered()).toEqual(['b: data Kim']);
    expect(asked()).toEqual(['a', 'b']);
    expect(container.exists(search('a'))).toBe(false);
  });

  test('a late answer for an earlier argument does not show', async () => {
    const { ask, answer, rendered, requests } = await showEmma();
    ask('b');
    await rendered();
    ask('c');
    await rendered();
    answer('b', 'Kim');
    expect(await rendered()).toEqual([]);
    expect(requests.map(({ signal }) => signal.aborted)).toEqual([true, true, false]);
  });

  test("a failed write shows, is rolled back, and is the mutation's state", async () => {
    const { setCells, results, viewOf, books, container, rendered } = await showEmma();
    const renaming = mutation();
    setCells([
      { view: results, argument: 'a' },
      {
        view: viewOf(
          () => renaming,
          ({ status }) => status,
        ),
      },
    ]);
    expect(await rendered()).toEqual(['idle']);
    const reply = deferred();
    const run = renaming.run(container, (tx) => {
      books.update(tx.optimistic, idOf('Emma'), { title: 'Kim' });
      return reply.promise;
    });
    expect((await rendered()).sort()).toEqual(['a: data Kim', 'pending']);
    reply.reject(new Error('Refused'));
    await expect(run).rejects.toThrow('Refused');
    expect((await rendered()).sort()).toEqual(['a: data Emma', 'error']);
  });

  test('a reset takes the value away, and loads once', async () => {
    const { container, rendered, answer, asked } = await showEmma();
    container.reset();
    expect(await rendered()).toEqual(['a: loading']);
    answer('a', 'Kim');
    expect(await rendered()).toEqual(['a: data Kim']);
    expect(asked()).toEqual(['a', 'a']);
  });

  test('nothing is left after unmounting', async () => {
    const { ask, unmount, container, search, books, requests, rendered } = await showEmma(true);
    ask('b');
    await rendered();
    unmount();
    expect(await rendered()).toEqual([]);
    expect([container.exists(search('a')), container.exists(search('b'))]).toEqual([false, false]);
    expect(books.get(container, idOf('Emma'))).toBeUndefined();
    expect(requests.map(({ signal }) => signal.aborted)).toEqual([true, true]);
  });

  test('a cell that leaves lets go of its provider alone', async () => {
    const { mount, viewOf, container } = setUp();
    const [staying, leaving] = [provider(() => 1), provider(() => 2)];
    const cells = [{ view: viewOf(() => staying) }, { view: viewOf(() => leaving) }];
    const screen = await mount(cells);
    screen.setCells(cells.slice(0, 1));
    expect(await screen.texts()).toEqual(['1']);
    expect([container.exists(staying), container.exists(leaving)]).toEqual([true, false]);
  });

  describe('keepPrevious', () => {
    test('shows the last value, live, until the new one comes', async () => {
      const { ask, answer, rendered, books, container, search, asked } = await showEmma(true);
      ask('b');
      expect(await rendered()).toEqual(['b: loading Emma (reloading)']);
      books.update(container, idOf('Emma'), { title: 'Edited' });
      expect(await rendered()).toEqual(['b: loading Edited (reloading)']);
      ask('c');
      expect(await rendered()).toEqual(['c: loading Edited (reloading)']);
      answer('c', 'Kim');
      expect(await rendered()).toEqual(['c: data Kim']);
      expect(asked()).toEqual(['a', 'b', 'c']);
      expect(container.exists(search('a'))).toBe(false);
    });

    test('goes back to the previous provider with no request', async () => {
      const { ask, rendered, asked } = await showEmma(true);
      ask('b');
      await rendered();
      ask('a');
      expect(await rendered()).toEqual(['a: data Emma']);
      expect(asked()).toEqual(['a', 'b']);
    });

    test('neither shows nor loads the previous provider after a reset', async () => {
      const { ask, rendered, container, asked } = await showEmma(true);
      ask('b');
      await rendered();
      container.reset();
      expect(await rendered()).toEqual(['b: loading']);
      expect(asked()).toEqual(['a', 'b', 'b']);
    });

    test("shows a failure without another provider's value", async () => {
      const { ask, rendered, requests } = await showEmma(true);
      ask('b');
      await rendered();
      requests[1]!.reject(new Error('Down'));
      expect(await rendered()).toEqual(['b: error']);
    });

    // React's `useWatch` takes this option only with a whole provider.
    test.skipIf(driver === react)('gives a selector the kept value', async () => {
      const { mount, viewOf, search, answer, rendered } = setUp();
      const view = viewOf((text) => search(text()).select(({ value }: AsyncValue<Book[]>) => value?.length));
      const { setCells } = await mount([{ view, argument: 'a' }], true);
      answer('a', 'Emma', 'Kim');
      await rendered();
      setCells([{ view, argument: 'b' }]);
      expect(await rendered()).toEqual(['b: 2']);
      answer('b');
      expect(await rendered()).toEqual(['b: 0']);
    });
  });
});
