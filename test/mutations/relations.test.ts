import { asyncProvider, group, provider } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, record, strictContainer, ticks } from './harness.js';
import { authors, book, books, everywhere, idsOf, openScene, type Book } from './scene.js';

const ann = { id: 1, name: 'Ann' };
const anna = { id: 1, name: 'Anna' };
const bob = { id: 2, name: 'Bob' };

async function open() {
  const scene = await openScene({ author: ann });
  const rename = () => begin(scene.container, (tx) => authors.update(tx.optimistic, 1, { name: 'Anna' }));
  return { ...scene, rename };
}

describe("an optimistic change to a book's author", () => {
  it('shows in the book until it fails, whatever loads bring', async () => {
    const { rename, refetchList, seen } = await open();
    const run = rename();
    await refetchList()();
    expect(seen('author')).toEqual(everywhere(ann, anna));
    await run.fail();
    expect(seen('author')).toEqual(everywhere(ann, anna, ann));
  });

  it('beats an older load of the book once confirmed', async () => {
    const { rename, refetchList, seen } = await open();
    const answer = refetchList();
    await rename().succeed();
    await ticks();
    await answer();
    expect(seen('author')).toEqual(everywhere(ann, anna));
  });

  it.each([0, 1])("survives another run's reply that echoes the old name (reply %i first)", async (first) => {
    const { rename, edit, reply, seen } = await open();
    const [renaming, liking] = [rename(), edit({ likes: 11 })];
    const ends = [
      () => renaming.succeed((tx) => authors.put(tx, anna)),
      () => liking.succeed(reply({ likes: 11 })),
    ];
    await ends[first]!();
    await ends[1 - first]!();
    expect(seen('author')).toEqual(everywhere(ann, anna));
  });

  it("can be made through the book's draft", async () => {
    const { container, edit, seen } = await open();
    const run = edit((draft) => void (draft.author!.name = 'Anna'));
    expect(authors.get(container, 1)).toEqual(anna);
    await run.fail();
    expect(seen('author')).toEqual(everywhere(ann, anna, ann));
  });

  it("made through the book's draft runs again when an earlier one fails", async () => {
    const { container, edit } = await openScene({ author: { ...ann, followers: 10 } });
    const seen = record(container, authors.entity(1));
    const follow = () => edit((draft) => void (draft.author!.followers! += 1));
    const [first, second] = [follow(), follow()];
    await first.fail();
    await second.succeed();
    expect(seen.map((author) => author?.followers)).toEqual([10, 11, 12, 11]);
  });

  it('is not confirmed by an empty reply to a run that put a copy of the book', async () => {
    const { container, rename, create, seen } = await open();
    const renaming = rename();
    await create({ ...books.get(container, 1)!, likes: 11 }).succeed();
    await renaming.fail();
    expect(seen('author')).toEqual(everywhere(ann, anna, ann));
  });
});

describe('an optimistic change of relation', () => {
  it('returns to the old author as it is now, and forgets the new one', async () => {
    const { container, edit, seen } = await open();
    const run = edit({ author: bob });
    await ticks();
    authors.update(container, 1, { name: 'Anna' });
    await run.fail();
    expect(seen('author')).toEqual(everywhere(ann, bob, anna));
    expect(authors.get(container, 2)).toBeUndefined();
  });

  it('keeps a new author on an empty reply', async () => {
    const { container, edit, seen } = await open();
    await edit({ author: bob }).succeed();
    await ticks();
    authors.update(container, 2, { name: 'Rob' });
    expect(seen('author')).toEqual(everywhere(ann, bob, { id: 2, name: 'Rob' }));
  });

  it('falls back to an earlier pending one', async () => {
    const { edit, seen } = await open();
    const cy = { id: 3, name: 'Cy' };
    const [first, second] = [edit({ author: bob }), edit({ author: cy })];
    await ticks();
    await second.fail();
    await first.fail();
    expect(seen('author')).toEqual(everywhere(ann, bob, cy, bob, ann));
  });
});

