import {
  AsyncNotifier,
  PaginatedNotifier,
  asyncProvider,
  notifierProvider,
  paginatedProvider,
  type AsyncValue,
  type GroupUpdate,
  type Id,
  type Listenable,
} from 'headwaters';
import { describe, expect, it } from 'vitest';
import { microtasks } from '../support/deferred.js';
import { endpoint, permutations, record, steps, strictContainer, ticks } from './harness.js';
import { book, books, idsOf, writers, type Book } from './scene.js';

type List = Listenable<AsyncValue<readonly Book[] | { readonly items: readonly Book[] }>>;
type Fetch = () => Promise<Book[]>;

const isFavourite = (each: Book) => each.isFavorite;
const favourite = (id: Id) => book(id, { isFavorite: true });
const [ON, OFF] = [{ isFavorite: true }, { isFavorite: false }];

/** Applies updates as an app's hook would. */
function follow(
  updates: readonly GroupUpdate<Book>[],
  insert: (row: Book) => void,
  remove: (id: Id) => void,
) {
  for (const { id, value, previous, source } of updates) {
    if (!value?.isFavorite) remove(id);
    else if (!previous?.isFavorite && (previous || source !== 'load')) insert(value);
  }
}

const kinds = {
  'a `where` list': (fetch: Fetch): List => asyncProvider(fetch, { group: books.where(isFavourite) }),
  'a paginated `where` list': (fetch: Fetch): List =>
    paginatedProvider(async () => ({ items: await fetch() }), {
      initialCursor: 0,
      group: books.where(isFavourite),
    }),
  'a paginated list with a hook': (fetch: Fetch): List => {
    class Favourites extends PaginatedNotifier<Book, number> {
      initialCursor = 0;
      fetchPage = async () => ({ items: await fetch() });
      handleGroupUpdate(updates: readonly GroupUpdate<Book>[]) {
        follow(updates, this.insert.bind(this), this.remove.bind(this));
      }
    }
    return notifierProvider(() => new Favourites(), { group: books });
  },
};

function notifierWithHook(fetch: Fetch): List {
  class Favourites extends AsyncNotifier<Book[]> {
    build = fetch;
    handleGroupUpdate(updates: readonly GroupUpdate<Book>[]) {
      follow(
        updates,
        (row) => this.update((list) => void list.unshift(row)),
        (id) => this.update((list) => list.filter((row) => row.id !== id)),
      );
    }
  }
  return notifierProvider(() => new Favourites(), { group: books });
}

/** Books 1 to 3 are favourites; 4 and 5 are not. The favourites start to load at `listen`. */
function prepare(make: (fetch: Fetch) => List) {
  const container = strictContainer();
  const all = asyncProvider(() => [...[1, 2, 3].map(favourite), book(4), book(5)], { group: books });
  record(container, all);
  const server = endpoint<Book[]>();
  const list = make(server.fetch);
  return {
    container,
    ...writers(container),
    refetch: () => container.refresh(list),
    async answer(ids: Id[] = [1, 2, 3]) {
      await server.answer(ids.map(favourite));
      await microtasks();
    },
    listen() {
      const values = record(container, list);
      const rows = () =>
        values.flatMap(({ value }) => (value ? ['items' in value ? value.items : value] : []));
      return () => steps(rows().map((each) => idsOf(each)!.join(' ')));
    },
  };
}

async function open(make: (fetch: Fetch) => List) {
  const scene = prepare(make);
  const seen = scene.listen();
  await scene.answer();
  return { ...scene, seen };
}

describe.each(Object.entries({ ...kinds, 'a notifier with a hook': notifierWithHook }))('%s', (_, make) => {
  it('gains a row at once, and keeps it on success', async () => {
    const { edit, seen } = await open(make);
    const run = edit(ON, 4);
    expect(seen()).toEqual(['1 2 3', '4 1 2 3']);
    await run.succeed((tx) => books.put(tx, favourite(4)));
    await edit(OFF, 4).succeed();
    expect(seen()).toEqual(['1 2 3', '4 1 2 3', '1 2 3']);
  });

  it('loses only the addition that failed', async () => {
    const { create, seen } = await open(make);
    const [a, b] = [create(favourite('A')), create(favourite('B'))];
    await a.fail();
    await b.fail();
    expect(seen()).toEqual(['1 2 3', 'A 1 2 3', 'B A 1 2 3', 'B 1 2 3', '1 2 3']);
  });

  it('keeps a created row in place when its id arrives', async () => {
    const { create, edit, seen } = await open(make);
    const creating = create(favourite('A'));
    edit(ON, 4);
    await creating.succeed((tx) => books.put(tx, favourite(42), { replaces: 'A' }));
    expect(seen()).toEqual(['1 2 3', 'A 1 2 3', '4 A 1 2 3', '4 42 1 2 3']);
  });

  it('gets a deleted row back at its place', async () => {
    const { remove, seen } = await open(make);
    const run = remove(2);
    await ticks();
    await run.fail();
    expect(seen()).toEqual(['1 2 3', '1 3', '1 2 3']);
  });

  it('has a book that was favourited during its first load', async () => {
    const { listen, edit, answer } = prepare(make);
    const seen = listen();
    await edit(ON, 4).succeed();
    await ticks();
    await answer();
    expect(seen()).toEqual(['4 1 2 3']);
  });

  it('lacks a book that was unfavourited during its first load', async () => {
    const { listen, edit, answer } = prepare(make);
    const seen = listen();
    await edit(OFF, 2).succeed();
    await answer();
    expect(seen()).toEqual(['1 3']);
  });

  it('shows nothing of runs that failed during its first load', async () => {
    const { listen, edit, answer } = prepare(make);
    const seen = listen();
    await edit(ON, 4).fail();
    await edit(OFF, 2).fail();
    await answer();
    expect(seen()).toEqual(['1 2 3']);
  });

  it('opens with the change of a run that was already pending, until it fails', async () => {
    const { listen, edit, answer } = prepare(make);
    const run = edit(ON, 4);
    const seen = listen();
    await answer();
    await run.fail();
    expect(seen()).toEqual(['4 1 2 3', '1 2 3']);
  });

  it('does not repeat a pending row that a refetch has too', async () => {
    const { edit, refetch, answer, seen } = await open(make);
    const run = edit(ON, 4);
    refetch();
    await answer([4, 1, 2, 3]);
    await run.succeed();
    expect(seen()).toEqual(['1 2 3', '4 1 2 3']);
  });

  it('keeps pending changes through a refetch that lacks them', async () => {
    const { edit, refetch, answer, seen } = await open(make);
    const runs = [edit(ON, 4), edit(OFF, 2)];
    refetch();
    await answer();
    for (const run of runs) await run.succeed();
    expect(seen()).toEqual(['1 2 3', '4 1 2 3', '4 1 3']);
  });

  it('loses a row when the reply contradicts the optimistic change', async () => {
    const { edit, seen } = await open(make);
    await edit(ON, 4).succeed((tx) => books.put(tx, book(4)));
    expect(seen()).toEqual(['1 2 3', '4 1 2 3', '1 2 3']);
  });

  it('keeps a row that a load showed to be a favourite after all, when the run fails', async () => {
    const { edit, refetch, answer, seen } = await open(make);
    const run = edit(ON, 4);
    refetch();
    await answer([4, 1, 2, 3]);
    await run.fail();
    expect(seen()).toEqual(['1 2 3', '4 1 2 3']);
  });
});

