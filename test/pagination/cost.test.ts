import { group, paginatedProvider } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { begin, strictContainer, ticks } from '../mutations/harness.js';
import { collectGarbage, retainedBytes, survivors } from '../support/memory.js';
import { openLocal, rows, twelveRows, type Row } from './local.js';
import { MODES } from './remote.js';
import { range, watchList } from './watch.js';

const PAGE_SIZE = 100;

describe.each(MODES)('paging by %s', (paging) => {
  const step = paging === 'page' ? 1 : PAGE_SIZE;

  async function fetchPage(_: unknown, cursor: number) {
    const first = (cursor / step) * PAGE_SIZE;
    return {
      items: range(first, first + PAGE_SIZE - 1).map((id): Row => ({ id, title: `Row ${id}`, rank: id })),
      next: cursor + step,
      previous: cursor ? cursor - step : null,
    };
  }

  it.each([undefined, 10])('looks only at the rows of a new page, with maxPages %s', async (maxPages) => {
    const lookedAt = new Set<unknown>();
    const spied = group<Row>('rows', {
      id: (row) => (lookedAt.add(row.id), row.id),
      version: (row) => void lookedAt.add(row.id),
    });
    const list = paginatedProvider(fetchPage, {
      initialCursor: 0,
      paging,
      maxPages,
      group: spied.where((row) => !!lookedAt.add(row.id)),
    });
    const { container, loadNext } = await watchList(strictContainer(), list);
    await loadNext(19);
    const announced: unknown[] = [];
    spied.changes(container).subscribe((updates) => announced.push(...updates.map(({ id }) => id)));
    lookedAt.clear();
    await loadNext();
    expect([...lookedAt]).toEqual(range(2000, 2099));
    expect(announced).toEqual(range(2000, 2099));
  });

  it('keeps memory flat through 100,000 rows with maxPages', async () => {
    const container = strictContainer();
    const list = paginatedProvider(fetchPage, {
      initialCursor: 0,
      paging,
      maxPages: 3,
      group: rows.where(() => true),
    });
    container.listen(list, () => {});
    const samples: WeakRef<object>[] = [];
    async function scroll(pages: number) {
      for (let page = 0; page < pages; page++) {
        await container.read(list.notifier).loadNext();
        samples.push(new WeakRef(container.read(list).value!.items.at(-1)!));
        // Collecting on the way keeps the engine's own weak tables small.
        if (page % 100 === 0) await collectGarbage();
        else if (page % 10 === 0) await ticks();
      }
      await ticks();
    }
    await scroll(99);
    expect(await retainedBytes(() => scroll(900))).toBeLessThan(1_000_000);
    expect(await survivors(samples)).toBe(3);
    expect(container.read(rows.all).map(({ id }) => id)).toEqual(range(99_700, 99_999));
  });
});

describe('the entities of a list', () => {
  it('are freed with it', async () => {
    const container = strictContainer();
    const list = paginatedProvider(async (_, offset) => twelveRows(offset), {
      initialCursor: 0,
      group: rows,
      keepAlive: false,
    });
    await container.read(list.notifier).loadNext();
    await ticks();
    expect(container.read(rows.all)).toEqual([]);
  });

  it.each(['failed', 'abandoned'])('are not kept by a page that has %s', async (how) => {
    const { container, notifier, fetchPage, loadNext, refresh } = await openLocal();
    if (how === 'failed') fetchPage.mockRejectedValueOnce(new Error('No page.'));
    else fetchPage.mockReturnValueOnce(new Promise(() => {}));
    void loadNext();
    if (how === 'abandoned') await refresh();
    await begin(container, (tx) => rows.update(tx.optimistic, 1, { title: 'edited' })).succeed();
    notifier.remove(1);
    await ticks();
    expect(rows.get(container, 1)).toBeUndefined();
  });
});
