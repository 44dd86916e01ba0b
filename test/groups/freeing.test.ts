import { createContainer, group, stateProvider, streamProvider, type Container } from 'headwaters';
import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { survivors } from '../support/memory.js';
import {
  FIVE_MINUTES,
  authors,
  book,
  books,
  changesOf,
  loaded,
  loading,
  open,
  tick,
  type Book,
} from './support.js';

const openBrief = () => open({ defaults: { keepAlive: false } });
const isHeld = (container: Container, id: number) => books.get(container, id) !== undefined;
const people = group<any>('people', { relations: { friends: () => people } });
const couple = () => ({ id: 1, friends: [{ id: 2, friends: [{ id: 1 }] }] });

describe('an entity', () => {
  it.each([2, 16, 17, 40])('reaches each of its %i holders as they leave one by one', async (count) => {
    const container = openBrief();
    const views = [];
    for (let index = 0; index < count; index++) views.push(await loaded(container, books, [book(1)]));
    while (views.length) {
      books.update(container, 1, { likes: views.length });
      expect(views.map(({ value }) => value[0]!.likes)).toEqual(views.map(() => views.length));
      views.splice(views.length >> 1, 1)[0]!.subscription.unsubscribe();
      await tick();
    }
    expect(isHeld(container, 1)).toBe(false);
  });

  it('lasts as long as its last holder, and is then freed silently', async () => {
    const container = open();
    const list = await loaded(container, books, [book(1), book(2, { author: { id: 1 } })]);
    await loaded(container, books, book(1));
    const batches = changesOf(container, books);
    list.subscription.unsubscribe();
    await tick(FIVE_MINUTES - 100);
    expect(isHeld(container, 2)).toBe(true);
    await tick(200);
    expect([isHeld(container, 1), isHeld(container, 2), authors.get(container, 1)]).toEqual([
      true,
      false,
      undefined,
    ]);
    expect(batches).toEqual([]);
  });

  it('is freed when a refetch, a rule or a relation drops it', async () => {
    const container = openBrief();
    const list = await loaded(
      container,
      books.where(({ likes }) => !likes),
      [book(1), book(2), book(3)],
    );
    await list.reload([book(1, { author: { id: 1 } }), book(2)]);
    books.update(container, 2, { likes: 1 });
    books.update(container, 1, { author: { id: 2 } });
    await tick();
    expect([container.read(books.all), container.read(authors.all)]).toEqual([
      [book(1, { author: { id: 2 } })],
      [{ id: 2 }],
    ]);
  });

  it('keeps its fields when it moves between providers within a tick', async () => {
    const container = open();
    const [from, to] = [[book(1)], []].map((rows) => stateProvider(() => rows, { group: books }));
    container.set(from!, []);
    container.set(to!, [{ id: 1 }]);
    await tick();
    expect(container.read(to!)).toEqual([book(1)]);
  });

  it.each([
    ['entity', books.entity(1).select(Boolean)],
    ['all', books.all.select(Boolean)],
  ])('is kept while %s is listened to', async (_, watcher) => {
    const container = openBrief();
    const subscription = container.listen(watcher, () => {});
    books.put(container, book(1, { author: { id: 1, name: 'Ann' } }));
    await tick();
    subscription.pause();
    books.update(container, 1, { likes: 1 });
    await tick(2 * FIVE_MINUTES);
    expect(books.get(container, 1)).toMatchObject({ likes: 1, author: { name: 'Ann' } });
    subscription.unsubscribe();
    await tick();
    expect([isHeld(container, 1), authors.get(container, 1)]).toEqual([false, undefined]);
  });

  it('is freed with the rest of a cycle, once nothing holds any of it', async () => {
    const container = openBrief();
    const first = await loaded(container, people, couple());
    const second = await loaded(container, people, { id: 2 });
    first.subscription.unsubscribe();
    await tick();
    expect(people.get(container, 1)).toBeDefined();
    second.subscription.unsubscribe();
    await tick();
    expect(container.read(people.all)).toEqual([]);
  });

  it.each(['lands', 'fails', 'is dropped'])('is kept for an older load until that %s', async (end) => {
    const container = openBrief();
    const slow = loading(container, books);
    books.put(container, book(1));
    await tick();
    expect(isHeld(container, 1)).toBe(true);
    if (end === 'lands') await slow.answer([]);
    else if (end === 'fails') await slow.fail('Offline');
    else slow.subscription.unsubscribe();
    await tick();
    expect(isHeld(container, 1)).toBe(false);
  });

  it.each([0, 1])('is not kept by an open stream that has had %i events', async (count) => {
    const container = openBrief();
    const events = new Subject<Book>();
    container.listen(
      streamProvider(() => events, { group: books }),
      () => {},
    );
    if (count) events.next(book(2));
    books.put(container, book(1));
    await tick();
    expect(isHeld(container, 1)).toBe(false);
  });
});

describe('an entity that was only put', () => {
  it.each([
    [undefined, FIVE_MINUTES],
    [1000, 1000],
  ])('with a default keepAlive of %s lasts %i ms from its last put', async (keepAlive, lifetime) => {
    const container = open({ defaults: { keepAlive } });
    books.put(container, [book(1), book(2)]);
    await tick(lifetime - 100);
    books.put(container, book(2));
    expect(isHeld(container, 1)).toBe(true);
    await tick(200);
    expect([isHeld(container, 1), isHeld(container, 2)]).toEqual([false, true]);
    await tick(lifetime);
    expect(isHeld(container, 2)).toBe(false);
  });

  it('lasts as long when it is part of a cycle', async () => {
    const container = open();
    people.put(container, couple());
    await tick(1000);
    expect(people.get(container, 1)).toBeDefined();
    await tick(FIVE_MINUTES);
    expect(people.get(container, 1)).toBeUndefined();
  });
});

describe('memory', () => {
  /** A class instance passes through, so it lives exactly as long as some copy of its entity. */
  class Marker {}
  function marked() {
    const marker = new Marker();
    return { row: book(1, { marker, author: { id: 1 } }), weak: new WeakRef(marker) };
  }
  const putMarked = (container: Container) => {
    const { row, weak } = marked();
    books.put(container, row);
    return weak;
  };

  it('returns after a provider is disposed, while the author lives on', async () => {
    const container = openBrief();
    container.listen(authors.entity(1), () => {});
    const weak = (() => {
      const { row, weak } = marked();
      container.read(stateProvider(() => [row], { group: books.where(() => true), keepAlive: false }));
      return weak;
    })();
    await tick();
    expect(await survivors([weak])).toBe(0);
  });

  it.each<[string, (container: Container) => unknown]>([
    ['a removal', (container) => books.remove(container, 1)],
    ['an overwrite', (container) => books.update(container, 1, { marker: null })],
    ['a row leaving', (container) => books.update(container, 1, { likes: 1 })],
    ['a reset', (container) => container.reset()],
  ])('returns after %s, while the list lives on', async (_, act) => {
    const container = openBrief();
    container.listen(
      stateProvider((): Book[] => [], { group: books.where(({ likes }) => !likes) }),
      () => {},
    );
    const weak = putMarked(container);
    act(container);
    await tick();
    expect(await survivors([weak])).toBe(0);
  });

  it('returns what a loading list had to remember, once it has loaded', async () => {
    const container = openBrief();
    const list = loading(
      container,
      books.where(() => false),
    );
    const weak = putMarked(container);
    await list.answer([]);
    await tick();
    expect(await survivors([weak])).toBe(0);
  });

  it('returns when a container is dropped without dispose', async () => {
    const weak = putMarked(createContainer());
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect(await survivors([weak])).toBe(0);
  });
});
