// @vitest-environment happy-dom
import { createContainer, provider, stateProvider, type Container } from 'headwaters';
import { hydrate } from 'headwaters/persist';
import { ProviderScope, useSuspenseWatch, useWatch } from 'headwaters/react';
import { Hydrate } from 'headwaters/react/ssr';
import { Suspense, startTransition, useState, type ReactNode } from 'react';
import { describe, expect, test, vi } from 'vitest';
import { modes, mount, newContainer, pass, perform, show } from '../react/support.js';
import { DAY } from '../persist/support.js';
import { library, titlesOf } from './library.js';
import { Late, hydratePage, renderPage, setUpPages } from './page.js';

setUpPages();

function scene(options?: Parameters<typeof library>[0]) {
  const server = library(options);
  const { list, pages, plain, rows } = server;
  const joined = provider((ref) => titlesOf(ref.watch(list).value));
  return {
    ...server,
    List: () => <p>{titlesOf(useSuspenseWatch(list))}</p>,
    Pages: () => <p>{titlesOf(useSuspenseWatch(pages).items)}</p>,
    Plain: () => <p>{useWatch(plain).value ?? 'none'}</p>,
    Derived: () => <p>{useWatch(joined)}</p>,
    First: () => <p>{useWatch(rows.entity(1))?.title}</p>,
  };
}

