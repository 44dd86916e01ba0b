import { Notifier, asyncProvider, group, notifierProvider, provider, stateProvider } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, permutations, record, strictContainer } from './harness.js';
import { addLike, book, books, everywhere, idsOf, openScene, type Book } from './scene.js';

describe('confirmed writes of a run', () => {
  it('apply at once and stay when it fails', async () => {
    const { container, seen, seenIds } = await openScene();
    const run = begin(container, (tx) => {
      books.update(tx, 1, { title: 'saved' });
      books.update(tx.optimistic, 1, addLike);
      books.remove(tx, 2);
    });
    expect(seen('title')).toEqual(everywhere('old', 'saved'));
    await run.fail();
    expect(seen('title')).toEqual(everywhere('old', 'saved'));
    expect(seen('likes')).toEqual(everywhere(10, 11, 10));
    expect(seenIds()).toEqual(['1 2 3', '1 3']);
  });

  it("replace the run's optimistic value before it ends, field by field", async () => {
    const { edit, seen } = await openScene();
    const run = edit({ title: 'guess', likes: 11 });
    books.update(run.tx, 1, { title: 'saved' });
    expect(seen('title')).toEqual(everywhere('old', 'guess', 'saved'));
    await run.succeed();
    expect(seen('title')).toEqual(everywhere('old', 'guess', 'saved'));
    expect(seen('likes')).toEqual(everywhere(10, 11));
  });

  it('can be followed by another optimistic change to the field', async () => {
    const { edit, seen } = await openScene();
    const run = edit({ title: 'first' });
    books.update(run.tx, 1, { title: 'saved' });
    books.update(run.tx.optimistic, 1, { title: 'second' });
    await run.fail();
    expect(seen('title')).toEqual(everywhere('old', 'first', 'saved', 'second', 'saved'));
  });

  it('undo an optimistic change when the reply has the old value', async () => {
    const { edit, remove, reply, seen } = await openScene();
    await edit({ title: 'guess' }).succeed(reply());
    await remove(1).succeed(reply());
    expect(seen('title')).toEqual(everywhere('old', 'guess', 'old', undefined, 'old'));
  });

  it('count a like once when the same recipe is applied optimistically and for real', async () => {
    const { edit, seen } = await openScene();
    await edit(addLike).succeed((tx) => books.update(tx, 1, addLike));
    expect(seen('likes')).toEqual(everywhere(10, 11));
  });
});

