import { asyncProvider, group, paginatedProvider, stateProvider, type Id, type Target } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, endpoint, permutations, record, strictContainer, ticks } from './harness.js';
import { addLike, book, books, idsOf, writers, type Book } from './scene.js';

const saveAs = (id: Id, replaces: Id, fields?: Partial<Book>) => (target: Target) =>
  books.put(target, book(id, fields), { replaces });

/** A list that any new book joins at its end. */
async function open(...first: Book[]) {
  const container = strictContainer();
  const server = endpoint<Book[]>();
  const list = asyncProvider(server.fetch, { group: books.where(() => true, { insert: 'end' }) });
  record(container, list);
  await server.answer(first);
  const load = () => (container.refresh(list), server.answer);
  const rows = () => container.read(list).value!;
  const keys = () => rows().map((row) => books.keyOf(container, row));
  return { container, load, rows, keys, ...writers(container) };
}

/** The same, where `a` has been replaced by `b`. */
async function renamed() {
  const scene = await open(book('a'));
  const answerOlder = scene.load();
  saveAs('b', 'a', { title: 'renamed' })(scene.container);
  await ticks();
  return { ...scene, answerOlder };
}

describe('an old id finds its successor', () => {
  it('in look-ups', async () => {
    const { container, rows } = await renamed();
    const byId = books.byId((_, id: Id) => Promise.reject<Book>(new Error(`Fetched ${id}.`)));
    expect(books.get(container, 'a')).toBe(rows()[0]);
    expect(container.read(books.entity('a'))).toBe(rows()[0]);
    expect(container.read(byId('a')).value).toBe(rows()[0]);
    expect(books.currentId(container, 'a')).toBe('b');
  });

  it.each(['confirmed', 'optimistic'])('in %s writes', async (kind) => {
    const { container, rows } = await renamed();
    const target = kind === 'confirmed' ? container : begin(container).tx.optimistic;
    books.put(target, book('a', { title: 'put' }));
    books.update(target, 'a', addLike);
    expect(rows()).toEqual([book('b', { title: 'put', likes: 11 })]);
    books.remove(target, 'a');
    expect(rows()).toEqual([]);
  });

  it('in the answer to an older load', async () => {
    const { answerOlder, rows } = await renamed();
    await answerOlder([book('a', { summary: 'more' })]);
    expect(rows()).toEqual([book('b', { title: 'renamed', summary: 'more' })]);
  });

  it('after it has been removed, for an older load or an older run', async () => {
    const { container, answerOlder, rows } = await renamed();
    const earlier = begin(container);
    await writers(container).remove('b').succeed();
    await earlier.succeed((tx) => books.put(tx, book('a')));
    await answerOlder([book('a')]);
    expect(rows()).toEqual([]);
  });

  it('through several replacements', async () => {
    const { container, rows, keys } = await renamed();
    saveAs('c', 'b')(container);
    expect(['a', 'b', 'c'].map((id) => books.currentId(container, id))).toEqual(['c', 'c', 'c']);
    saveAs('a', 'c')(container);
    expect(['a', 'b', 'c'].map((id) => books.get(container, id)?.id)).toEqual(['a', 'a', 'a']);
    expect([idsOf(rows()), keys()]).toEqual([['a'], ['a']]);
  });

  it('until a reset', async () => {
    const { container } = await renamed();
    container.reset();
    books.put(container, book('b'));
    expect([books.get(container, 'a'), books.currentId(container, 'a')]).toEqual([undefined, 'a']);
  });
});

