// Runs inside an app that has installed headwaters: `node probe.js import|require ENTRY DOM_LIBRARY`.
// Hands the entry a container from the main entry, which a second copy of the core would not
// recognise, and prints the names that the entry exports.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

const [loader, entry, domLibrary] = process.argv.slice(2);
const load = loader === 'require' ? createRequire(import.meta.url) : (name) => import(name);

const { asyncProvider, createContainer, group } = await load('headwaters');
const books = group('books');
const shelf = asyncProvider(() => [{ id: 1, title: 'Emma' }], { name: 'shelf', group: books });
const container = createContainer({ onError: assert.ifError });
books.update(container, container.read(shelf).value[0].id, { title: 'Persuasion' });

function assertFollows(read) {
  assert.equal(read().value[0].title, 'Persuasion');
  books.update(container, 1, { title: 'Sanditon' });
  assert.equal(read().value[0].title, 'Sanditon');
}

/** Renders the first book's title in React, inside what `wrap` puts around it. */
async function renderTitle(wrap) {
  const { createElement } = await load('react');
  const { renderToString } = await load('react-dom/server');
  const { useSuspenseWatch } = await load('headwaters/react');
  return renderToString(wrap(createElement(() => useSuspenseWatch(shelf)[0].title)));
}

const uses = {
  async 'headwaters/offline'({ outbox, queuedMutation }) {
    const stored = new Map();
    const storage = {
      getItem: (key) => stored.get(key),
      setItem: (key, text) => void stored.set(key, text),
      removeItem: (key) => void stored.delete(key),
    };
    const rename = queuedMutation('rename', { send: async (tx, title) => books.put(tx, { id: 1, title }) });
    const { stop } = outbox(container, { storage, mutations: [rename] });
    await rename.enqueue(container, 'Sanditon').done;
    assert.equal(books.get(container, 1).title, 'Sanditon');
    stop();
  },

  'headwaters/persist'({ dehydrate, hydrate }) {
    const other = createContainer();
    hydrate(other, dehydrate(container));
    assert.equal(other.read(shelf).value[0].title, 'Persuasion');
  },

  async 'headwaters/devtools'({ mountInspector }) {
    const { Window } = await import(domLibrary);
    const window = new Window();
    const { document } = Object.assign(globalThis, { window, document: window.document });
    const unmount = mountInspector(container, document.body);
    const panel = document.body.firstElementChild;
    assert.match((panel.shadowRoot ?? panel).textContent, /shelf/);
    unmount();
    await window.happyDOM.close();
  },

  async 'headwaters/react'({ ProviderScope }) {
    const { createElement } = await load('react');
    assert.equal(
      await renderTitle((title) => createElement(ProviderScope, { container }, title)),
      'Persuasion',
    );
  },

  async 'headwaters/react/ssr'({ Hydrate }) {
    const { dehydrate } = await load('headwaters/persist');
    const { ProviderScope } = await load('headwaters/react');
    const { createElement } = await load('react');
    const snapshot = dehydrate(container);
    const html = await renderTitle((title) =>
      createElement(ProviderScope, {}, createElement(Hydrate, { snapshot }, title)),
    );
    assert.equal(html, 'Persuasion');
  },

  async 'headwaters/next'({ StreamingScope }) {
    const { createElement } = await load('react');
    const { ServerInsertedHTMLContext } = await load('next/navigation.js');
    const html = await renderTitle((title) =>
      createElement(
        ServerInsertedHTMLContext.Provider,
        { value() {} },
        createElement(StreamingScope, {}, title),
      ),
    );
    assert.match(html, /Emma/);
  },

  async 'headwaters/vue'({ headwaters, useWatch }) {
    const { createApp } = await load('vue');
    const state = createApp({})
      .use(headwaters, container)
      .runWithContext(() => useWatch(shelf));
    assertFollows(() => state.value);
  },

  'headwaters/svelte'({ watch }) {
    const state = watch(shelf, { container });
    assertFollows(() => state.current);
  },

  async 'headwaters/angular'({ injectWatch, provideHeadwaters }) {
    const { Injector, createEnvironmentInjector } = await load('@angular/core');
    const injector = createEnvironmentInjector([provideHeadwaters(container)], Injector.NULL);
    assertFollows(injectWatch(shelf, { injector }));
  },
};

const exported = await load(entry);
await uses[entry]?.(exported);
console.log(JSON.stringify(Object.keys(exported).sort()));