describe('an optimistic change', () => {
  it('shows in `get`, `all`, `byId`, derived and idle providers, as one object', async () => {
    const { container, edit, list } = await openScene();
    const idle = asyncProvider(async () => ({ top: book(1) }), { group: books.at('top') });
    await container.read(idle.future);
    const byId = books.byId((_, id: number) => Promise.resolve(book(id)));
    const derived = provider((ref) => ref.watch(list).value![0]);
    const views = () => [
      books.get(container, 1),
      container.read(books.all).find(({ id }) => id === 1),
      container.read(byId(1)).value,
      container.read(derived),
      container.read(idle).value!.top,
    ];
    const run = edit({ title: 'new' });
    expect([...new Set(views())]).toEqual([book(1, { title: 'new' })]);
    await run.fail();
    expect([...new Set(views())]).toEqual([book(1)]);
  });

  it('tells listeners nothing more when it is confirmed as it was', async () => {
    const { edit, reply, lists, details } = await openScene({ tags: [] });
    await edit({ tags: ['a'] }).succeed(reply({ tags: ['a'] }));
    await edit(addLike).succeed();
    expect([lists.length, details.length]).toEqual([3, 3]);
  });

  it('leaves the other rows their identity, through a rollback too', async () => {
    const { edit, lists } = await openScene();
    await edit(addLike).fail();
    expect(lists).toHaveLength(3);
    expect(new Set(lists.map(({ value }) => value![1])).size).toBe(1);
  });

  it('is rolled back in one notification, however many entities it had', async () => {
    const { container, lists } = await openScene();
    const run = begin(container, (tx) => {
      books.update(tx.optimistic, 1, addLike);
      books.remove(tx.optimistic, 2);
      books.put(tx.optimistic, book(3, { title: 'new' }));
    });
    await run.fail();
    const original = [book(1), book(2), book(3)];
    expect(lists.map(({ value }) => value)).toEqual([
      original,
      [book(1, { likes: 11 }), book(3, { title: 'new' })],
      original,
    ]);
  });

  it('takes away a field that it added, and returns one that it cleared', async () => {
    const { container, edit } = await openScene({ summary: 'long' });
    const run = edit({ summary: undefined, tags: ['a'] });
    expect(books.get(container, 1)).toStrictEqual(book(1, { tags: ['a'] }));
    await run.fail();
    expect(books.get(container, 1)).toStrictEqual(book(1, { summary: 'long' }));
  });

  it('clears a field for good on an empty reply', async () => {
    const { edit, refetchDetail, seen } = await openScene({ summary: 'long' });
    const answer = refetchDetail();
    await edit((draft) => void delete draft.summary).succeed();
    await answer();
    expect(seen('summary')).toEqual(everywhere('long', undefined));
  });

  it('covers only what differs when its recipe returns a copy', async () => {
    const { edit, refetchList, seen } = await openScene({ tags: ['a'] });
    edit((draft) => ({ ...draft, likes: 11 }));
    await refetchList()({ title: 'theirs', tags: ['b'] });
    expect(seen('title')).toEqual(everywhere('old', 'theirs'));
    expect(seen('tags')).toEqual(everywhere(['a'], ['b']));
  });

  it('goes through `merge` once when it is put and confirmed', async () => {
    const logs = group<Book>('logs', { merge: { tags: (held, incoming) => [...held!, ...incoming!] } });
    const { create, seen } = await openScene({ tags: [] }, logs);
    await create(book(1, { tags: ['a'] })).succeed();
    await create(book(1, { tags: ['b'] })).succeed((tx) => logs.put(tx, book(1, { tags: ['b'] })));
    expect(seen('tags')).toEqual(everywhere([], ['a'], ['a', 'b']));
  });

  it('does nothing to an unknown id', async () => {
    const { container, edit } = await openScene();
    await edit({ title: 'new' }, 9).succeed();
    expect(idsOf(container.read(books.all))).toEqual([1, 2, 3]);
  });

  it("keeps an entity's class through the change and its rollback", async () => {
    class Counter {
      id = 1;
      count = 0;
    }
    const counters = group<Counter>('counters');
    const container = strictContainer();
    counters.put(container, new Counter());
    const seen = record(container, counters.entity(1));
    await begin(container, (tx) => counters.update(tx.optimistic, 1, (draft) => void draft.count++)).fail();
    expect(seen.map((each) => each instanceof Counter && each.count)).toEqual([0, 1, 0]);
  });

  it('is announced as optimistic, and its undoing as a rollback', async () => {
    const { container, edit, create, remove } = await openScene();
    const heard: string[] = [];
    books.changes(container).subscribe((updates) => {
      heard.push(...updates.map(({ source, type, id }) => `${source} ${type} ${id}`));
    });
    await edit(addLike).fail();
    await create(book(4)).fail();
    await remove(2).fail();
    expect(heard).toEqual([
      'optimistic updated 1',
      'rollback updated 1',
      'optimistic added 4',
      'rollback removed 4',
      'optimistic removed 2',
      'rollback added 2',
    ]);
  });

  it('stays inside a child that isolates the group', async () => {
    const { container, seen } = await openScene();
    const tenant = container.child({ overrides: [books.isolate()] });
    books.put(tenant, book(1));
    await begin(tenant, (tx) => books.update(tx.optimistic, 1, addLike)).succeed();
    expect(books.get(tenant, 1)?.likes).toBe(11);
    expect(seen('likes')).toEqual(everywhere(10));
  });
});

