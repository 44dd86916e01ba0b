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

const uses = {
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

  async 'headwaters/react'({ ProviderScope, useWatch }) {
    const { createElement } = await load('react');
    const { renderToString } = await load('react-dom/server');
    const Title = () => useWatch(shelf).value[0].title;
    assert.equal(
      renderToString(createElement(ProviderScope, { container }, createElement(Title))),
      'Persuasion',
    );
  },
};

const exported = await load(entry);
await uses[entry]?.(exported);
console.log(JSON.stringify(Object.keys(exported).sort()));
