import {
  AsyncNotifier,
  AsyncValue,
  Notifier,
  notifierProvider,
  type Container,
  type GroupUpdate,
} from 'headwaters';
import { describe, expect, it } from 'vitest';
import { deferred, microtasks } from '../support/deferred.js';
import { authors, book, books, heard, ids, loaded, open, type Book } from './support.js';

type Updates = readonly GroupUpdate<Book>[];
const summarise = (updates: Updates) => updates.map(({ type, id, source }) => `${type} ${id} by ${source}`);

function hooked(
  container: Container,
  rows: Book[],
  react: (shelf: Notifier<Book[]>, updates: Updates) => void = () => {},
) {
  const calls: Updates[] = [];
  class Shelf extends Notifier<Book[]> {
    build() {
      return rows;
    }
    handleGroupUpdate(updates: Updates) {
      calls.push(updates);
      react(this, updates);
    }
  }
  const shelf = notifierProvider(() => new Shelf(), { group: books, keepAlive: true });
  return { shelf, calls, notifier: container.read(shelf.notifier) };
}

const withFavourites = (rows: Book[], updates: Updates) =>
  updates.reduce(
    (list, { id, value }) => (value?.isFavorite ? [...list, value] : list.filter((row) => row.id !== id)),
    rows,
  );
const keepFavourites = (shelf: Notifier<Book[]>, updates: Updates) =>
  void (shelf.state = withFavourites(shelf.state, updates));

describe('handleGroupUpdate', () => {
  it('is told of every change to its group, shown or not, while idle too', async () => {
    const container = open();
    const { calls } = hooked(container, []);
    await loaded(container, books, [book(1)]);
    books.update(container, 1, { likes: 1 });
    books.remove(container, 1);
    authors.put(container, { id: 1 });
    expect(calls).toEqual([
      [{ group: books, id: 1, type: 'added', source: 'load', value: book(1), previous: undefined }],
      [
        {
          group: books,
          id: 1,
          type: 'updated',
          source: 'write',
          value: book(1, { likes: 1 }),
          previous: book(1),
        },
      ],
      [
        {
          group: books,
          id: 1,
          type: 'removed',
          source: 'write',
          value: undefined,
          previous: book(1, { likes: 1 }),
        },
      ],
    ]);
  });

  it('is called once for a batch, after the default syncing', () => {
    const container = open();
    const states: Book[][] = [];
    const { calls } = hooked(container, [book(1), book(2)], ({ state }) => states.push(state));
    container.batch(() => {
      books.update(container, 1, { likes: 1 });
      books.remove(container, 2);
      books.update(container, 1, { likes: 2 });
    });
    expect(calls.map(summarise)).toEqual([['updated 1 by write', 'removed 2 by write']]);
    expect(states).toEqual([[book(1, { likes: 2 })]]);
  });

  it('acts before any listener hears, so that there is one notification', async () => {
    const container = open();
    const { shelf } = hooked(container, [book(1, { isFavorite: true })], keepFavourites);
    const seen: unknown[] = [];
    container.listen(books.entity(1), () => seen.push(ids(container.read(shelf))));
    const values = heard(container, shelf);
    books.update(container, 1, { isFavorite: false });
    expect([values, seen]).toEqual([[[]], [[]]]);
  });

  it('never lists an id twice', () => {
    const container = open();
    const { shelf } = hooked(container, [], keepFavourites);
    for (const likes of [1, 2, 3]) books.put(container, book(1, { isFavorite: true, likes }));
    expect(container.read(shelf)).toEqual([book(1, { isFavorite: true, likes: 3 })]);
  });

  it("is not given its own build, assignments or hook's writes, which other hooks are", () => {
    const container = open();
    const other = hooked(container, []);
    const own = hooked(container, [book(1)], () => books.update(container, 1, { isSeen: true }));
    own.notifier.update((rows) => void (rows[0]!.likes = 1));
    books.put(container, book(2));
    expect(own.calls.flatMap(summarise)).toEqual(['added 2 by write']);
    expect(other.calls.flatMap(summarise)).toEqual([
      'added 1 by load',
      'updated 1 by write',
      'added 2 by write',
      'updated 1 by write',
    ]);
  });

  it.each<[string, any, unknown]>([
    ['two keys of a record', books.asRecord(), { newest: book(1), best: book(1) }],
    [
      'two rows that share only their author',
      [authors.at('author'), books.at('book')],
      [1, 2].map((id) => ({ author: { id: 1 }, book: book(id) })),
    ],
  ])('does not take %s for a repeat', (_, group, value) => {
    class Copier extends Notifier<any> {
      build() {
        return value;
      }
      handleGroupUpdate() {
        this.state = structuredClone(this.state);
      }
    }
    const container = open();
    const subscription = container.listen(
      notifierProvider(() => new Copier(), { group }),
      () => {},
    );
    books.put(container, book(3));
    expect(subscription.read()).toEqual(value);
  });

  it('hears all the groups that it is bound to in one call', () => {
    const container = open();
    const calls: string[][] = [];
    class Search extends Notifier<{ rows: Book[]; top: null }> {
      build() {
        return { rows: [], top: null };
      }
      handleGroupUpdate(updates: Updates) {
        calls.push(updates.map(({ group }) => group.name).sort());
      }
    }
    container.read(notifierProvider(() => new Search(), { group: [books.at('rows'), authors.at('top')] }));
    books.put(container, book(1, { author: { id: 1 } }));
    authors.update(container, 1, { name: 'Ann' });
    expect(calls).toEqual([
      ['authors', 'books'],
      ['authors', 'books'],
    ]);
  });

  it('goes to onError when it throws, and affects nothing else', () => {
    const errors: unknown[] = [];
    const container = open({ onError: (error) => errors.push(error) });
    const broken = hooked(container, [book(1)], () => {
      throw 'Broken';
    });
    const working = hooked(container, [], keepFavourites);
    books.update(container, 1, { isFavorite: true });
    books.update(container, 1, { likes: 1 });
    const expected = [book(1, { isFavorite: true, likes: 1 })];
    expect([broken, working].map(({ shelf }) => container.read(shelf))).toEqual([expected, expected]);
    expect(errors).toEqual(['Broken', 'Broken']);
  });

  it('is not called on a notifier from before a reset', () => {
    const container = open();
    const { calls } = hooked(container, []);
    container.batch(() => {
      books.put(container, book(1));
      container.reset();
    });
    books.put(container, book(2));
    expect(calls).toEqual([]);
  });
});

