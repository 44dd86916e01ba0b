import { asyncProvider, type Recipe } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, record, ticks } from './harness.js';
import { addLike, book, books, everywhere, openScene, type Book } from './scene.js';

describe('two likes', () => {
  it('show 10, 11, 12, 11 when the first fails and the second is confirmed', async () => {
    const { edit, reply, seen } = await openScene();
    const [first, second] = [edit(addLike), edit(addLike)];
    await first.fail();
    expect(seen('likes')).toEqual(everywhere(10, 11, 12, 11));
    await second.succeed(reply({ likes: 11 }));
    expect(seen('likes')).toEqual(everywhere(10, 11, 12, 11));
  });

  it('recompute the second from where the first started, not from a load that counts it', async () => {
    const { edit, refetchList, seen } = await openScene();
    const [first, second] = [edit(addLike), edit(addLike)];
    await refetchList()({ likes: 11 });
    await first.fail();
    await second.succeed();
    expect(seen('likes')).toEqual(everywhere(10, 11, 12, 11));
  });

  it('never recompute a count that the server confirmed', async () => {
    const { edit, reply, seen } = await openScene();
    const [first, second] = [edit(addLike), edit(addLike)];
    await second.succeed(reply({ likes: 40 }));
    await first.fail();
    expect(seen('likes')).toEqual(everywhere(10, 11, 12, 40));
  });

  it('let a load that starts after an empty reply stand when the earlier run succeeds', async () => {
    const { edit, reply, refetchList, container } = await openScene();
    const [first, second] = [edit(addLike), edit(addLike)];
    await second.succeed();
    await refetchList()({ likes: 20 });
    await first.succeed(reply({ likes: 11 }));
    expect(books.get(container, 1)?.likes).toBe(20);
  });

  it('both go when the one run that made them fails', async () => {
    const { edit, seen } = await openScene();
    const twice = edit(addLike);
    edit(addLike);
    books.update(twice.tx.optimistic, 1, addLike);
    await twice.fail();
    expect(seen('likes')).toEqual(everywhere(10, 11, 12, 13, 11));
  });
});

describe('an edit and a favourite that is confirmed with the old title', () => {
  async function open() {
    const scene = await openScene();
    const editing = scene.edit({ title: 'new' });
    await scene.edit({ isFavorite: true }).succeed(scene.reply({ isFavorite: true }));
    await ticks();
    expect(scene.seen('title')).toEqual(everywhere('old', 'new'));
    return { ...scene, editing };
  }

  it('show the new title until the edit fails, and the favourite throughout', async () => {
    const { editing, seen } = await open();
    await editing.fail();
    expect(seen('title')).toEqual(everywhere('old', 'new', 'old'));
    expect(seen('isFavorite')).toEqual(everywhere(false, true));
  });

  it.each(['whole', 'empty'])('keep both when the edit succeeds and its reply is %s', async (kind) => {
    const { editing, seen, reply } = await open();
    await editing.succeed(kind === 'whole' ? reply({ title: 'new' }) : undefined);
    expect(seen('title')).toEqual(everywhere('old', 'new'));
    expect(seen('isFavorite')).toEqual(everywhere(false, true));
  });

  it("take the server's spelling of the title from the edit's reply", async () => {
    const { editing, seen, reply } = await open();
    await editing.succeed(reply({ title: 'New' }));
    expect(seen('title')).toEqual(everywhere('old', 'new', 'New'));
  });

  it('keep the new title when the edit is confirmed first', async () => {
    const { edit, seen, reply } = await openScene();
    const [editing, favouriting] = [edit({ title: 'new' }), edit({ isFavorite: true })];
    await editing.succeed(reply({ title: 'new' }));
    await ticks();
    await favouriting.succeed(reply({ isFavorite: true }));
    expect(seen('title')).toEqual(everywhere('old', 'new'));
    expect(seen('isFavorite')).toEqual(everywhere(false, true));
  });
});

describe('two runs that set one field', () => {
  it('never bring the first back when the replies come in reverse', async () => {
    const { edit, reply, seen } = await openScene();
    const [a, b] = [edit({ title: 'A' }), edit({ title: 'B' })];
    await b.succeed(reply({ title: 'B' }));
    await a.succeed(reply({ title: 'A' }));
    expect(seen('title')).toEqual(everywhere('old', 'A', 'B'));
  });

  it.each(['B', 'theirs'])(
    'discard the late reply after a load of %s, with nothing optimistic',
    async (title) => {
      const { container, reply, refetchList, seen } = await openScene();
      const [a, b] = [begin(container), begin(container)];
      await b.succeed(reply({ title: 'B' }));
      await refetchList()({ title });
      await ticks();
      await a.succeed(reply({ title: 'A' }));
      expect(seen('title')).toEqual(everywhere(...new Set(['old', 'B', title])));
    },
  );

  it('keep the second value when it equals the original', async () => {
    const { edit, reply, seen } = await openScene();
    const [on, off] = [edit({ isFavorite: true }), edit({ isFavorite: false })];
    await off.succeed();
    await on.succeed(reply({ isFavorite: true }));
    expect(seen('isFavorite')).toEqual(everywhere(false, true, false));
  });

  it('keep an equal value that the second set when the first fails', async () => {
    const { edit, seen } = await openScene();
    const favourite: Recipe<Book> = (draft) => void (draft.isFavorite = true);
    const [first, second] = [edit(favourite), edit(favourite)];
    await first.fail();
    await second.succeed();
    expect(seen('isFavorite')).toEqual(everywhere(false, true));
  });

  it('reach a list with the id 1 and a detail with the id "1"', async () => {
    const { container, edit, seen } = await openScene();
    const byText = asyncProvider(async () => book('1'), { group: books });
    await container.read(byText.future);
    const titles = record(container, byText);
    const [a, b] = [edit({ title: 'A' }, '1'), edit({ title: 'B' }, 1n)];
    await b.succeed((tx) => books.put(tx, book('1', { title: 'B' })));
    await a.succeed((tx) => books.put(tx, book(1, { title: 'A' })));
    expect(seen('title')).toEqual(everywhere('old', 'A', 'B'));
    expect(titles.map(({ value }) => value?.title)).toEqual(['old', 'A', 'B']);
  });
});

