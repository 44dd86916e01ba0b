import { describe, expect, it } from 'vitest';
import { steps } from '../mutations/harness.js';
import { LIST, MODES, openRemote } from './remote.js';
import { range } from './watch.js';

describe.each(MODES)('paging by %s', (paging) => {
  it('starts with one page', async () => {
    const { pages, ids } = await openRemote(paging);
    expect(ids()).toEqual(range(1, 5));
    expect(pages()).toEqual({
      items: expect.any(Array),
      total: 23,
      hasNext: true,
      hasPrevious: false,
      isLoadingNext: false,
      isLoadingPrevious: false,
      pageError: undefined,
    });
  });

  it('adds a page for each request, and does nothing at either end', async () => {
    const { server, notifier, toEnd, seenIds, seenTotals, states } = await openRemote(paging);
    await toEnd();
    const notifications = states.length;
    await notifier.loadNext();
    await notifier.loadPrevious();
    expect(seenIds()).toEqual([5, 10, 15, 20, 23].map((last) => range(1, last)));
    expect(seenTotals()).toEqual([23]);
    expect(server.requests()).toHaveLength(5);
    expect(states).toHaveLength(notifications);
  });

  it('grows both ways from the middle', async () => {
    const { toStart, toEnd, seenIds } = await openRemote(paging, { from: 3 });
    await toStart();
    await toEnd();
    expect(seenIds()).toEqual([range(11, 15), range(6, 15), range(1, 15), range(1, 20), range(1, 23)]);
  });

  it('shows which way it is loading, and stays data meanwhile', async () => {
    const { notifier, states } = await openRemote(paging, { from: 3 });
    await notifier.loadNext();
    await notifier.loadPrevious();
    expect(
      states.map(({ value }) => [value!.isLoadingPrevious, value!.items.length, value!.isLoadingNext]),
    ).toEqual([
      [false, 5, false],
      [false, 5, true],
      [false, 10, false],
      [true, 10, false],
      [false, 15, false],
    ]);
    expect(steps(states.map(({ status, isLoading }) => [status, isLoading]))).toEqual([['data', false]]);
  });

  it('shares one request each way among concurrent callers', async () => {
    const { server, notifier, ids } = await openRemote(paging, { from: 3 });
    await Promise.all([1, 2, 3].flatMap(() => [notifier.loadNext(), notifier.loadPrevious()]));
    expect(ids()).toEqual(range(6, 20));
    expect(server.requests()).toHaveLength(3);
  });

  it.each([
    ['loadNext', range(11, 20)],
    ['loadPrevious', range(6, 15)],
  ] as const)('keeps the rows when %s fails, and tries that page again', async (load, expected) => {
    const { server, notifier, ids, pages, states } = await openRemote(paging, { from: 3, retry: 3 });
    const { items } = pages();
    server.failNext(LIST, 503);
    await notifier[load]();
    expect(states.at(-1)).toMatchObject({ status: 'data', error: undefined });
    expect(pages()).toMatchObject({
      pageError: { status: 503 },
      isLoadingNext: false,
      isLoadingPrevious: false,
    });
    expect(pages().items).toBe(items);
    await notifier[load]();
    expect(ids()).toEqual(expected);
    expect(pages().pageError).toBeUndefined();
    expect(server.requests()[2]).toBe(server.requests()[1]);
  });

  describe('a refresh', () => {
    it('reloads as many pages as were loaded, and swaps them in at once', async () => {
      const { server, loadNext, refresh, seenIds, pages, createOnServer, toEnd, ids, serverIds } =
        await openRemote(paging);
      await loadNext(2);
      const { id } = createOnServer();
      server.database.deleteBook(7);
      server.database.deleteBook(12);
      await refresh();
      expect(seenIds().slice(2)).toEqual([range(1, 15), [id, ...range(1, 6), 8, 9, 10, 11, 13, 14, 15, 16]]);
      expect(pages().total).toBe(22);
      expect(server.requests()).toHaveLength(6);
      await toEnd();
      expect(ids()).toEqual(serverIds());
    });

    it('gives the same array if nothing changed', async () => {
      const { loadNext, refresh, pages } = await openRemote(paging);
      await loadNext(2);
      const { items } = pages();
      expect((await refresh()).items).toBe(items);
    });

    it('keeps the pages that were loaded before the first', async () => {
      const { notifier, refresh, ids, toStart } = await openRemote(paging, { from: 3 });
      await notifier.loadPrevious();
      await refresh();
      expect(ids()).toEqual(range(6, 15));
      await toStart();
      expect(ids()).toEqual(range(1, 15));
    });

    it('stops at the end of a list that has shrunk', async () => {
      const { server, toEnd, refresh, ids, pages } = await openRemote(paging);
      await toEnd();
      for (const id of range(8, 23)) server.database.deleteBook(id);
      await refresh();
      expect(ids()).toEqual(range(1, 7));
      expect(pages()).toMatchObject({ total: 7, hasNext: false });
    });

    it('changes nothing if its second page fails, and can be tried again', async () => {
      const { server, loadNext, refresh, pages, states, ids } = await openRemote(paging);
      await loadNext(2);
      const { items } = pages();
      server.database.editBook(1, { title: 'Changed' });
      server.holdRequest(LIST).release();
      server.failNext(LIST);
      await expect(refresh()).rejects.toMatchObject({ status: 500 });
      expect(states.at(-1)!.status).toBe('error');
      expect(pages().items).toBe(items);
      expect((await refresh()).items[0]!.title).toBe('Changed');
      expect(ids()).toEqual(range(1, 15));
    });

    it('does not undo writes that are made while its pages come', async () => {
      const { server, container, books, loadNext, refresh, remove, create, toEnd, ids, serverIds } =
        await openRemote(paging);
      await loadNext(2);
      server.holdReply(LIST).release();
      const second = server.holdReply(LIST);
      const refreshing = refresh();
      await second.arrived;
      remove(2, 7);
      create();
      books.update(container, 1, { title: 'Mine' });
      second.release();
      await refreshing;
      await toEnd();
      expect(ids()).toEqual(serverIds());
      expect(books.get(container, 1)?.title).toBe('Mine');
    });
  });
});
