import { asyncProvider, group, type Id, type Transaction } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, endpoint, record, steps, strictContainer, ticks } from './harness.js';
import { addLike, authors, book, books, idsOf, openScene, writers, type Book } from './scene.js';

const saveAs =
  (id: Id, fields?: Partial<Book>, replaces: Id = 'temp') =>
  (tx: Transaction) =>
    books.put(tx, book(id, fields), { replaces });

/** A list of books 1 and 2 that any new book joins, with a run that is creating one. */
async function open() {
  const container = strictContainer();
  const server = endpoint<Book[]>();
  const list = asyncProvider(server.fetch, { group: books.where(() => true) });
  const load = (...ids: Id[]) => {
    container.refresh(list);
    return () => server.answer(ids.map((id) => book(id)));
  };
  await load(1, 2)();
  const rows = record(container, list);
  const keys = record(
    container,
    list.select(({ value }) => value!.map((row) => books.keyOf(container, row)).join(' ')),
  );
  const actions = writers(container);
  const seenIds = () => steps(rows.map(({ value }) => idsOf(value)!.join(' ')));
  return { container, load, keys, seenIds, ...actions, creating: actions.create(book('temp')) };
}

describe('a row with a temporary id', () => {
  it('keeps its place and its key when the real id arrives', async () => {
    const { container, creating, seenIds, keys } = await open();
    books.put(container, book(3));
    await creating.succeed(saveAs(42));
    expect(seenIds()).toEqual(['1 2', 'temp 1 2', '3 temp 1 2', '3 42 1 2']);
    expect(keys).toHaveLength(3);
    expect(await creating.result).toEqual(book(42));
  });

  it('keeps its key through later loads', async () => {
    const { creating, load, keys } = await open();
    await creating.succeed(saveAs(42));
    await ticks();
    await load(42, 1, 2)();
    expect(keys).toHaveLength(2);
  });

  it('answers to both ids afterwards', async () => {
    const { container, creating, seenIds } = await open();
    const [byTemporary, byReal] = ['temp', 42].map((id) => record(container, books.entity(id)));
    await creating.succeed(saveAs(42));
    await ticks();
    books.update(container, 'temp', addLike);
    expect(books.get(container, 'temp')).toBe(books.get(container, 42));
    books.remove(container, 'temp');
    expect(byTemporary).toEqual([book('temp'), book(42), book(42, { likes: 11 }), undefined]);
    expect(byReal).toEqual([undefined, book(42), book(42, { likes: 11 }), undefined]);
    expect(seenIds().at(-1)).toBe('1 2');
  });

  it('carries on in a detail that was opened on it', async () => {
    const { container, creating } = await open();
    const byId = books.byId((_, id: Id) => Promise.reject<Book>(new Error(`Fetched ${id}.`)));
    const details = record(container, byId('temp'));
    await creating.succeed(saveAs(42));
    expect(details.map(({ value }) => value?.id)).toEqual(['temp', 42]);
  });

  it('keeps the fields that the reply leaves out', async () => {
    const { container, creating } = await open();
    const seen = record(container, books.entity('temp'));
    await creating.succeed((tx) => books.put(tx, { id: 42 } as Book, { replaces: 'temp' }));
    expect(seen).toEqual([book('temp'), book(42)]);
  });

  it('stays when the run fails after the real id came', async () => {
    const { creating, seenIds } = await open();
    saveAs(42)(creating.tx);
    await creating.fail();
    expect(seenIds()).toEqual(['1 2', 'temp 1 2', '42 1 2']);
  });

  it('stays as it is when the server accepts the id', async () => {
    const { creating, create, seenIds } = await open();
    await creating.succeed(saveAs('temp'));
    await create(book('other')).succeed();
    await ticks();
    expect(seenIds()).toEqual(['1 2', 'temp 1 2', 'other temp 1 2']);
  });

  it('leaves if what the server saved does not match the list', async () => {
    const container = strictContainer();
    const unread = asyncProvider(() => [book(1)], { group: books.where(({ title }) => title === 'old') });
    const seen = record(container, unread);
    await writers(container)
      .create(book('temp'))
      .succeed(saveAs(42, { title: 'changed' }));
    expect(seen.map(({ value }) => idsOf(value))).toEqual([[1], ['temp', 1], [1]]);
  });

  it('keeps the order of two whose ids come in reverse', async () => {
    const { creating, create, seenIds, keys } = await open();
    await create(book('later')).succeed(saveAs(43, {}, 'later'));
    await creating.succeed(saveAs(42));
    expect(seenIds().slice(2)).toEqual(['later temp 1 2', '43 temp 1 2', '43 42 1 2']);
    expect(keys).toHaveLength(3);
  });

  it('is a plain put when the id that it replaces is unknown', async () => {
    const { container, seenIds } = await open();
    await begin(container).succeed(saveAs(42, {}, 'never seen'));
    expect(seenIds().at(-1)).toBe('42 temp 1 2');
  });

  it('keeps the real id where the id is a function of several fields', async () => {
    const seats = group<{ row: string; place: number }>('seats', {
      id: ({ row, place }) => `${row}${place}`,
    });
    const container = strictContainer();
    const run = begin(container, (tx) => seats.put(tx.optimistic, { row: 'temp', place: 0 }));
    const seen = record(container, seats.entity('temp0'));
    await run.succeed((tx) => seats.put(tx, { row: 'A', place: 7 }, { replaces: 'temp0' }));
    expect(seen).toEqual([
      { row: 'temp', place: 0 },
      { row: 'A', place: 7 },
    ]);
  });

  it('is announced to `all` and `changes` without ever being there twice or not at all', async () => {
    const { container, creating } = await open();
    const all = record(container, books.all);
    const types: string[] = [];
    books.changes(container).subscribe((updates) => types.push(...updates.map(({ type }) => type)));
    await creating.succeed(saveAs(42));
    expect(all.map(idsOf)).toEqual([
      [1, 2, 'temp'],
      [1, 2, 42],
    ]);
    expect(types).toEqual(['updated']);
  });

  it('keeps the relations that point to it', async () => {
    const { container, edit, details } = await openScene();
    const creating = begin(container, (tx) => authors.put(tx.optimistic, { id: 'temp', name: 'Ann' }));
    const linking = edit({ author: authors.get(container, 'temp') });
    await creating.succeed((tx) => authors.put(tx, { id: 7, name: 'Ann' }, { replaces: 'temp' }));
    await linking.succeed();
    await ticks();
    authors.update(container, 7, { name: 'Anna' });
    expect(steps(details.map(({ value }) => value?.author))).toEqual([
      undefined,
      { id: 'temp', name: 'Ann' },
      { id: 7, name: 'Ann' },
      { id: 7, name: 'Anna' },
    ]);
  });
});

