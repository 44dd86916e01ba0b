import { describe, expect, it } from 'vitest';
import { begin } from '../mutations/harness.js';
import { LIST, MODES, openRemote } from './remote.js';
import { range } from './watch.js';

type Scene = Awaited<ReturnType<typeof openRemote>>;

/** What the client ends with, and what the server has. */
async function outcome({ toStart, toEnd, ids, pages, serverIds }: Scene) {
  await toEnd();
  await toStart();
  return [
    { ids: ids(), total: pages().total },
    { ids: serverIds(), total: serverIds().length },
  ];
}

const edits: [string, (scene: Scene) => unknown][] = [
  ['a row is added on top', ({ create }) => create()],
  ['three pages of rows are added on top', ({ create }) => range(1, 15).map(create)],
  ['a row is deleted', ({ remove }) => remove(8)],
  ['the last loaded row is deleted', ({ remove }) => remove(10)],
  ['more than a page of rows is deleted', ({ remove }) => remove(...range(2, 8))],
  ['every loaded row is deleted', ({ remove }) => remove(...range(1, 10))],
  ['the first row of the next page is deleted', ({ remove }) => remove(11)],
  ['the whole next page is deleted', ({ remove }) => remove(...range(11, 15))],
  ['one row is added and one deleted', ({ create, remove }) => (create(), remove(7))],
  ['a row is added and deleted again', ({ create, remove }) => remove(create())],
];