describe("a parent's array", () => {
  const shelves = group<{ id: number; books: Book[] }>('shelves', { relations: { books } });

  async function openShelf() {
    const scene = await openScene();
    const shelf = provider(() => ({ id: 1, books: [book(1), book(2), book(3)] }), { group: shelves });
    const values = record(scene.container, shelf);
    const append = (id: string) =>
      begin(scene.container, (tx) =>
        shelves.update(tx.optimistic, 1, (draft) => void draft.books.push(book(id))),
      );
    return { ...scene, append, onShelf: () => values.map((value) => idsOf(value.books)!.join(' ')) };
  }

  it('loses a deleted book along with two lists, with no hole', async () => {
    const { container, remove, onShelf, seenIds } = await openShelf();
    const other = asyncProvider(async () => [book(2), book(5)], { group: books });
    await container.read(other.future);
    await remove(2).succeed();
    expect(onShelf()).toEqual(['1 2 3', '1 3']);
    expect(seenIds()).toEqual(['1 2 3', '1 3']);
    expect(container.read(other).value).toEqual([book(5)]);
  });

  it('gets a book back at its place when the deletion is refused', async () => {
    const { remove, append, onShelf } = await openShelf();
    const deleting = remove(2);
    await append('A').succeed();
    await deleting.fail();
    expect(onShelf()).toEqual(['1 2 3', '1 3', '1 3 A', '1 2 3 A']);
  });

  it('loses only the addition that failed', async () => {
    const { append, onShelf } = await openShelf();
    const [a, b] = [append('A'), append('B')];
    await a.fail();
    await b.fail();
    expect(onShelf()).toEqual(['1 2 3', '1 2 3 A', '1 2 3 A B', '1 2 3 B', '1 2 3']);
  });

  it('keeps the later addition when it was confirmed before the earlier failed', async () => {
    const { append, onShelf } = await openShelf();
    const [a, b] = [append('A'), append('B')];
    await b.succeed();
    await ticks();
    await a.fail();
    await ticks();
    expect(onShelf()).toEqual(['1 2 3', '1 2 3 A', '1 2 3 A B', '1 2 3 B']);
  });

  it('gives a book that was added to it the real id in place', async () => {
    const { append, onShelf } = await openShelf();
    const [a, b] = [append('A'), append('B')];
    await b.succeed((tx) => books.put(tx, book(43), { replaces: 'B' }));
    await a.succeed((tx) => books.put(tx, book(42), { replaces: 'A' }));
    expect(onShelf().slice(2)).toEqual(['1 2 3 A B', '1 2 3 A 43', '1 2 3 42 43']);
  });

  it('keeps an addition with its real id when an earlier one fails', async () => {
    const { container, append, onShelf } = await openShelf();
    const [a, b] = [append('A'), append('B')];
    await b.succeed((tx) => books.put(tx, book(43, { title: 'saved' }), { replaces: 'B' }));
    await a.fail();
    expect(onShelf().slice(2)).toEqual(['1 2 3 A B', '1 2 3 A 43', '1 2 3 43']);
    expect(books.get(container, 43)?.title).toBe('saved');
  });
});

describe('a thread of comments', () => {
  interface Comment {
    id: string;
    replies: Comment[];
  }
  const comments = group<Comment>('comments', { relations: { replies: () => comments } });
  const comment = (id: string, ...replies: Comment[]) => ({ id, replies });

  it('shows an optimistic reply to a reply, and then drops it', async () => {
    const container = strictContainer();
    const before = comment('root', comment('a', comment('b')), comment('c'));
    const seen = record(
      container,
      provider(() => before, { group: comments }),
    );
    const run = begin(container, (tx) =>
      comments.update(tx.optimistic, 'a', (draft) => void draft.replies.push(comment('new'))),
    );
    await run.fail();
    expect(seen).toEqual([
      before,
      comment('root', comment('a', comment('b'), comment('new')), comment('c')),
      before,
    ]);
  });
});
