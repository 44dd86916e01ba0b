// @vitest-environment happy-dom
import { asyncProvider, family, group } from 'headwaters';
import { ProviderScope, useWatch } from 'headwaters/react';
import { Suspense, lazy, startTransition, useState } from 'react';
import { renderToString } from 'react-dom/server';
import { describe, expect, test } from 'vitest';
import { deferred } from '../support/deferred.js';
import { modes, mount, pass, perform, setUp } from './support.js';

setUp();

function library() {
  type Book = { id: string; title: string };
  const books = group<Book>('books');
  const requests: (ReturnType<typeof deferred<Book[]>> & { text: string })[] = [];
  const search = family((text: string) =>
    asyncProvider(() => (requests.push({ ...deferred<Book[]>(), text }), requests.at(-1)!.promise), {
      group: books,
      keepAlive: false,
      retry: false,
    }),
  );
  const requestFor = (text: string) => requests.findLast((each) => each.text === text)!;
  function Results({ text, keepPrevious = true }: { text: string; keepPrevious?: boolean }) {
    const { value, status, isReloading } = useWatch(search(text), { keepPrevious });
    return `${value?.[0]?.title ?? status}${isReloading ? '…' : ''}`;
  }
  return {
    books,
    search,
    Results,
    asked: () => requests.map(({ text }) => text).join(),
    answer: (text: string) =>
      perform(() => requestFor(text).resolve([{ id: text, title: text.toUpperCase() }])),
    refuse: (text: string) => perform(() => requestFor(text).reject(new Error('down'))),
  };
}

describe.each(modes)('keepPrevious, $mode', ({ Mode }) => {
  async function searching() {
    const made = library();
    const tree = (text: string, keepPrevious = true) => (
      <Mode>
        <made.Results {...{ text, keepPrevious }} />
      </Mode>
    );
    const view = await mount(tree('a'));
    await made.answer('a');
    return { ...made, ...view, type: (text: string, keeps?: boolean) => view.update(tree(text, keeps)) };
  }

  test('shows the last value until the latest provider has one, and then lets go of it', async () => {
    const { container, search, text, type, answer, asked } = await searching();
    await type('b');
    await pass(60_000);
    await type('c');
    expect(text()).toBe('A…');
    await answer('c');
    await pass();
    expect([text(), asked(), container.exists(search('a'))]).toEqual(['C', 'a,b,c', false]);
  });

  test('keeps the previous value live', async () => {
    const { container, books, text, type } = await searching();
    await type('b');
    await perform(() => books.update(container, 'a', { title: 'Edited' }));
    expect(text()).toBe('Edited…');
  });

  test('drops the previous value at a reset, and does not load it again', async () => {
    const { container, text, type, answer, asked } = await searching();
    await type('b');
    await perform(() => container.reset());
    expect([text(), asked()]).toEqual(['loading', 'a,b,b']);
    await answer('b');
    expect(text()).toBe('B');
  });

  test('shows a failure without the previous value', async () => {
    const { text, type, refuse } = await searching();
    await type('b');
    await refuse('b');
    expect(text()).toBe('error');
  });

  test('goes back to the previous provider with no request', async () => {
    const { text, type, asked } = await searching();
    await type('b');
    await type('a');
    expect([text(), asked()]).toEqual(['A', 'a,b']);
  });

  test('can be turned off and on', async () => {
    const { text, type, answer } = await searching();
    await type('b', false);
    expect(text()).toBe('loading');
    await answer('b');
    await type('c');
    expect(text()).toBe('B…');
  });

  test('never lends the value of a render that did not commit', async () => {
    const { Results, answer } = library();
    const Stuck = lazy(() => new Promise<never>(() => {}));
    let type!: (text: string) => void;
    function Page() {
      const [text, setText] = useState('a');
      type = setText;
      return [<Results key={0} text={text} />, text === 'b' && <Stuck key={1} />];
    }
    const view = await mount(
      <Mode>
        <Suspense>
          <Page />
        </Suspense>
      </Mode>,
    );
    await answer('a');
    await perform(() => startTransition(() => type('b')));
    await answer('b');
    await perform(() => type('c'));
    expect(view.text()).toBe('A…');
  });
});

test('keepPrevious refuses a selection', () => {
  const Show = () => (useWatch(library().search('a').future as any, { keepPrevious: true }), null);
  const tree = (
    <ProviderScope>
      <Show />
    </ProviderScope>
  );
  expect(() => renderToString(tree)).toThrow('an async provider itself');
});
