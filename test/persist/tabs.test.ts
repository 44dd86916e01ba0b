import { group, provider, stateProvider } from 'headwaters';
import { hydrate, dehydrate, persist, syncTabs } from 'headwaters/persist';
import { describe, expect, it, vi } from 'vitest';
import {
  MINUTE,
  app,
  authors,
  book,
  books,
  idsOf,
  pass,
  remote,
  savedBy,
  startRun,
  useFakeTime,
  visit,
  memoryStorage,
  type Book,
} from './support.js';
import { browser } from './tabs.js';

useFakeTime();

const ann = { id: 1, name: 'Ann' };
const shelf = [book(1, { author: ann, summary: 'Long' }), book(2, { author: ann })];
const list = remote('list', { group: books.where(() => true) });

async function twoTabs() {
  const tabs = browser();
  const [a, b] = [tabs.tab(), tabs.tab()];
  for (const each of [a, b]) await list.load(each, shelf);
  const shownIn = ({ open }: typeof a) => open(list.provider).value!;
  return { ...tabs, a, b, shownIn };
}

describe('another tab', () => {
  it('gets puts, updates, cleared fields and removals, in one batch and with no echo', async () => {
    const { a, b, sent, deliver, shownIn } = await twoTabs();
    const heard = vi.fn();
    books.changes(b.container).subscribe((updates) => heard(new Set(updates.map(({ source }) => source))));
    a.container.batch(() => {
      books.put(a.container, book(3, { author: { id: 2, name: 'Bo' } }));
      books.update(a.container, 1, { summary: undefined });
      authors.update(a.container, 1, { name: 'Anne' });
      books.remove(a.container, 2);
    });
    deliver();
    await pass(1000);
    expect(shownIn(b)).toEqual([
      book(3, { author: { id: 2, name: 'Bo' } }),
      book(1, { author: { id: 1, name: 'Anne' } }),
    ]);
    expect(heard.mock.calls).toEqual([[new Set(['tab'])]]);
    expect(sent).toHaveLength(1);
  });

  it('gets an assignment, with dates and bigints', async () => {
    const { a, b, deliver } = await twoTabs();
    const edited = { ...book(1), at: new Date(5), sales: 10n };
    a.container.set(
      stateProvider((): Book[] => [], { group: books }),
      [edited],
    );
    deliver();
    expect(books.get(b.container, 1)).toMatchObject(edited);
  });

  it('gets a related entity that it lacks, of a group that is not synced', () => {
    const { tab, deliver } = browser([books]);
    const [a, b] = [tab(), tab()];
    books.put(a.container, shelf[0]!);
    deliver();
    expect(books.get(b.container, 1)).toEqual(shelf[0]);
  });

  it('lists a related entity that is put with the one that has it', () => {
    const { tab, deliver } = browser();
    const [a, b] = [tab(), tab()];
    const everyone = stateProvider((): (typeof ann)[] => [], { group: authors.where(() => true) });
    b.open(everyone);
    books.put(a.container, shelf[0]!);
    deliver();
    expect(b.open(everyone)).toEqual([ann]);
  });

  it('gets cyclic relations as deep as they were put', () => {
    const comments = group<any>('comments', { relations: { replies: () => comments } });
    const { tab, deliver } = browser([comments]);
    const [a, b] = [tab(), tab()];
    const thread = { id: 1, replies: [{ id: 2, replies: [{ id: 3, replies: [{ id: 4, replies: [] }] }] }] };
    comments.put(a.container, thread);
    deliver();
    expect(comments.get(b.container, 1)).toEqual(thread);
  });

  it('keeps a write against its own older load, and under its own pending change', async () => {
    const { a, b, deliver, shownIn } = await twoTabs();
    b.container.refresh(list.provider);
    const run = startRun(b.container, (tx) => books.update(tx.optimistic, 1, { title: 'Pending' }));
    books.update(a.container, 1, { title: 'New' });
    deliver();
    await list.answer(shelf);
    expect(shownIn(b)[0]!.title).toBe('Pending');
    await run.fail();
    expect(shownIn(b)[0]!.title).toBe('New');
  });

  it('saves what it gets', async () => {
    const { a, b, deliver } = await twoTabs();
    const storage = memoryStorage();
    await persist(b.container, { storage }).flush();
    books.update(a.container, 1, { title: 'New' });
    deliver();
    await pass(1000);
    expect(books.get(visit(storage).container, 1)!.title).toBe('New');
  });

  it('does not answer with what its listeners write', async () => {
    const { a, b, sent, deliver } = await twoTabs();
    b.container.listen(books.entity(1), () => books.update(b.container, 2, (each) => void (each.likes = 1)));
    books.update(a.container, 1, { likes: 1 });
    deliver();
    expect([books.get(b.container, 2)!.likes, sent.length]).toEqual([1, 1]);
  });
});

