import '@angular/compiler';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { asyncProvider, createContainer, preload, streamProvider, type Container } from 'headwaters';
import { provideHeadwaters } from 'headwaters/angular';
import { hydrate } from 'headwaters/persist';
import { headwaters, useContainer, useListen, useWatch } from 'headwaters/vue';
import { createElement } from 'react';
import { renderToString as renderReact } from 'react-dom/server';
import { NEVER } from 'rxjs';
import { render as renderSvelte } from 'svelte/server';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { createSSRApp, onServerPrefetch } from 'vue';
import { renderToString as renderVue } from 'vue/server-renderer';
import { bookById } from './dist/snippets/angular/books.js';
import { providers as transferring } from './dist/snippets/angular/transfer.js';
import { bookById as svelteBookById } from './dist/snippets/svelte/books.js';
import { load } from './dist/snippets/svelte/load.js';
import BookTitle from './dist/snippets/vue/BookTitle.vue';
import { renderBook } from './dist/snippets/vue/server.js';
import { List as AngularList, SCREEN } from './angular/list.component.js';
import type { Screen, View } from './driver.js';
import { List as ReactList } from './react/list.js';
import { createShelf, describeState, forbidWarnings } from './shelf.js';
import SvelteList from './svelte/List.svelte';
import VueList from './vue/List.vue';

forbidWarnings();
afterEach(() => vi.unstubAllGlobals());

function renderAngular(screen: Omit<Screen, 'container'>, container: ReturnType<typeof provideHeadwaters>) {
  const providers = [provideServerRendering(), container, { provide: SCREEN, useValue: screen }];
  return renderApplication((context) => bootstrapApplication(AngularList, { providers }, context), {
    document: '<body><test-list></test-list></body>',
  });
}

const renderers: Record<string, (screen: Screen) => string | Promise<string>> = {
  react: (screen) => renderReact(createElement(ReactList, screen)),
  vue: ({ container, cells }) => renderVue(createSSRApp(VueList, { cells }).use(headwaters, container)),
  svelte: (props) => renderSvelte(SvelteList, { props }).body,
  angular: (screen) => renderAngular(screen, provideHeadwaters(screen.container)),
};

const textsIn = (html: string) => Array.from(html.matchAll(/<li>(.*?)<\/li>/g), (match) => match[1]);
const cellOf = (watch: View['watch'], show: View['show'] = describeState) => ({ view: { watch, show } });
const answerEmma = () =>
  vi.stubGlobal('fetch', async () => Response.json({ id: 1, title: 'Emma', tags: [] }));

describe.each(Object.entries(renderers))('%s', (_, render) => {
  test("renders each request's own data, with no further load, and leaves nothing listening", async () => {
    const { search, answer, asked } = createShelf();
    const cells = [cellOf(() => search('a'))];
    const containers: Container[] = [];
    for (const title of ['Emma', 'Kim']) {
      containers.push(createContainer());
      const loading = preload(containers.at(-1)!, search('a'));
      answer('a', title);
      await loading;
    }
    const pages = await Promise.all(containers.map((container) => render({ container, cells })));
    expect(pages.map(textsIn)).toEqual([['data Emma'], ['data Kim']]);
    // What is listened to loads again at a reset.
    for (const container of containers) container.reset();
    expect(asked()).toEqual(['a', 'a']);
  });

  test('does not wait for a stream', async () => {
    const quiet = streamProvider(() => NEVER);
    const html = await render({ container: createContainer(), cells: [cellOf(() => quiet)] });
    expect(textsIn(html)).toEqual(['loading']);
  });
});

test('Vue shows what onServerPrefetch has loaded, and calls no listener', async () => {
  const title = asyncProvider(async () => 'Emma');
  const listener = vi.fn();
  const app = createSSRApp({
    setup() {
      const [container, state] = [useContainer(), useWatch(title)];
      expect(state.value.status).toBe('loading');
      useListen(title, listener, { fireImmediately: true });
      onServerPrefetch(() => preload(container, title));
      return () => state.value.value;
    },
  });
  expect(await renderVue(app.use(headwaters))).toBe('Emma');
  expect(listener).not.toHaveBeenCalled();
});

test('Angular waits for a waterfall and a retry', async () => {
  let attempts = 0;
  const later = () => new Promise((resolve) => setTimeout(resolve, 20));
  const id = asyncProvider(() => later().then(() => 1));
  const title = asyncProvider(
    async (ref) => {
      await ref.watch(id.future);
      await later();
      if (!attempts++) throw new Error('Busy');
      return 'Emma';
    },
    { retry: () => 20 },
  );
  const cells = [
    cellOf(
      () => title,
      ({ value }) => value,
    ),
  ];
  expect(textsIn(await renderAngular({ cells }, provideHeadwaters()))).toEqual(['Emma']);
});

describe("the docs' snippets", () => {
  function titleFrom(snapshot: string, family: typeof bookById) {
    const container = createContainer();
    hydrate(container, snapshot);
    return container.read(family(1)).value?.title;
  }

  test("Vue's renders the book", async () => {
    answerEmma();
    expect(await renderBook(BookTitle, 1)).toEqual({
      html: '<h1>Emma</h1>',
      snapshot: expect.stringContaining('Emma'),
    });
  });

  test("Svelte's gives a snapshot of it", async () => {
    answerEmma();
    expect(titleFrom((await load({ params: { id: '1' } })).snapshot, svelteBookById)).toBe('Emma');
  });

  test("Angular's renders it, and puts a snapshot in the page", async () => {
    answerEmma();
    const html = await renderAngular(
      {
        cells: [
          cellOf(
            () => bookById(1),
            ({ value }) => value?.title,
          ),
        ],
      },
      transferring,
    );
    expect(textsIn(html)).toEqual(['Emma']);
    const state = JSON.parse(/<script id="ng-state"[^>]*>(.*?)<\/script>/.exec(html)![1]!);
    expect(titleFrom(state.headwaters, bookById)).toBe('Emma');
  });
});