describe('an edit and a deletion', () => {
  it.each(['whole', 'empty'])(
    'leave the book gone when the earlier edit is answered late (%s)',
    async (kind) => {
      const { edit, remove, reply, seen } = await openScene();
      const editing = edit({ title: 'new' });
      await remove(1).succeed();
      await ticks();
      await editing.succeed(kind === 'whole' ? reply({ title: 'new' }) : undefined);
      expect(seen('title')).toEqual(everywhere('old', 'new', undefined));
    },
  );

  it('bring back the confirmed edit when the deletion fails', async () => {
    const { edit, remove, reply, seen } = await openScene();
    const [editing, deleting] = [edit({ title: 'new' }), remove(1)];
    await editing.succeed(reply({ title: 'saved' }));
    await deleting.fail();
    expect(seen('title')).toEqual(everywhere('old', 'new', undefined, 'saved'));
  });

  it('bring back the original when both fail', async () => {
    const { edit, remove, seen } = await openScene();
    const [editing, deleting] = [edit({ title: 'new' }), remove(1)];
    await editing.fail();
    await deleting.fail();
    expect(seen('title')).toEqual(everywhere('old', 'new', undefined, 'old'));
  });

  it('do not revive a book that was removed outside any run', async () => {
    const { container, edit, seen } = await openScene();
    const editing = edit({ title: 'new' });
    books.remove(container, 1);
    await editing.succeed();
    expect(seen('title')).toEqual(everywhere('old', 'new', undefined));
  });

  it('keep a book that a later run saved again, when the deletion is answered late', async () => {
    const { container, reply, seen } = await openScene();
    const [deleting, saving] = [begin(container), begin(container)];
    await saving.succeed(reply({ title: 'again' }));
    await deleting.succeed((tx) => books.remove(tx, 1));
    expect(seen('title')).toEqual(everywhere('old', 'again'));
  });

  it.each([0, 1])('keep the row of a deletion that a later run undoes (reply %i first)', async (first) => {
    const { create, remove, reply, seenIds } = await openScene();
    const [deleting, undoing] = [remove(1), create(book(1))];
    const ends = [() => deleting.succeed(), () => undoing.succeed(reply())];
    await ends[first]!();
    await ends[1 - first]!();
    expect(seenIds()).toEqual(['1 2 3', '2 3', '1 2 3']);
  });

  it('keep the book gone while either of two deletions stands', async () => {
    const { remove, seenIds } = await openScene();
    const [first, second] = [remove(2), remove(2)];
    await first.fail();
    expect(seenIds()).toEqual(['1 2 3', '1 3']);
    await second.fail();
    expect(seenIds()).toEqual(['1 2 3', '1 3', '1 2 3']);
  });
});

describe('a later recipe, when an earlier run fails', () => {
  it('runs again on an array', async () => {
    const { edit, seen } = await openScene({ tags: [] });
    const [a, b] = ['a', 'b'].map((tag) => edit((draft) => void draft.tags!.push(tag)));
    await a!.fail();
    await b!.succeed();
    expect(seen('tags')).toEqual(everywhere([], ['a'], ['a', 'b'], ['b']));
  });

  it.each(['pending', 'ended'])('runs again if it only read the field, and is %s', async (state) => {
    const { edit, seen } = await openScene();
    const first = edit(addLike);
    const second = edit((draft) => void (draft.title = `${draft.likes} likes`));
    if (state === 'ended') await second.succeed();
    await first.fail();
    expect(seen('title')).toEqual(everywhere('old', '11 likes', '10 likes'));
  });

  it.each(['pending', 'ended'])('takes effect if it had found nothing to do, and is %s', async (state) => {
    const { edit, seen } = await openScene();
    const favourite: Recipe<Book> = (draft) => {
      if (!draft.isFavorite) Object.assign(draft, { isFavorite: true, likes: draft.likes + 1 });
    };
    const [first, second] = [edit(favourite), edit(favourite)];
    if (state === 'ended') await second.succeed();
    await first.fail();
    expect(seen('likes')).toEqual(everywhere(10, 11));
  });

  it.each(['pending', 'ended'])('is withdrawn if it now finds nothing to do, and is %s', async (state) => {
    const { edit, seen } = await openScene();
    const first = edit({ isFavorite: true });
    const second = edit((draft) => void (draft.isFavorite && (draft.title = 'loved')));
    if (state === 'ended') await second.succeed();
    await first.fail();
    expect(seen('title')).toEqual(everywhere('old', 'loved', 'old'));
  });
});
