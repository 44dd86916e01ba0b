// @vitest-environment happy-dom
import { asyncProvider, family, group, mutation, provider, stateProvider } from 'headwaters';
import { Consumer, useConsumerRef, useWatch, type ConsumerRef } from 'headwaters/react';
import { memo, useState } from 'react';
import { describe, expect, test } from 'vitest';
import { deferred } from '../support/deferred.js';
import { modes, mount, pass, perform, setUp } from './support.js';

setUp();

describe.each(modes)('useConsumerRef, $mode', ({ Mode }) => {
  test('watches in loops, and lets go of what it no longer watches', async () => {
    const ids = stateProvider(() => [1, 2]);
    const score = family((id: number) => stateProvider(() => id, { keepAlive: false }));
    function Scores() {
      const ref = useConsumerRef();
      return (
        <p>
          {ref
            .watch(ids)
            .map((id) => ref.watch(score(id)))
            .join()}
        </p>
      );
    }
    const { container, text } = await mount(
      <Mode>
        <Scores />
      </Mode>,
    );
    await perform(() => container.set(score(2), 20));
    await perform(() => container.set(ids, [3, 2]));
    await pass();
    expect([text(), container.exists(score(1))]).toEqual(['3,20', false]);
  });

  test('keeps the focus in a new row when its real id arrives', async () => {
    type Book = { id: number | string; title: string };
    const books = group<Book>('books');
    const all = asyncProvider((): Book[] => [{ id: 1, title: 'Emma' }], { group: books.where(() => true) });
    let ref!: ConsumerRef;
    function List() {
      ref = useConsumerRef();
      return ref.watch(all).value!.map((book) => <input key={books.keyOf(ref, book)} name={`${book.id}`} />);
    }
    const { element } = await mount(
      <Mode>
        <List />
      </Mode>,
    );
    const reply = deferred<Book>();
    await perform(() =>
      mutation().run(ref, async (tx) => {
        books.put(tx.optimistic, { id: 'draft', title: 'New' });
        books.put(tx, await reply.promise, { replaces: 'draft' });
      }),
    );
    const input = element.querySelector<HTMLInputElement>('[name=draft]')!;
    input.focus();
    await perform(() => reply.resolve({ id: 42, title: 'New' }));
    expect(document.activeElement).toBe(input);
    expect([...element.querySelectorAll('input')].map(({ name }) => name)).toEqual(['42', '1']);
  });
});

test('a watch in a condition renders only while the condition holds', async () => {
  const [isOpen, detail] = [stateProvider(() => false), stateProvider(() => 'a')];
  const seen: string[] = [];
  function Show() {
    const ref = useConsumerRef();
    seen.push(ref.watch(isOpen) ? ref.watch(detail) : 'closed');
    return null;
  }
  const { container } = await mount(<Show />);
  await perform(() => container.set(detail, 'b'));
  await perform(() => container.set(isOpen, true));
  await perform(() => container.set(detail, 'c'));
  await perform(() => container.set(isOpen, false));
  await perform(() => container.set(detail, 'd'));
  expect(seen).toEqual(['closed', 'b', 'c', 'closed']);
});

test("one selector's equals is never given another's value", async () => {
  const user = stateProvider(() => ({ name: 'Ann', tags: ['x'] }));
  const always = () => true;
  function Show({ isName }: { isName: boolean }) {
    const ref = useConsumerRef();
    return isName
      ? ref.watch(user.select((it) => it.name, always))
      : ref.watch(user.select((it) => it.tags, always));
  }
  const view = await mount(<Show isName />);
  await view.update(<Show isName={false} />);
  expect(view.text()).toBe('x');
});

test('a Consumer renders its own part only', async () => {
  const count = stateProvider(() => 0);
  let outerRenders = 0;
  const Outer = () => (outerRenders++, (<Consumer>{(ref) => ref.watch(count)}</Consumer>));
  const view = await mount(<Outer />);
  await perform(() => view.container.set(count, 1));
  expect([view.text(), outerRenders]).toEqual(['1', 1]);
});

test('a render prop may watch after its owner has committed', async () => {
  const title = family((id: number) => stateProvider(() => `book ${id}`));
  function Pager({ row }: { row: (id: number) => string }) {
    const [id, setId] = useState(1);
    return <button onClick={() => setId(2)}>{row(id)}</button>;
  }
  const view = await mount(<Consumer>{(ref) => <Pager row={(id) => ref.watch(title(id))} />}</Consumer>);
  await perform(() => view.element.querySelector('button')!.click());
  await perform(() => view.container.set(title(2), 'Emma'));
  expect(view.text()).toBe('Emma');
});

test('a ref reads with no subscription, and writes after a reset', async () => {
  const count = stateProvider(() => 0);
  const double = provider((ref) => ref.watch(count) * 2);
  const refs: ConsumerRef[] = [];
  function Writer() {
    refs.push(useConsumerRef());
    return refs[0]!.read(double);
  }
  const Show = () => useWatch(double);
  const view = await mount(
    <>
      <Writer />
      <Show />
    </>,
  );
  await perform(() => view.container.reset());
  await perform(() => refs[0]!.set(count, 2));
  expect([view.text(), refs.length]).toEqual(['04', 1]);
});

test('a write to one entity renders one row of a list', async () => {
  type Book = { id: number; likes: number };
  const books = group<Book>('books');
  const all = provider(() => [1, 2, 3].map((id) => ({ id, likes: 0 })), { group: books });
  const rendered: number[] = [];
  const Row = memo(function Row({ book }: { book: Book }) {
    const ref = useConsumerRef();
    rendered.push(book.id);
    return <button onClick={() => books.update(ref, book.id, { likes: 1 })}>{book.likes}</button>;
  });
  const List = () => useWatch(all).map((book) => <Row key={book.id} book={book} />);
  const view = await mount(<List />);
  await perform(() => view.element.querySelectorAll('button')[1]!.click());
  expect([view.text(), rendered]).toEqual(['010', [1, 2, 3, 2]]);
});

test('a ref can be destructured', async () => {
  const count = stateProvider(() => 0);
  const double = provider((ref) => ref.watch(count) * 2);
  function Counter() {
    const { watch, read, set, exists, invalidate, refresh, batch } = useConsumerRef();
    const add = () => batch(() => (invalidate(double), set(count, read(count) + refresh(double) + 1)));
    return <button onClick={add}>{`${watch(count)} ${exists(count)}`}</button>;
  }
  const view = await mount(<Counter />);
  await perform(() => view.element.querySelector('button')!.click());
  expect(view.text()).toBe('1 true');
});
