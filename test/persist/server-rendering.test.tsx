// @vitest-environment happy-dom
import { asyncProvider, provider, type Container } from 'headwaters';
import { dehydrate, hydrate } from 'headwaters/persist';
import { ProviderScope, useSuspenseWatch, useWatch } from 'headwaters/react';
import { StrictMode, Suspense, act } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { expect, it, onTestFinished, vi } from 'vitest';
import { deferred } from '../support/deferred.js';
import { app, authors, book, books, never, type Book } from './support.js';

Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true });

const api = provider(() => never<Book[]>);
const shelf = asyncProvider((ref) => ref.watch(api)(), { name: 'shelf', group: books });
const appWith = (fetch: () => Promise<Book[]>) => app({ overrides: [api.overrideWithValue(fetch)] });

function Titles() {
  return useSuspenseWatch(shelf).map(({ id, title, author }) => (
    <li key={id}>{`${title} by ${author?.name}`}</li>
  ));
}

function Status() {
  return <p>{useWatch(shelf).isLoading ? 'Loading' : 'Ready'}</p>;
}

const Page = ({ container }: { container: Container }) => (
  <StrictMode>
    <ProviderScope container={container}>
      <Status />
      <Suspense>
        <Titles />
      </Suspense>
    </ProviderScope>
  </StrictMode>
);

async function respond(fetch: () => Promise<Book[]>) {
  const { container } = appWith(fetch);
  await container.read(shelf.future);
  const html = renderToString(<Page container={container} />);
  return `<main>${html}</main><script type="application/json">${dehydrate(container)}</script>`;
}

async function browse(html: string) {
  document.body.innerHTML = html;
  const fetch = vi.fn(never<Book[]>);
  const { container, errors } = appWith(fetch);
  const warn = vi.spyOn(console, 'error');
  const onRecoverableError = vi.fn();
  hydrate(container, document.querySelector('script')!.textContent!);
  const main = document.querySelector('main')!;
  const root = await act(async () =>
    hydrateRoot(main, <Page container={container} />, { onRecoverableError }),
  );
  onTestFinished(() => warn.mockRestore());
  const problems = () => [...errors, ...warn.mock.calls, ...onRecoverableError.mock.calls];
  return { container, fetch, main, problems, leave: () => act(async () => root.unmount()) };
}

it('hydrates with no mismatch and no second request, and is then live', async () => {
  const html = await respond(async () => [book(1, { author: { id: 1, name: 'Ann' } })]);
  expect(html).toContain('Book 1 by Ann');
  const { container, fetch, main, problems, leave } = await browse(html);
  expect(main.textContent).toBe('ReadyBook 1 by Ann');
  await act(async () => void authors.update(container, 1, { name: 'Anne' }));
  expect(main.textContent).toBe('ReadyBook 1 by Anne');
  expect(fetch).not.toHaveBeenCalled();
  expect(problems()).toEqual([]);
  await leave();
});

it('shares nothing between two requests that are served at once', async () => {
  const [first, second] = [deferred<Book[]>(), deferred<Book[]>()];
  const responses = Promise.all([respond(() => first.promise), respond(() => second.promise)]);
  second.resolve([book(1, { title: 'second', summary: 'second' })]);
  first.resolve([book(1, { title: 'first' })]);
  const words = (await responses).map((html) => new Set(html.match(/first|second/g)));
  expect(words).toEqual([new Set(['first']), new Set(['second'])]);
});

it('keeps markup in ids, names and values as text', async () => {
  const markup = '</script><img src=x><!--<SCRIPT>&amp;"\'\\';
  const odd = {
    ...book(markup, { title: markup, summary: '\u2028\0\r\ud800' }),
    [markup]: new Set([markup]),
  };
  const { container, main, problems, leave } = await browse(await respond(async () => [odd]));
  expect([...document.body.children].map(({ tagName }) => tagName)).toEqual(['MAIN', 'SCRIPT']);
  expect(document.querySelector('script')!.textContent).not.toMatch(/[<\u2028\r]/);
  expect(main.querySelector('li')!.textContent).toContain(markup);
  expect(container.read(shelf).value).toEqual([odd]);
  expect(problems()).toEqual([]);
  await leave();
});