describe('optimistic and confirmed data never mix', () => {
  it('when a recipe outside the run edits the same field', async () => {
    const { container, edit, seen } = await openScene();
    const run = edit((draft) => void (draft.likes += 5));
    books.update(container, 1, addLike);
    await run.fail();
    expect(seen('likes')).toEqual(everywhere(10, 15, 11));
  });

  it('when a state is assigned a copy of what was showing', async () => {
    const { container, edit, seen } = await openScene();
    const picked = stateProvider(() => book(1), { group: books });
    record(container, picked);
    const run = edit({ title: 'guess' });
    container.set(picked, (current) => ({ ...current, likes: 20 }));
    await run.fail();
    expect(seen('title')).toEqual(everywhere('old', 'guess', 'old'));
    expect(seen('likes')).toEqual(everywhere(10, 20));
  });

  it('when a build returns the entity that was showing', async () => {
    const { container, edit, seen } = await openScene();
    const run = edit({ title: 'guess' });
    await container.read(asyncProvider(async (ref) => books.get(ref, 1), { group: books }).future);
    await run.fail();
    expect(seen('title')).toEqual(everywhere('old', 'guess', 'old'));
  });

  it.each(['the draft', 'what put returned'])('when a notifier adds %s to its list', async (which) => {
    class Basket extends Notifier<Book[]> {
      build() {
        return [book(1)];
      }
    }
    const basket = notifierProvider(() => new Basket(), { group: books });
    const container = strictContainer();
    const seen = record(container, basket);
    const run = begin(container, (tx) => {
      const shown = books.put(tx.optimistic, book(2));
      tx.read(basket.notifier).update((list) => void list.push(which === 'the draft' ? book(2) : shown));
    });
    await run.fail();
    expect(seen.map(idsOf)).toEqual([[1], [1, 2], [1]]);
    expect(books.get(container, 2)).toBeUndefined();
  });
});

describe('an optimistic removal', () => {
  it('takes the book from everywhere at once, and a refusal puts it back', async () => {
    const { remove, seenIds, details } = await openScene();
    await remove(2).fail();
    await remove(1).fail();
    expect(seenIds()).toEqual(['1 2 3', '1 3', '1 2 3', '2 3', '1 2 3']);
    expect(details).toMatchObject([
      { status: 'data', value: book(1) },
      { status: 'error', hasValue: false, error: { code: 'entity-removed' } },
      { status: 'data', value: book(1), error: undefined },
    ]);
  });

  it.each(permutations([1, 2, 3]))(
    'of all rows restores their order when %i, %i, %i fail',
    async (...order) => {
      const { remove, seenIds } = await openScene();
      const runs = [1, 2, 3].map(remove);
      for (const id of order) await runs[id - 1]!.fail();
      expect(seenIds().slice(4)).toEqual([1, 2, 3].map((count) => order.slice(0, count).sort().join(' ')));
    },
  );

  it('is undone in sets, maps, records, search hits and single places', async () => {
    const container = strictContainer();
    const shape = (rows: Book[], top: Book | null) => ({
      set: new Set(rows),
      map: new Map(rows.map((row) => [row.id, row])),
      record: Object.fromEntries(rows.map((row) => [`#${row.id}`, row])),
      hits: rows.map((row) => ({ book: row, rank: row.id })),
      top,
    });
    const whole = () => shape([book(1), book(2), book(3)], book(2));
    const shapes = provider(whole, {
      group: [
        books.at('set'),
        books.at('map'),
        books.at('record').asRecord(),
        books.at('hits.book'),
        books.at('top'),
      ],
    });
    const seen = record(container, shapes);
    await begin(container, (tx) => books.remove(tx.optimistic, 2)).fail();
    expect(seen).toEqual([whole(), shape([book(1), book(3)], null), whole()]);
    expect([...seen[2]!.map.keys()]).toEqual([1, 2, 3]);
  });

  it('is undone in a list that was assigned meanwhile', async () => {
    const { container, remove } = await openScene();
    const picks = stateProvider(() => [book(1), book(2), book(3)], { group: books });
    const seen = record(container, picks);
    const run = remove(2);
    container.set(picks, (current) => [book(0), ...current]);
    await run.fail();
    expect(idsOf(seen.at(-1))).toEqual([0, 1, 2, 3]);
  });
});