describe('a load while a row is being created', () => {
  it.each(['before', 'after'])('that lands without it %s the reply does not drop it', async (when) => {
    const { creating, load, seenIds } = await open();
    const answer = load(1, 2);
    if (when === 'before') await answer();
    await creating.succeed(saveAs(42));
    await answer();
    expect(seenIds()).toEqual(['1 2', 'temp 1 2', '42 1 2']);
  });

  it('that lands with the real id after the reply does not repeat it', async () => {
    const { creating, load, seenIds } = await open();
    const answer = load(42, 1, 2);
    await creating.succeed(saveAs(42));
    await answer();
    expect(seenIds()).toEqual(['1 2', 'temp 1 2', '42 1 2']);
  });

  it('that brings the real id first leaves one row, with the first key', async () => {
    const { creating, load, seenIds, keys } = await open();
    await load(1, 2, 42)();
    await creating.succeed(saveAs(42));
    expect(seenIds().at(-1)).toBe('42 1 2');
    expect(keys.at(-1)).toBe(keys[1]);
  });

  it('leaves one row when a live feed put the real id first', async () => {
    const { container, creating, seenIds } = await open();
    books.put(container, book(42, { summary: 'live' }));
    await creating.succeed(saveAs(42));
    expect(seenIds().at(-1)).toBe('42 1 2');
    expect(books.get(container, 'temp')).toEqual(book(42, { summary: 'live' }));
  });

  it('shows the real id in a list that had it, and the same object in both', async () => {
    const { container, creating } = await open();
    const other = asyncProvider(async () => [book(42)], { group: books });
    await container.read(other.future);
    const seen = record(container, other);
    await creating.succeed(saveAs(42, { title: 'saved' }));
    expect(seen.map(({ value }) => value)).toEqual([[book(42)], [book(42, { title: 'saved' })]]);
    expect(seen[1]!.value![0]).toBe(books.get(container, 'temp'));
  });
});