describe.each(modes)('Hydrate, $mode', ({ Mode }) => {
  const scoped = (children: ReactNode, container?: Container) => (
    <Mode>
      <ProviderScope container={container}>{children}</ProviderScope>
    </Mode>
  );

  async function load(tree: ReactNode, late: string[] = []) {
    const { html } = await renderPage(scoped(tree), late);
    const container = newContainer();
    return { ...(await hydratePage(html, scoped(tree, container), late)), html, container };
  }

  test("serves both sides, nested and in a scope's own container, with no request", async () => {
    const { render, list, plain, List, Plain, requests } = scene();
    const tree = scoped(
      <Hydrate snapshot={await render(list)}>
        <List />
        <Hydrate snapshot={await render(plain)}>
          <Plain />
        </Hydrate>
      </Hydrate>,
    );
    const page = await hydratePage((await renderPage(tree)).html, tree);
    expect([page.texts(), page.keptHtml(), requests]).toEqual([['a b', 'a b'], true, []]);
  });

  test('loads what is stale once, and only in the browser', async () => {
    const { render, list, save, requests } = scene({ staleTime: 0 });
    const State = () => <p>{JSON.stringify(useWatch(list))}</p>;
    const snapshot = await render(list);
    save(1, 'NEW');
    const page = await load(<Hydrate snapshot={snapshot} children={<State />} />);
    expect([page.texts(), page.keptHtml(), requests]).toEqual([
      [expect.stringMatching('NEW')],
      true,
      ['list'],
    ]);
  });

  test('takes a page of eight days with a container in state, and loads it once', async () => {
    const { render, list, save, List, requests } = scene();
    const snapshot = await render(list);
    function App() {
      const [container] = useState(() => createContainer());
      return scoped(<Hydrate snapshot={snapshot} children={<List />} />, container);
    }
    const { html } = await renderPage(<App />);
    save(1, 'A');
    vi.setSystemTime(Date.now() + 8 * DAY);
    const page = await hydratePage(html, <App />);
    expect([page.texts(), page.keptHtml(), requests]).toEqual([['A b'], true, ['list']]);
  });

  describe.each(['above', 'inside'])('%s a boundary that hydrates late', (where) => {
    async function loadLate() {
      const parts = scene();
      const { render, list, pages, List, Pages, Derived, First } = parts;
      const [outer, inner] = [await render(pages), await render(list)];
      const readers = [List, Derived, First].map((Each, key) => <Each key={key} />);
      const late = (children: ReactNode) => <Late name="list">{children}</Late>;
      const given = (children: ReactNode) => <Hydrate snapshot={inner}>{children}</Hydrate>;
      const tree = (
        <Hydrate snapshot={outer}>
          <Suspense children={<Pages />} />
          {where === 'above' ? given(late(readers)) : late(given(readers))}
        </Hydrate>
      );
      return { ...parts, ...(await load(tree, ['list'])) };
    }

    test("shows the server's HTML, and then a write that was made before", async () => {
      const { rows, container, save, texts, reach, keptHtml } = await loadLate();
      await perform(() => rows.put(container, save(1, 'mine')));
      expect(texts()).toEqual(['mine b', 'a b', 'a b', 'a']);
      await reach('list');
      expect([texts(), keptHtml()]).toEqual([['mine b', 'mine b', 'mine b', 'mine'], true]);
    });

    test('gives the next user nothing after a reset', async () => {
      const { container, save, texts, reach } = await loadLate();
      save(1, 'next');
      await perform(() => container.reset());
      await reach('list');
      expect(texts()).toEqual(['next b', 'next b', 'next b', 'next']);
    });
  });

  test.each([
    ['old', 'new'],
    ['new', 'old'],
  ])('matches boundaries that hydrate in another order than they rendered (%s, %s)', async (...order) => {
    const { render, list, pages, save, List, Pages, Derived, First, requests } = scene();
    const older = await render(list);
    save(1, 'A');
    const newer = await render(pages);
    const page = await load(
      <>
        <Late name="old">
          <Hydrate snapshot={older}>
            <List />
            <Derived />
            <First />
          </Hydrate>
        </Late>
        <Late name="new">
          <Hydrate snapshot={newer} children={<Pages />} />
        </Late>
      </>,
      order,
    );
    for (const name of order.reverse()) await page.reach(name);
    expect([page.texts(), page.keptHtml(), requests]).toEqual([['A b', 'A b', 'A', 'A b'], true, []]);
  });

  test('`hydrate` also survives a write before a boundary hydrates', async () => {
    const { render, list, rows, List } = scene();
    const snapshot = await render(list);
    const [server, browser] = [newContainer(), newContainer()];
    for (const each of [server, browser]) hydrate(each, snapshot);
    const tree = <Late name="list" children={<List />} />;
    const { html } = await renderPage(scoped(tree, server));
    const page = await hydratePage(html, scoped(tree, browser), ['list']);
    rows.remove(browser, 2);
    await page.reach('list');
    expect([page.texts(), page.keptHtml()]).toEqual([['a'], true]);
  });

  describe('on navigation', () => {
    async function router(parts = scene(), around = (page: ReactNode) => page) {
      const { List, First } = parts;
      let setPage!: (page: ReactNode) => void;
      function Router() {
        const [page, set] = useState<ReactNode>();
        setPage = set;
        return <Suspense fallback="…">{page}</Suspense>;
      }
      const view = await mount(
        <Mode>
          <First />|<Router />
        </Mode>,
      );
      async function go(snapshot: string, key?: string) {
        const page = <div key={key}>{around(<Hydrate snapshot={snapshot} children={<List />} />)}</div>;
        await perform(() => startTransition(() => setPage(page)));
        await pass();
        return view.text();
      }
      return { ...parts, ...view, go };
    }

    test('updates what is mounted elsewhere, and Back keeps the newer rows', async () => {
      const { render, list, save, go, requests } = await router();
      const first = await render(list);
      expect(await go(first)).toBe('a|a b');
      save(1, 'A');
      expect(await go(await render(list))).toBe('A|A b');
      expect([await go(first), await go(first, 'again'), requests]).toEqual(['A|A b', 'A|A b', []]);
    });

    test('a refresh after a write ends on the newer rows', async () => {
      const { render, list, rows, container, save, go } = await router();
      await go(await render(list));
      await perform(() => rows.put(container, save(1, 'mine')));
      save(1, 'theirs');
      save(3, 'c');
      expect(await go(await render(list))).toBe('theirs|theirs b c');
    });

    const tenant = stateProvider(() => 0);
    test.each([
      ['the same scope', undefined],
      [
        'a new nested scope',
        (page: ReactNode) => <ProviderScope overrides={[tenant.overrideWithValue(1)]} children={page} />,
      ],
    ])("Back after a reset never shows the last user's rows, in %s", async (_, around) => {
      const { render, list, container, save, go, requests, slowDown, answer, element } = await router(
        scene(),
        around,
      );
      const last = await render(list);
      await go(last);
      save(1, 'next');
      slowDown();
      await perform(() => container.reset());
      await go(last, 'back');
      expect(container.read(list).hasValue).toBe(false);
      await perform(answer);
      expect([element.textContent, requests]).toEqual(['next|next b', ['list']]);
      save(1, 'later');
      await perform(() => container.reset());
      expect(await go(await render(list), 'forward')).toBe('later|later b');
    });
  });

  test.each([undefined, null, '', '{"format":1', {}])(
    'reports the snapshot %j, and loads afresh',
    async (bad) => {
      const { Plain, requests } = scene();
      const codes = new Set();
      const view = await show(
        <Mode>
          <ProviderScope onError={(error: any) => codes.add(error.code)}>
            <Hydrate snapshot={bad as string} children={<Plain />} />
          </ProviderScope>
        </Mode>,
      );
      await pass();
      expect([view.text(), [...codes], requests]).toEqual(['a b', ['bad-snapshot'], ['plain']]);
    },
  );
});