describe('handleGroupUpdate of a notifier that fetches', () => {
  function fetching(container: Container) {
    const requests: ReturnType<typeof deferred<Book[]>>[] = [];
    const calls: Updates[] = [];
    class Favourites extends AsyncNotifier<Book[]> {
      build() {
        return requests[requests.push(deferred<Book[]>()) - 1]!.promise;
      }
      handleGroupUpdate(updates: Updates) {
        calls.push(updates);
        this.state = AsyncValue.data(withFavourites(this.state.value!, updates));
      }
    }
    const favourites = notifierProvider(() => new Favourites(), { group: books });
    const answer = (rows: Book[] | Promise<Book[]>) => {
      requests.at(-1)!.resolve(rows as Book[]);
      return microtasks();
    };
    return { favourites, calls, answer, states: heard(container, favourites) };
  }
  const liked = (id: number) => book(id, { isFavorite: true });

  it('waits for a value, and then applies what changed during the load before anyone sees it', async () => {
    const container = open();
    await loaded(container, books, [liked(1), book(2), liked(3)]);
    const { calls, answer, states } = fetching(container);
    books.update(container, 1, { isFavorite: false });
    books.update(container, 2, { isFavorite: true });
    expect(calls).toEqual([]);
    await answer([liked(1), liked(3)]);
    expect(states.map(({ value }) => ids(value))).toEqual([[3, 2]]);
  });

  it('has applied them to the value that its future gives', async () => {
    const container = open();
    const { favourites, answer } = fetching(container);
    const future = container.read(favourites.future);
    books.put(container, liked(2));
    await answer([]);
    expect(ids(await future)).toEqual([2]);
  });

  it('keeps a row that joined during a refresh, without ending the refresh', async () => {
    const container = open();
    const { favourites, answer, states } = fetching(container);
    await answer([]);
    container.refresh(favourites);
    books.put(container, liked(1));
    expect(states.at(-1)).toMatchObject({ isRefreshing: true, value: [liked(1)] });
    await answer([liked(2)]);
    expect(states.slice(2).map(({ value }) => ids(value))).toEqual([[1], [2, 1]]);
  });

  it("clears no load's error", async () => {
    const container = open();
    const { favourites, answer, states } = fetching(container);
    await answer([]);
    container.refresh(favourites);
    await answer(Promise.reject('Offline'));
    books.put(container, liked(1));
    expect(states.at(-1)).toMatchObject({ status: 'error', error: 'Offline', value: [liked(1)] });
  });

  it('is told nothing from before its load started', async () => {
    const container = open();
    const { favourites, calls, answer } = fetching(container);
    books.put(container, liked(1));
    container.refresh(favourites);
    await answer([liked(2)]);
    expect(calls).toEqual([]);
  });
});