describe('nothing is sent', () => {
  it('by a tab that opens', async () => {
    const { tab, sent, a } = await twoTabs();
    const { container, open } = tab();
    persist(container, { storage: await savedBy((first) => list.load(first, shelf)) });
    hydrate(container, dehydrate(a.container));
    const likes = stateProvider(() => 0);
    open(provider((ref) => book(1, { likes: ref.watch(likes) }), { group: books }));
    open(list.provider);
    container.set(likes, 1);
    container.reset();
    await pass(1000);
    expect(sent).toEqual([]);
  });

  it('of a run until it is confirmed, nor of one that fails', async () => {
    const { a, b, sent, deliver, shownIn } = await twoTabs();
    const failing = startRun(a.container, (tx) => {
      books.update(tx.optimistic, 1, { title: 'Pending' });
      authors.update(tx.optimistic, 1, { name: 'Pending' });
      books.remove(tx.optimistic, 2);
    });
    const liking = startRun(a.container, (tx) => books.update(tx.optimistic, 1, { likes: 1 }));
    expect(sent).toEqual([]);
    await liking.succeed();
    books.put(a.container, book(3, { author: ann }));
    await failing.fail();
    deliver();
    expect(sent.join()).not.toContain('Pending');
    expect(shownIn(b)).toEqual([book(3, { author: ann }), { ...shelf[0], likes: 1 }, shelf[1]]);
  });

  it('to another channel, to a tab that syncs other groups, or to one that has stopped', () => {
    const { tab, deliver } = browser();
    const [a, ...others] = [tab(), tab({ channel: 'other' }), tab({}, [authors]), tab()];
    others[2].stop();
    books.put(a.container, book(1));
    deliver();
    expect(others.map(({ container }) => books.get(container, 1))).toEqual([undefined, undefined, undefined]);
  });

  it('after stop or dispose, which close the channel', async () => {
    const { a, b, sent, channels } = await twoTabs();
    a.stop();
    b.container.dispose();
    books.put(a.container, book(3));
    expect([sent, channels.size]).toEqual([[], 0]);
  });
});

describe('temporary ids', () => {
  it("stay in their tab while they are optimistic, and leave another's row of that id alone", async () => {
    const { a, b, deliver, shownIn } = await twoTabs();
    const [run] = [a, b].map(({ container }) =>
      startRun(container, (tx) => books.put(tx.optimistic, book('draft'))),
    );
    await run!.succeed((tx) => books.put(tx, book(42), { replaces: 'draft' }));
    deliver();
    expect(idsOf(shownIn(b))).toEqual([42, 'draft', 1, 2]);
  });

  it('that were confirmed are replaced in place, however much later', async () => {
    const { a, b, deliver, shownIn } = await twoTabs();
    for (const id of ['draft', 3]) books.put(a.container, book(id));
    deliver();
    const key = books.keyOf(b.container, shownIn(b)[1]!);
    await pass(10 * MINUTE);
    books.put(a.container, book(42), { replaces: 'draft' });
    deliver();
    expect(idsOf(shownIn(b))).toEqual([3, 42, 1, 2]);
    expect(books.keyOf(b.container, shownIn(b)[1]!)).toBe(key);
  });
});

describe('trouble', () => {
  it('with one entity is reported, and the rest is sent', async () => {
    const { a, b, deliver, shownIn } = await twoTabs();
    books.put(a.container, [{ ...book(3), run() {} } as Book, book(4)]);
    deliver();
    expect(a.errors).toMatchObject([
      { code: 'not-serialisable', message: expect.stringContaining('books 3') },
    ]);
    expect(idsOf(shownIn(b))).toEqual([4, 1, 2]);
  });

  it("with another program's message is reported, and syncing goes on", async () => {
    const { a, b, deliver, shownIn } = await twoTabs();
    b.channel.inbox.push({ hello: 1 }, 'text', dehydrate(a.container));
    books.remove(a.container, 1);
    deliver();
    expect([b.codes(), idsOf(shownIn(b))]).toEqual([Array(3).fill('bad-snapshot'), [2]]);
  });

  it('with the groups is thrown', () => {
    const { container } = app();
    expect(() => syncTabs(container, books as never)).toThrow(/array of groups/);
    expect(() => syncTabs(container, [books, group('books')])).toThrow(/Two groups/);
  });

  it('is none where there is no BroadcastChannel', () => {
    vi.stubGlobal('BroadcastChannel', undefined);
    const { container, errors } = app();
    syncTabs(container, [books]);
    expect([books.put(container, book(1)), errors]).toEqual([book(1), []]);
  });
});

it('works over a real BroadcastChannel', async () => {
  vi.useRealTimers();
  const [a, b] = [app(), app()];
  for (const { container } of [a, b]) syncTabs(container, [books]);
  books.put(a.container, book(1));
  await vi.waitFor(() => expect(books.get(b.container, 1)).toEqual(book(1)), 10_000);
});