describe('a load that starts after the replacement, and brings the old id,', () => {
  const sent = [book('b', { likes: 1 }), book('a', { likes: 2 })];

  it.each([[sent], [sent.toReversed()], [sent.slice(1)]])('shows as it was sent (%#)', async (answer) => {
    const { load, rows, keys } = await renamed();
    await load()(answer);
    expect(rows()).toEqual(answer);
    expect(new Set(keys()).size).toBe(answer.length);
  });

  it('gives that id to the new entity in look-ups and writes', async () => {
    const { container, load, rows, keys } = await renamed();
    const seen = record(container, books.entity('a'));
    await load()(sent);
    books.update(container, 'a', addLike);
    expect(seen.map((each) => `${each!.id} ${each!.likes}`)).toEqual(['b 10', 'a 2', 'a 3']);
    expect([books.currentId(container, 'a'), keys()[0]]).toEqual(['a', 'a']);
    books.remove(container, 'a');
    await ticks();
    expect([rows(), books.get(container, 'a')]).toEqual([[sent[0]], undefined]);
  });

  it('leaves an older load its own meaning of the id', async () => {
    const { container, load, rows } = await open(book('a'));
    const server = endpoint<Book>();
    const seen = record(container, asyncProvider(server.fetch, { group: books }));
    saveAs('b', 'a')(container);
    await load()(sent);
    await server.answer(book('a', { summary: 'of b' }));
    expect(rows()).toEqual([{ ...sent[0], summary: 'of b' }, sent[1]]);
    expect(seen.at(-1)!.value).toBe(rows()[0]);
  });

  it('does so in a page and in a relation', async () => {
    const { container } = await renamed();
    const shelves = group<{ id: number; rows: Book[] }>('shelves', { relations: { rows: books } });
    const pages = paginatedProvider(async () => ({ items: [{ id: 1, rows: sent }] }), {
      initialCursor: 0,
      group: shelves,
    });
    expect((await container.read(pages.future)).items).toEqual([{ id: 1, rows: sent }]);
  });

  it('leaves a pending edit, and its reply, with the entity that it was made on', async () => {
    const { container, load, rows, edit } = await open(book('a'));
    const editing = edit({ title: 'edited' }, 'a');
    saveAs('b', 'a')(container);
    await load()([book('b'), book('a')]);
    await editing.succeed((tx) => books.update(tx, 'a', { title: 'saved' }));
    expect(rows()).toEqual([book('b', { title: 'saved' }), book('a')]);
  });
});