describe('another run on a row that is being created', () => {
  it.each(['succeed', 'fail'] as const)('keeps its edit across the new id, to %s later', async (end) => {
    const { container, creating, edit } = await open();
    const seen = record(container, books.entity('temp'));
    const liking = edit(addLike, 'temp');
    await creating.succeed(saveAs(42));
    await liking[end]();
    const rolledBack = end === 'fail' ? [book(42)] : [];
    expect(seen).toEqual([book('temp'), book('temp', { likes: 11 }), book(42, { likes: 11 }), ...rolledBack]);
  });

  it('counts a like that ended with no reply before the real id came', async () => {
    const { container, creating, edit } = await open();
    await edit(addLike, 'temp').succeed();
    await creating.succeed(saveAs(42));
    expect(books.get(container, 42)).toEqual(book(42, { likes: 11 }));
  });

  it('runs a recipe again across the new id', async () => {
    const { container, creating, edit } = await open();
    const [first, second] = [edit(addLike, 'temp'), edit(addLike, 'temp')];
    await creating.succeed(saveAs(42));
    await first.fail();
    await second.succeed();
    expect(books.get(container, 42)).toEqual(book(42, { likes: 11 }));
  });

  it('keeps an edit that was confirmed before the real id came', async () => {
    const { container, creating, edit } = await open();
    await edit({ title: 'edited' }, 'temp').succeed();
    await creating.succeed(saveAs(42));
    expect(books.get(container, 42)).toEqual(book(42, { title: 'edited' }));
  });

  it.each(['before', 'after'])('leaves nothing if its edit succeeds %s the creation fails', async (when) => {
    const { container, creating, edit, seenIds } = await open();
    const liking = edit(addLike, 'temp');
    if (when === 'before') await liking.succeed();
    await creating.fail();
    await liking.succeed();
    expect(seenIds()).toEqual(['1 2', 'temp 1 2', '1 2']);
    expect(books.get(container, 'temp')).toBeUndefined();
  });

  it.each(['succeed', 'fail'] as const)('keeps it deleted across the new id, to %s later', async (end) => {
    const { creating, remove, seenIds } = await open();
    const deleting = remove('temp');
    await creating.succeed(saveAs(42));
    await deleting[end]();
    expect(seenIds()).toEqual(['1 2', 'temp 1 2', '1 2', ...(end === 'fail' ? ['42 1 2'] : [])]);
  });

  it('keeps it deleted when the deletion ended before the real id came', async () => {
    const { creating, remove, seenIds } = await open();
    await remove('temp').succeed();
    await creating.succeed(saveAs(42));
    expect(seenIds()).toEqual(['1 2', 'temp 1 2', '1 2']);
  });

  it('does not bring it back by a refused deletion once the creation has failed', async () => {
    const { creating, remove, seenIds } = await open();
    const deleting = remove('temp');
    await creating.fail();
    await deleting.fail();
    expect(seenIds()).toEqual(['1 2', 'temp 1 2', '1 2']);
  });
});
