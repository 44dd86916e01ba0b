import { createContainer, stateProvider } from 'headwaters';
import { ErrorBoundary, createSignal } from 'solid-js';
import { render } from 'solid-js/web';
import { expect, test } from 'vitest';
import { createWatch } from '../dist/snippets/solid/create-watch.js';
import { createShelf, describeState, endOfTick, forbidWarnings, idOf } from '../shelf.js';

forbidWarnings();

test('it loads once, follows changes and its argument, and leaves nothing', async () => {
  const { container, books, search, asked, answer } = createShelf({ staleTime: 0 });
  const [text, setText] = createSignal('a');
  function Results(props) {
    const results = createWatch(container, () => search(props.text));
    return <p>{describeState(results())}</p>;
  }
  const element = document.createElement('div');
  const unmount = render(() => <Results text={text()} />, element);
  expect(element.textContent).toBe('loading');
  answer('a', 'Emma');
  await endOfTick();
  expect(element.textContent).toBe('data Emma');
  books.update(container, idOf('Emma'), { title: 'Edited' });
  expect(element.textContent).toBe('data Edited');
  setText('b');
  expect([element.textContent, asked()]).toEqual(['loading', ['a', 'b']]);
  unmount();
  await expect.poll(() => ['a', 'b'].some((each) => container.exists(search(each)))).toBe(false);
});

test('an error reaches a boundary', () => {
  const container = createContainer();
  const count = stateProvider(() => 1);
  function Letters() {
    const letters = createWatch(container, () => count.select((number) => 'a'.repeat(number)));
    return <p>{letters()}</p>;
  }
  const element = document.createElement('div');
  render(
    () => (
      <ErrorBoundary fallback={(error) => error.name}>
        <Letters />
      </ErrorBoundary>
    ),
    element,
  );
  expect(element.textContent).toBe('a');
  container.set(count, -1);
  expect(element.textContent).toBe('RangeError');
});