describe('a placeholder that is replaced again', () => {
  const first = { title: 'first', tags: ['mine'] };
  const second = { title: 'second', summary: 'its own' };

  /** Book 1 has been created under -1. */
  async function afterOne() {
    const scene = await open();
    await scene.create(book(-1, first)).succeed(saveAs(1, -1, { title: 'first' }));
    await ticks();
    return scene;
  }

  it('makes a row each time, with what its run gave it', async () => {
    const { container, create, rows, keys } = await afterOne();
    const seen = record(container, books.entity(-1));
    await create(book(-1, second)).succeed((tx) => books.put(tx, { id: 2 } as Book, { replaces: -1 }));
    await create(book(-1)).succeed(saveAs(3, -1));
    expect(rows()).toEqual([book(1, first), book(2, second), book(3)]);
    expect([new Set(keys()).size, seen.at(-1)]).toEqual([3, book(3)]);
  });

  it('leaves the first row as it was when the second creation fails', async () => {
    const { create, rows } = await afterOne();
    await create(book(-1, second)).fail();
    expect(rows()).toEqual([book(1, first)]);
  });

  it('moves what was put for real, too', async () => {
    const { container, rows } = await afterOne();
    const run = begin(container, (tx) => books.put(tx, book(-1, second)));
    books.update(run.tx, -1, { tags: ['other'] });
    await run.succeed(saveAs(2, -1, { title: 'second' }));
    expect(rows()).toEqual([book(1, first), book(2, { ...second, tags: ['other'] })]);
  });

  it('needs no optimistic row, nor a run', async () => {
    const { container, rows } = await afterOne();
    const seen = record(container, books.entity(-1));
    saveAs(2, -1)(container);
    books.put(container, book(-1, second));
    saveAs(3, -1, { title: 'second' })(container);
    expect(rows()).toEqual([book(1, first), book(2), book(3, second)]);
    expect(idsOf(seen as Book[])).toEqual([1, 2, 2, 3]);
  });

  it('keeps apart the rows that one run creates in a loop', async () => {
    const { container, rows } = await open();
    const run = begin(container);
    for (const [index, fields] of [first, second, {}].entries()) {
      books.put(run.tx.optimistic, book(-1, fields));
      books.put(run.tx, { id: index + 1 } as Book, { replaces: -1 });
    }
    await run.succeed();
    expect(rows()).toEqual([book(1, first), book(2, second), book(3)]);
  });

  it.each(permutations([0, 1, 2]))('parts overlapping creations that end as %i, %i, %i', async (...order) => {
    const { create, rows } = await open();
    const titles = ['a', 'b', 'c'];
    const runs = titles.map((title) => create(book(-1, { title })));
    for (const id of order) await runs[id]!.succeed((tx) => books.put(tx, { id } as Book, { replaces: -1 }));
    expect(rows()).toEqual(order.map((id) => book(id, { title: titles[id] })));
  });

  it('leaves an earlier edit on the first row, and takes a later one along', async () => {
    const { create, edit, rows } = await afterOne();
    const earlier = edit({ likes: 1 }, -1);
    const creating = create(book(-1, second));
    const later = edit({ isFavorite: true }, -1);
    await creating.succeed(saveAs(2, -1, second));
    await earlier.succeed();
    await later.succeed();
    expect(rows()).toEqual([book(1, { ...first, likes: 1 }), book(2, { ...second, isFavorite: true })]);
  });

  it.each(['optimistic', 'confirmed'])('does not bring back a removed first row (%s)', async (kind) => {
    const { container, rows } = await afterOne();
    books.remove(container, 1);
    const run = begin(container, (tx) =>
      books.put(kind === 'confirmed' ? tx : tx.optimistic, book(-1, second)),
    );
    expect(books.get(container, 1)).toBeUndefined();
    await run.succeed(saveAs(2, -1, second));
    expect(rows()).toEqual([book(2, second)]);
  });

  it('keeps what was done to the second row under its real id, before the reply', async () => {
    const { container, create, edit, rows } = await afterOne();
    const creating = create(book(-1));
    await begin(container).succeed((tx) => books.put(tx, book(2, { title: 'edited' })));
    edit(addLike, 2);
    await creating.succeed(saveAs(2, -1));
    expect(rows()).toEqual([book(1, first), book(2, { title: 'edited', likes: 11 })]);
  });

  it('leaves an overlapping creation an id when the first row is removed under it', async () => {
    const { container, create, rows } = await open();
    const runs = [first, second].map((fields) => create(book(-1, fields)));
    await runs[0]!.succeed(saveAs(1, -1));
    books.remove(container, 1);
    expect(rows()).toEqual([book(1, second)]);
    await runs[1]!.succeed(saveAs(2, -1, second));
    expect(rows()).toEqual([book(2, second)]);
  });

  it('joins the lists although a load has shown the second row first', async () => {
    const { container, create, rows } = await afterOne();
    const creating = create(book(-1));
    await container.read(asyncProvider(async () => [book(2)], { group: books }).future);
    await creating.succeed(saveAs(2, -1));
    expect(idsOf(rows())).toEqual([1, 2]);
  });

  it('works in a list to which the app adds the draft itself', async () => {
    const container = strictContainer();
    const list = stateProvider((): Book[] => [], { group: books });
    record(container, list);
    for (const [id, fields] of [first, second].entries()) {
      const run = begin(container, (tx) => {
        books.put(tx.optimistic, book(-1, fields));
        tx.set(list, (rows) => [...rows, book(-1, fields)]);
      });
      await run.succeed(saveAs(id, -1, fields));
    }
    expect(container.read(list)).toEqual([book(0, first), book(1, second)]);
  });
});

it('takes a row out of a list that loaded it under its real id, if its pending edit says so', async () => {
  const { container, create, edit } = await open();
  const creating = create(book('temp', { isFavorite: true }));
  edit({ isFavorite: false }, 'temp');
  const favourites = asyncProvider(async () => [book(42, { isFavorite: true })], {
    group: books.where({ isFavorite: true }),
  });
  const seen = record(container, favourites);
  await ticks();
  await creating.succeed(saveAs(42, 'temp', { isFavorite: true }));
  expect(seen.map(({ value }) => idsOf(value))).toEqual([undefined, [42], []]);
});
