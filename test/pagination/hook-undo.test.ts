import { PaginatedNotifier, notifierProvider, type GroupUpdate } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, strictContainer } from '../mutations/harness.js';
import { rows, twelveRows, type Row } from './local.js';
import { range, watchList } from './watch.js';

/** A list whose hook acts on titles and ignores rollbacks, so that any undoing is the list's own. */
async function open() {
  const heard: string[] = [];
  class Inbox extends PaginatedNotifier<Row, number> {
    initialCursor = 0;
    async fetchPage(_: unknown, offset: number) {
      return twelveRows(offset);
    }
    handleGroupUpdate(updates: readonly GroupUpdate<Row>[]) {
      heard.push(updates.map(({ source, id }) => `${source} ${id}`).join());
      for (const { id, value, source } of updates) {
        if (source === 'rollback') continue;
        if (value?.title === 'archived' || value?.title === 'pinned') this.remove(id);
        if (value?.title === 'pinned') this.insert(value);
        if (value?.title === 'supersedes 2') this.remove(2);
      }
    }
  }
  const container = strictContainer();
  const scene = await watchList<Row, number>(
    container,
    notifierProvider(() => new Inbox(), { group: rows }),
  );
  const mark = (title: string, ...ids: number[]) =>
    begin(container, (tx) => ids.forEach((id) => rows.put(tx.optimistic, { id, title })));
  return { ...scene, heard, mark, seen: () => scene.seenIds().map((ids) => ids.join('')) };
}

describe("a hook's insert and remove", () => {
  it('are undone with the change that caused them, total included', async () => {
    const { mark, seen, seenTotals, heard } = await open();
    await mark('archived', 1, 3).fail();
    await mark('pinned', 0).fail();
    expect(seen()).toEqual(['123', '2', '123', '0123', '123']);
    expect(seenTotals()).toEqual([12, 10, 12, 13, 12]);
    expect(heard).toEqual([
      'optimistic 1,optimistic 3',
      'rollback 1,rollback 3',
      'optimistic 0',
      'rollback 0',
    ]);
  });

  it('are undone together when they moved a row', async () => {
    const { mark, seen, seenTotals } = await open();
    await mark('pinned', 3).fail();
    expect(seen()).toEqual(['123', '312', '123']);
    expect(seenTotals()).toEqual([12]);
  });

  it('stay when the run succeeds', async () => {
    const { mark, seen } = await open();
    await mark('pinned', 3).succeed();
    await mark('archived', 3).fail();
    expect(seen()).toEqual(['123', '312', '12', '312']);
  });

  it('are undone when the change was of another entity', async () => {
    const { mark, seen } = await open();
    await mark('supersedes 2', 1).fail();
    expect(seen()).toEqual(['123', '13', '123']);
  });

  it('are undone only for the run that failed, when two began in one batch', async () => {
    const { container, mark, seen } = await open();
    const [first, second] = container.batch(() => [mark('archived', 1), mark('archived', 2)]);
    await second!.fail();
    await first!.succeed();
    expect(seen()).toEqual(['123', '3', '23']);
  });

  it('are undone step by step for two runs on one row', async () => {
    const { mark, seen } = await open();
    const [pinning, archiving] = [mark('pinned', 3), mark('archived', 3)];
    await archiving.fail();
    await pinning.fail();
    expect(seen()).toEqual(['123', '312', '12', '312', '123']);
  });

  it('are both undone when the earlier of two runs on one row fails first', async () => {
    const { mark, seen } = await open();
    const [pinning, archiving] = [mark('pinned', 3), mark('archived', 3)];
    await pinning.fail();
    await archiving.fail();
    expect(seen()).toEqual(['123', '312', '12', '123']);
  });

  it('stay if a confirmed write in the same batch caused them', async () => {
    const { container, mark, seen } = await open();
    const run = container.batch(() => {
      rows.update(container, 1, { title: 'archived' });
      return mark('archived', 2);
    });
    await run.fail();
    expect(seen()).toEqual(['123', '3', '23']);
  });

  it.each(['loadNext', 'refresh'] as const)('are undone after a %s', async (load) => {
    const scene = await open();
    const run = scene.mark('archived', 2);
    await scene[load]();
    expect(scene.ids()).not.toContain(2);
    await run.fail();
    expect(scene.ids()).toEqual(range(1, load === 'refresh' ? 3 : 6));
  });

  it('are undone when another field of the row changed meanwhile', async () => {
    const { container, mark, seen } = await open();
    const run = mark('archived', 2);
    rows.update(container, 2, { rank: 1 });
    await run.fail();
    expect(seen()).toEqual(['123', '13', '123']);
  });
});