describe.each(MODES)('paging by %s skips and repeats no row', (paging) => {
  async function openTwoPages(from = 1, hasTotal = true) {
    const scene = await openRemote(paging, { from, hasTotal });
    await scene.loadNext();
    return scene;
  }

  describe.each(['between pages', 'before the server reads a page', 'while a page is on its way'])(
    '%s',
    (when) => {
      async function during(
        scene: Scene,
        load: 'loadNext' | 'loadPrevious',
        edit: (scene: Scene) => unknown,
      ) {
        if (when === 'between pages') return edit(scene);
        const hold = when.startsWith('before')
          ? scene.server.holdRequest(LIST)
          : scene.server.holdReply(LIST);
        const loading = scene.notifier[load]();
        await hold.arrived;
        edit(scene);
        hold.release();
        await loading;
      }

      it.each(edits)('when %s', async (_, edit) => {
        const scene = await openTwoPages();
        await during(scene, 'loadNext', edit);
        const [client, server] = await outcome(scene);
        expect(client).toEqual(server);
      });

      it.each(edits)('with no total, when %s', async (_, edit) => {
        const scene = await openTwoPages(1, false);
        await during(scene, 'loadNext', edit);
        await scene.toEnd();
        expect(scene.ids()).toEqual(scene.serverIds());
      });

      it.each<[string, (scene: Scene) => unknown]>([
        ['a row is added on top', ({ create }) => create()],
        ['a page of rows and more is added on top', ({ create }) => range(1, 7).map(create)],
        ['a loaded row is deleted', ({ remove }) => remove(12)],
        ['rows of earlier pages are deleted', ({ remove }) => remove(2, 9, 10)],
      ])('from the middle of the list, when %s', async (_, edit) => {
        const scene = await openTwoPages(3);
        await during(scene, 'loadPrevious', edit);
        const [client, server] = await outcome(scene);
        expect(client!.ids.toSorted()).toEqual(server!.ids.toSorted());
        expect(client!.total).toBe(server!.total);
      });
    },
  );

  it('when somebody else deletes rows, as the total shows', async () => {
    const { server, toEnd, ids } = await openTwoPages();
    for (const id of [2, 3]) server.database.deleteBook(id);
    await toEnd();
    expect(ids()).toEqual(range(1, 23));
  });

  it('when somebody else adds a row that no page has shown, and rows are deleted here', async () => {
    const { createOnServer, remove, toEnd, ids } = await openTwoPages();
    createOnServer();
    remove(1, 2);
    await toEnd();
    expect(ids().filter((id) => id !== 24)).toEqual(range(3, 23));
  });

  it('when somebody else adds rows on top', async () => {
    const { createOnServer, toEnd, ids } = await openTwoPages();
    range(1, 7).forEach(createOnServer);
    await toEnd();
    expect(ids()).toEqual(range(1, 23));
  });

  it.each(['succeed', 'fail'] as const)('when a deletion is pending over a page, to %s', async (end) => {
    const scene = await openTwoPages();
    const run = scene.startRemoving(3);
    if (end === 'succeed') scene.server.database.deleteBook(3);
    await scene.loadNext();
    expect(scene.pages().total).toBe(22);
    await run[end]();
    const [client, server] = await outcome(scene);
    expect(client).toEqual(server);
    expect(scene.seenTotals()).toEqual(end === 'fail' ? [23, 22, 23] : [23, 22]);
  });

  it.each([1, 5, 7])('and reaches the end while %i deletions have yet to reach the server', async (count) => {
    const { startRemoving, toEnd, ids } = await openTwoPages();
    range(1, count).forEach(startRemoving);
    await toEnd();
    expect(ids()).toEqual(range(count + 1, 23));
  });

  it('when a pending deletion reaches the server only after another page', async () => {
    const scene = await openTwoPages(1, false);
    const run = scene.startRemoving(3);
    await scene.loadNext();
    scene.server.database.deleteBook(3);
    await run.succeed();
    await scene.toEnd();
    expect(scene.ids()).toEqual(scene.serverIds());
  });

  it('and reaches the start while a row is being created', async () => {
    const { container, books, toStart, ids } = await openTwoPages(3);
    begin(container, (tx) => books.put(tx.optimistic, { ...books.get(tx, 11)!, id: 'temp' }));
    await toStart();
    expect(ids().filter((id) => id !== 'temp')).toEqual(range(1, 20));
  });

  it('when the deletion of a row on the next page is refused after that page came', async () => {
    const scene = await openTwoPages();
    const run = scene.startRemoving(12);
    await scene.loadNext();
    expect(scene.ids()).toEqual([...range(1, 11), 13, 14, 15]);
    await run.fail();
    expect(scene.ids()).toEqual(range(1, 15));
    expect(scene.pages().total).toBe(23);
  });

  it.each(['before', 'after'])('when the server saves a pending row %s it reads a page', async (when) => {
    const scene = await openTwoPages();
    const { container, books, createOnServer } = scene;
    const run = begin(container, (tx) => books.put(tx.optimistic, { ...books.get(tx, 1)!, id: 'temp' }));
    const early = when === 'before' ? createOnServer() : undefined;
    await scene.loadNext();
    await run.succeed((tx) => books.put(tx, early ?? createOnServer(), { replaces: 'temp' }));
    const [client, server] = await outcome(scene);
    expect(client).toEqual(server);
    expect(scene.seenTotals()).toEqual([23, 24]);
  });

  it.each(['succeed', 'fail'] as const)('when a deletion is pending over a refresh, to %s', async (end) => {
    const scene = await openTwoPages();
    const run = scene.startRemoving(3);
    await scene.refresh();
    expect(scene.ids().slice(0, 9)).toEqual([1, 2, ...range(4, 10)]);
    if (end === 'succeed') scene.server.database.deleteBook(3);
    await run[end]();
    const [client, server] = await outcome(scene);
    expect(client).toEqual(server);
    expect(scene.seenTotals()).toEqual(end === 'fail' ? [23, 22, 23] : [23, 22]);
  });

  it('when the server applied a deletion before a refresh, and says so only later', async () => {
    const scene = await openTwoPages();
    const run = scene.startRemoving(3);
    scene.server.database.deleteBook(3);
    await scene.refresh();
    await run.succeed();
    const [client, server] = await outcome(scene);
    expect(client).toEqual(server);
    expect(scene.seenTotals()).toEqual([23, 22]);
  });

  it('and gives new rows on each call, after pages of repeats', async () => {
    const { create, loadNext, ids } = await openTwoPages();
    const created = range(1, 10).map(create);
    await loadNext();
    expect(ids()).toEqual([...created.reverse(), ...range(1, 15)]);
  });

  it('and keeps an edit that a late page does not have', async () => {
    const { server, container, books, loadNext, pages } = await openTwoPages();
    const hold = server.holdReply(LIST);
    const loading = loadNext();
    await hold.arrived;
    books.update(container, 1, { title: 'Loaded' });
    books.put(container, server.database.editBook(12, { title: 'Coming' }));
    hold.release();
    await loading;
    const titleOf = (id: number) => pages().items.find((book) => book.id === id)?.title;
    expect([titleOf(1), titleOf(12), pages().items.length]).toEqual(['Loaded', 'Coming', 15]);
  });
});

describe('stepping back', () => {
  it('goes by as many rows as left, once', async () => {
    const { server, remove, loadNext } = await openRemote('offset');
    remove(1, 2);
    await loadNext(2);
    expect(server.requests().map((line) => line.split('offset=')[1])).toEqual(['0', '3', '8']);
  });

  it('does not happen for a deletion that was refused, and never goes forward', async () => {
    const { server, startRemoving, create, loadNext } = await openRemote('offset');
    await startRemoving(1).fail();
    create();
    await loadNext();
    expect(server.requests().map((line) => line.split('offset=')[1])).toEqual(['0', '5']);
  });
});
