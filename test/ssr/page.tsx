// Renders a page as a streaming server does, and hydrates it bit by bit.
import { PassThrough } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Suspense, createContext, useContext, type ReactNode } from 'react';
import { hydrateRoot, type Root } from 'react-dom/client';
import { renderToPipeableStream, renderToStaticMarkup } from 'react-dom/server';
import { afterEach, onTestFinished, vi } from 'vitest';
import { pass, perform, setUp } from '../react/support.js';
import { ServerInsertedHTMLContext } from './next-navigation.js';

type Waits = Map<string, { promise: Promise<void>; open(): void }>;
const WaitsContext = createContext<Waits>(new Map());

function waitsFor(names: readonly string[]): Waits {
  const waits: Waits = new Map();
  for (const name of names) {
    let resolve!: () => void;
    const promise = new Promise<void>((settle) => (resolve = settle));
    waits.set(name, { promise, open: () => (waits.delete(name), resolve()) });
  }
  return waits;
}

function Wait({ name, children }: { name: string; children: ReactNode }) {
  const wait = useContext(WaitsContext).get(name);
  if (wait) throw wait.promise;
  return children;
}

/** A boundary that the server renders, and the browser hydrates, when the test says. */
export function Late({ name, children }: { name: string; children: ReactNode }) {
  return (
    <Suspense fallback="…">
      <Wait name={name}>{children}</Wait>
    </Suspense>
  );
}

/** As `setUp`. React also warns that its two renderers share a context, which only a test makes them do. */
export function setUpPages() {
  setUp();
  afterEach(() => {
    const { calls } = vi.mocked(console.error).mock;
    calls.splice(0, Infinity, ...calls.filter(([text]) => !/multiple renderers/.test(text)));
  });
}

const turns = async () => {
  for (let count = 0; count < 5; count++) await nextTurn();
};

/** The `late` boundaries render in that order. `inserted` is what Next.js would put ahead of each piece. */
export async function renderPage(tree: ReactNode, late: readonly string[] = []) {
  const waits = waitsFor(late);
  const callbacks: (() => ReactNode)[] = [];
  const inserted: string[] = [];
  const errors: unknown[] = [];
  let isReady = false;
  const stream = renderToPipeableStream(
    <WaitsContext.Provider value={waits}>
      <ServerInsertedHTMLContext.Provider value={(callback) => void callbacks.push(callback)}>
        <div>{tree}</div>
      </ServerInsertedHTMLContext.Provider>
    </WaitsContext.Provider>,
    { onAllReady: () => (isReady = true), onError: (error) => void errors.push(error) },
  );
  async function flush() {
    await turns();
    inserted.push(...callbacks.map((callback) => renderToStaticMarkup(callback())).filter(Boolean));
  }
  await flush();
  for (const name of late) {
    waits.get(name)!.open();
    await flush();
  }
  for (let round = 0; !isReady; round++) {
    if (round > 20) throw new Error('The server has not finished.');
    await flush();
  }
  const html = (await stream.pipe(new PassThrough()).toArray()).join('');
  // The server renderer leaves its last render's contexts set, where the browser's would find them.
  renderToPipeableStream(null);
  await turns();
  return { html, inserted, errors };
}

export function runScripts(inserted: readonly string[]) {
  for (const script of inserted) new Function(script.replace(/^<script[^>]*>|<\/script>$/g, ''))();
}

/** Hydrates all but the `late` boundaries. A mismatch is logged, and so fails the test. */
export async function hydratePage(html: string, tree: ReactNode, late: readonly string[] = []) {
  const waits = waitsFor(late);
  const element = Object.assign(document.createElement('div'), { innerHTML: html });
  const wrap = (children: ReactNode) => (
    <WaitsContext.Provider value={waits}>
      <ServerInsertedHTMLContext.Provider value={null}>
        <div>{children}</div>
      </ServerInsertedHTMLContext.Provider>
    </WaitsContext.Provider>
  );
  const fromServer = [...element.querySelectorAll('p')];
  let root!: Root;
  const onRecoverableError = (error: unknown) => console.error(error);
  await perform(() => (root = hydrateRoot(element, wrap(tree), { onRecoverableError })));
  await pass();
  onTestFinished(() => perform(() => root.unmount()));
  return {
    element,
    texts: () => Array.from(element.querySelectorAll('p'), ({ textContent }) => textContent),
    keptHtml: () => fromServer.every((each) => element.contains(each)),
    update: (next: ReactNode) => perform(() => root.render(wrap(next))),
    async reach(name: string) {
      await perform(waits.get(name)!.open);
      await pass();
    },
  };
}
