// @vitest-environment happy-dom
import { asyncProvider, family, provider, stateProvider, streamProvider, type Container } from 'headwaters';
import { StreamingScope } from 'headwaters/next';
import { ProviderScope, useContainer, useSuspenseWatch, useWatch } from 'headwaters/react';
import { Hydrate } from 'headwaters/react/ssr';
import * as React from 'react';
import { Suspense, type ComponentProps, type ReactNode } from 'react';
import { BehaviorSubject } from 'rxjs';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { Boundary, forgiveLoggedErrors, modes, pass, perform } from '../react/support.js';
import { library, titlesOf } from './library.js';
import { Late, hydratePage, renderPage, runScripts, setUpPages } from './page.js';

setUpPages();
afterEach(() => void Reflect.deleteProperty(self, '__headwaters'));

function Text({ of }: { of: Parameters<typeof useSuspenseWatch<string | undefined>>[0] }) {
  return <p>{useSuspenseWatch(of)}</p>;
}

describe.each(modes)('StreamingScope, $mode', ({ Mode }) => {
  let container: Container;
  const Reach = () => ((container = useContainer()), null);
  const app = (children: ReactNode, props?: ComponentProps<typeof StreamingScope>) => (
    <Mode>
      <StreamingScope {...props}>
        <Reach />
        <Suspense fallback="…">{children}</Suspense>
      </StreamingScope>
    </Mode>
  );

  async function load(tree: ReactNode, late: string[] = []) {
    const served = await renderPage(tree, late);
    runScripts(served.inserted);
    return { ...served, ...(await hydratePage(served.html, tree, late)) };
  }

  test('fetches once what components suspend on, of every kind', async () => {
    const { list, pages, plain, detail, requests } = library();
    const List = () => <p>{titlesOf(useSuspenseWatch(list))}</p>;
    const Pages = () => <p>{titlesOf(useSuspenseWatch(pages).items)}</p>;
    const Detail = () => <p>{useSuspenseWatch(detail(2)).title}</p>;
    const page = await load(
      app([<Detail key={0} />, <List key={1} />, <Pages key={2} />, <Text key={3} of={plain} />]),
    );
    expect([page.texts(), page.keptHtml()]).toEqual([['b', 'a b', 'a b', 'a b'], true]);
    expect(requests.sort()).toEqual(['list', 'page 0', 'plain', 'row 2']);
  });

  test.runIf('use' in React)('streams a future that goes to `use`', async () => {
    const { plain, requests } = library();
    const Used = () => <p>{React.use(useWatch(plain.future))}</p>;
    const page = await load(app(<Used />));
    expect([page.texts(), page.keptHtml(), requests]).toEqual([['a b'], true, ['plain']]);
  });

  test('sends only what components read, and loads a shared dependency once', async () => {
    const fetchToken = vi.fn(async () => 'SECRET');
    const token = family((_: string) => asyncProvider(fetchToken, { keepAlive: false }), { name: 'token' });
    const page = family(
      (id: number) =>
        asyncProvider(async (ref) => `${(await ref.watch(token('COOKIE').future)).length + id}`),
      { name: 'page' },
    );
    const tree = app([
      <Text key={0} of={page(1)} />,
      <Late key={1} name="late" children={<Text of={page(2)} />} />,
    ]);
    const { inserted, texts, reach } = await load(tree, ['late']);
    await reach('late');
    expect([texts(), fetchToken.mock.calls.length]).toEqual([['7', '8'], 1]);
    expect(inserted.join()).not.toMatch(/SECRET|COOKIE/);
  });

  test('keeps data as text, in scripts that have the nonce', async () => {
    const text = '</script><!--<script>\u2028"\\${1}`';
    const echo = family((given: string) => asyncProvider(async () => given), { name: 'echo' });
    const { inserted, texts } = await load(app(<Text of={echo(text)} />, { nonce: 'n1' }));
    expect(inserted.length).toBeGreaterThan(0);
    for (const script of inserted) expect(script).toMatch(/^<script nonce="n1">[^<]*<\/script>$/);
    expect(texts()).toEqual([text]);
  });

  test('leaves to the browser what is only watched, however indirectly', async () => {
    const { plain, list, requests } = library();
    const count = provider((ref) => ref.watch(list).value?.length ?? 0);
    const Watching = () => <p>{`${useWatch(plain).status} ${useWatch(count)}`}</p>;
    const tree = app(<Watching />);
    const { html } = await renderPage(tree);
    expect([html.includes('loading 0'), requests]).toEqual([true, []]);
    const page = await hydratePage(html, tree);
    expect([page.texts(), requests.sort()]).toEqual([['data 2'], ['list', 'plain']]);
  });

  test('shows each boundary what the server had when it rendered that one', async () => {
    const { plain, requests } = library();
    const Watching = () => <p>{useWatch(plain).value ?? 'none'}</p>;
    const parts = { before: <Watching />, loads: <Text of={plain} />, after: <Watching /> };
    const tree = app(
      Object.entries(parts).map(([name, part]) => <Late key={name} name={name} children={part} />),
    );
    const page = await load(tree, Object.keys(parts));
    expect(page.texts()).toEqual(['none', 'a b', 'a b']);
    for (const name of ['after', 'before', 'loads']) await page.reach(name);
    expect([page.texts(), page.keptHtml(), requests]).toEqual([['a b', 'a b', 'a b'], true, ['plain']]);
  });

  describe('with a load that is still on its way', () => {
    async function loadShell() {
      const { plain, requests } = library();
      const Watching = () => <p>{useWatch(plain).value ?? 'none'}</p>;
      const tree = app([<Watching key={0} />, <Late key={1} name="late" children={<Text of={plain} />} />]);
      const { html, inserted } = await renderPage(tree);
      // As if the server had sent what it knew at the start, and the answer only later.
      const [script] = inserted;
      runScripts([script!.replace(/"chunks":\[.*\],"views"/, '"chunks":[],"views"')]);
      const readyState = vi.spyOn(document, 'readyState', 'get').mockReturnValue('loading');
      const page = await hydratePage(html, tree, ['late']);
      expect([page.texts()[0], requests]).toEqual(['none', ['plain']]);
      return { ...page, inserted, readyState, requests };
    }

    test('a component that watches it waits for the stream', async () => {
      const { inserted, texts, requests } = await loadShell();
      await perform(() => runScripts(inserted));
      expect([texts()[0], requests]).toEqual(['a b', ['plain']]);
    });

    test('the browser loads it if the stream ends without it', async () => {
      const { readyState, texts, requests } = await loadShell();
      readyState.mockReturnValue('interactive');
      await perform(() => document.dispatchEvent(new Event('readystatechange')));
      await pass();
      expect([texts()[0], requests]).toEqual(['a b', ['plain', 'plain']]);
    });
  });

  test("shows the server's HTML, then a write; and after a reset, nothing of the last user", async () => {
    const { list, rows, save } = library();
    const List = () => <p>{titlesOf(useSuspenseWatch(list))}</p>;
    const late = ['first', 'second'];
    const page = await load(
      app(late.map((name) => <Late key={name} name={name} children={<List />} />)),
      late,
    );
    await perform(() => rows.put(container, save(1, 'mine')));
    await page.reach('first');
    expect([page.texts(), page.keptHtml()]).toEqual([['mine b', 'a b'], true]);
    save(1, 'next');
    await perform(() => container.reset());
    await page.reach('second');
    expect(page.texts()).toEqual(['next b', 'next b']);
  });

  test('does not send again what a Hydrate gives', async () => {
    const { plain, render, requests } = library();
    const page = await load(app(<Hydrate snapshot={await render(plain)} children={<Text of={plain} />} />));
    expect([page.texts(), page.inserted, requests]).toEqual([['a b'], [], []]);
  });

  test('keeps the providers of nested scopes apart', async () => {
    const tenant = stateProvider(() => 'none');
    const build = vi.fn(async (name: string) => name.toUpperCase());
    const title = asyncProvider((ref) => build(ref.watch(tenant)), { name: 'title', dependencies: [tenant] });
    const under = (name: string) => (
      <ProviderScope key={name} overrides={[tenant.overrideWithValue(name)]}>
        <Suspense children={<Text of={title} />} />
      </ProviderScope>
    );
    const page = await load(app(['a', 'b'].map(under)));
    expect([page.texts(), page.keptHtml(), build.mock.calls.length]).toEqual([['A', 'B'], true, 2]);
  });

  test('sends no error, and the browser tries for itself', async () => {
    const build = vi.fn(async () => 'ok').mockRejectedValueOnce(new Error('PRIVATE'));
    const flaky = asyncProvider(build, { name: 'flaky', retry: false });
    const page = await load(app(<Boundary children={<Text of={flaky} />} />));
    expect([page.texts(), page.errors.length, build.mock.calls.length]).toEqual([['ok'], 1, 2]);
    expect(page.inserted.join()).not.toContain('PRIVATE');
    forgiveLoggedErrors();
  });

  test('says that a provider needs a name, and still shows it', async () => {
    const onError = vi.fn();
    const page = await load(app(<Text of={asyncProvider(async () => 'unnamed')} />, { onError }));
    expect([page.texts(), page.keptHtml()]).toEqual([['unnamed'], true]);
    expect(onError.mock.calls).toEqual([[expect.objectContaining({ code: 'missing-name' })]]);
  });

  test("closes a stream on the server once its first value is sent, and opens the browser's", async () => {
    const source = new BehaviorSubject('first');
    const live = streamProvider(() => source, { name: 'live' });
    const tree = app(<Text of={live} />);
    const { html, inserted } = await renderPage(tree);
    await pass();
    expect(source.observed).toBe(false);
    runScripts(inserted);
    const page = await hydratePage(html, tree);
    await perform(() => source.next('second'));
    expect([page.texts(), page.keptHtml()]).toEqual([['second'], true]);
  });
});
