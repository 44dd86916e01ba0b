import '@angular/compiler';
import { TransferState, makeStateKey, runInInjectionContext } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import {
  asyncProvider,
  createContainer,
  group,
  preload,
  type AsyncProvider,
  type AsyncValue,
} from 'headwaters';
import { injectWatch } from 'headwaters/angular';
import { dehydrate, hydrate } from 'headwaters/persist';
import { setContainer } from 'headwaters/svelte';
import { headwaters, useContainer, useWatch } from 'headwaters/vue';
import { flushSync, mount, unmount, type Component } from 'svelte';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { Suspense, createSSRApp, defineAsyncComponent, h, type Component as VueComponent } from 'vue';
import { renderToString } from 'vue/server-renderer';
import { bookById } from './dist/snippets/angular/books.js';
import { providers } from './dist/snippets/angular/transfer.js';
import { load } from './dist/snippets/svelte/load.js';
import Page from './dist/snippets/svelte/Page.svelte';
import { endOfTick, forbidWarnings } from './shelf.js';
import { state } from './svelte/runes.svelte.js';

forbidWarnings();
afterEach(() => vi.unstubAllGlobals());

/** Answers for any book. Gives the list of what was asked. */
function serveBooks() {
  const asked: string[] = [];
  vi.stubGlobal('fetch', async (url: string) => {
    asked.push(url);
    const id = Number(url.split('/').at(-1));
    return Response.json({ id, title: `Book ${id}`, tags: [] });
  });
  return asked;
}

/** Renders a page on a server that has loaded `provider`, and hydrates it. */
async function serveInVue(page: VueComponent, provider: AsyncProvider<any>) {
  const root = () => h(Suspense, null, () => h(page));
  const [server, browser] = [createContainer(), createContainer()];
  await preload(server, provider);
  const element = document.createElement('div');
  element.innerHTML = await renderToString(createSSRApp(root).use(headwaters, server));
  hydrate(browser, dehydrate(server));
  const app = createSSRApp(root).use(headwaters, browser);
  onTestFinished(() => app.unmount());
  app.mount(element);
  await endOfTick();
  await endOfTick();
  return { element, browser };
}

describe.each([
  ['at once', async () => {}],
  ['after an await in its setup', endOfTick],
])('Vue hydrates %s', (when, wait) => {
  async function hydratePage(staleTime: number) {
    let loads = 0;
    const title = asyncProvider(async () => `Edition ${++loads}`, { name: 'title', staleTime });
    const show = ({ value, isLoading }: AsyncValue<string>) => h('p', `${value}${isLoading ? '…' : ''}`);
    const page = {
      setup() {
        const shown = useWatch(title);
        const render = () => show(shown.value);
        return when === 'at once' ? render : wait().then(() => render);
      },
    };
    const { element, browser } = await serveInVue(page, title);
    return { text: () => element.textContent, loads: () => loads, browser, title };
  }

  test('with no mismatch and no load, and then follows', async () => {
    const { text, loads, browser, title } = await hydratePage(Infinity);
    expect([text(), loads()]).toEqual(['Edition 1', 1]);
    browser.set(title, 'Mine');
    await expect.poll(text).toBe('Mine');
  });

  test('a stale value with no mismatch, and then loads it once', async () => {
    const { text, loads } = await hydratePage(0);
    await expect.poll(text).toBe('Edition 2');
    expect(loads()).toBe(2);
  });
});

test('Vue hydrates late with what the server saw, and then shows a write that came first', async () => {
  const books = group<{ id: number; isLiked: boolean }>('books');
  const shelf = asyncProvider(async () => [{ id: 1, isLiked: false }], { name: 'shelf', group: books });
  const heart = {
    setup() {
      const isLiked = useWatch(shelf.select(({ value }) => value?.[0]?.isLiked));
      return () => h('b', { class: isLiked.value ? 'liked' : 'plain' });
    },
  };
  let hydrateHeart!: () => void;
  const late = defineAsyncComponent({ loader: async () => heart, hydrate: (go) => void (hydrateHeart = go) });
  const { element, browser } = await serveInVue({ setup: () => (useWatch(shelf), () => h(late)) }, shelf);
  books.update(browser, 1, { isLiked: true });
  hydrateHeart();
  await expect.poll(() => element.innerHTML).toBe('<b class="liked"></b>');
});

test('Vue hydrates with a value that its setup awaits, though no snapshot has it', async () => {
  const named = asyncProvider(async () => 'Emma', { name: 'title' });
  const unnamed = asyncProvider(async () => 'Austen');
  const page = {
    async setup() {
      const author = useWatch(unnamed);
      await preload(useContainer(), unnamed);
      return () => h('p', author.value.value);
    },
  };
  const { element } = await serveInVue(page, named);
  expect(element.textContent).toBe('Austen');
});

test("Svelte's page shows each navigation's snapshot, with no load of its own", async () => {
  const asked = serveBooks();
  const props = state({ data: await load({ params: { id: '1' } }) });
  const target = document.createElement('div');
  const layout: Component<any> = (anchor, given) => (setContainer(createContainer()), Page(anchor, given));
  const page = mount(layout, { target, props, context: new Map() });
  onTestFinished(() => unmount(page));
  expect(target.textContent).toBe('Book 1');
  flushSync();
  props.data = await load({ params: { id: '2' } });
  flushSync();
  expect([target.textContent, asked]).toEqual(['Book 2', ['/api/books/1', '/api/books/2']]);
});

test('Angular shows what was transferred, with no load of its own', async () => {
  const asked = serveBooks();
  const server = createContainer();
  await preload(server, bookById(1));
  const { injector } = await createApplication({ providers: [providers] });
  injector.get(TransferState).set(makeStateKey<string>('headwaters'), dehydrate(server));
  const book = runInInjectionContext(injector, () => injectWatch(bookById(1)));
  expect([book().value?.title, asked]).toEqual(['Book 1', ['/api/books/1']]);
});