describe.each(Object.entries(kinds))('a rollback in %s', (_, make) => {
  it.each(permutations([1, 2, 3]))('returns rows %i, %i and %i to their places', async (...order) => {
    const { edit, seen } = await open(make);
    const runs = [1, 2, 3].map((id) => edit(OFF, id));
    for (const id of order) await runs[id - 1]!.fail();
    expect(seen().slice(3)).toEqual([0, 1, 2, 3].map((count) => order.slice(0, count).sort().join(' ')));
  });

  it('returns a row to its place when its neighbours have changed', async () => {
    const { container, edit, seen } = await open(make);
    const run = edit(OFF, 2);
    books.remove(container, 1);
    books.update(container, 4, ON);
    await run.fail();
    expect(seen().at(-1)).toBe('4 2 3');
  });

  it('returns a row to the place that a refetch gave it', async () => {
    const { edit, refetch, answer, seen } = await open(make);
    const run = edit(OFF, 2);
    refetch();
    await answer([1, 3, 2]);
    await run.fail();
    expect(seen()).toEqual(['1 2 3', '1 3', '1 3 2']);
  });

  it('gives a row its place in a list that first loaded during the run', async () => {
    const { listen, edit, answer } = prepare(make);
    const run = edit(OFF, 2);
    const seen = listen();
    await answer();
    await run.fail();
    expect(seen()).toEqual(['1 3', '1 2 3']);
  });

  it.each([0, 1])('of an unfavourite and a favourite restores the list (run %i first)', async (first) => {
    const { edit, seen } = await open(make);
    const runs = [edit(OFF, 2), edit(ON, 2)];
    await runs[first]!.fail();
    await runs[1 - first]!.fail();
    expect(seen().at(-1)).toBe('1 2 3');
  });

  it.each([0, 1])('of an unfavourite and a deletion restores the list (run %i first)', async (first) => {
    const { edit, remove, seen } = await open(make);
    const runs = [edit(OFF, 2), remove(2)];
    await runs[first]!.fail();
    await runs[1 - first]!.fail();
    expect(seen()).toEqual(['1 2 3', '1 3', '1 2 3']);
  });

  it.each([0, 1])('of two unfavourites waits for both (run %i first)', async (first) => {
    const { edit, seen } = await open(make);
    const runs = [edit(OFF, 2), edit(OFF, 2)];
    await runs[first]!.fail();
    expect(seen()).toEqual(['1 2 3', '1 3']);
    await runs[1 - first]!.fail();
    expect(seen()).toEqual(['1 2 3', '1 3', '1 2 3']);
  });

  it.each(permutations([0, 1, 2]))('of off, on and off restores the list (%i, %i, %i)', async (...order) => {
    const { edit, seen } = await open(make);
    const runs = [OFF, ON, OFF].map((change) => edit(change, 2));
    for (const index of order) await runs[index]!.fail();
    expect(seen().at(-1)).toBe('1 2 3');
  });

  it('of an edit to another field moves nothing', async () => {
    const { edit, seen } = await open(make);
    const [renaming, leaving] = [edit({ title: 'new' }, 2), edit(OFF, 2)];
    await renaming.fail();
    expect(seen()).toEqual(['1 2 3', '1 3']);
    await leaving.fail();
    expect(seen()).toEqual(['1 2 3', '1 3', '1 2 3']);
  });

  it('keeps a row out that a confirmed write has also unfavourited', async () => {
    const { container, edit, seen } = await open(make);
    const run = edit({ ...OFF, likes: 9 }, 2);
    books.update(container, 2, OFF);
    await run.fail();
    expect(seen()).toEqual(['1 2 3', '1 3']);
  });

  it('returns a row to its place when another of its fields was confirmed meanwhile', async () => {
    const { container, edit, seen } = await open(make);
    const run = edit({ ...OFF, likes: 9 }, 2);
    books.update(container, 2, { likes: 9 });
    await run.fail();
    expect(seen()).toEqual(['1 2 3', '1 3', '1 2 3']);
  });
});
