import { paginatedProvider } from 'headwaters';
import { describe, expect, it } from 'vitest';
import { refusal, strictContainer } from '../mutations/harness.js';
import { openLocal, rows, rowsWith, twelveRows } from './local.js';
import { MODES } from './remote.js';
import { range } from './watch.js';

const named = (code: string) => ({ code, message: expect.stringContaining('feed') });

describe.each<[string, unknown, string]>([
  ['nothing', undefined, 'bad-page'],
  ['null', null, 'bad-page'],
  ['a bare array', rowsWith(4), 'bad-page'],
  ['an envelope without items', { data: rowsWith(4), next: 6 }, 'bad-page'],
  ['items that are no array', { items: { id: 4 }, next: 6 }, 'bad-page'],
  ['a row without an id', { items: [{ id: 1, title: 'half' }, { id: 4 }, {}], next: 6 }, 'missing-id'],
])('an answer of %s', (_, answer, code) => {
  it('fails the first load, with no retry', async () => {
    const list = paginatedProvider(async () => answer as never, {
      name: 'feed',
      initialCursor: 0,
      group: rows,
    });
    await expect(strictContainer({ defaults: {} }).read(list.future)).rejects.toMatchObject(named(code));
  });

  it('is a page error that changes nothing, and the page can be tried again', async () => {
    const { container, fetchPage, loadNext, pages, ids, cursors } = await openLocal();
    const before = pages();
    fetchPage.mockResolvedValueOnce(answer as never);
    await loadNext();
    expect(pages().pageError).toMatchObject(named(code));
    expect({ ...pages(), pageError: undefined }).toEqual(before);
    expect(rows.get(container, 4)).toBeUndefined();
    await loadNext();
    expect(ids()).toEqual(range(1, 6));
    expect(cursors()).toEqual([0, 3, 3]);
  });

  it('fails a refresh, which keeps the rows and their cursor', async () => {
    const { fetchPage, refresh, loadNext, pages } = await openLocal();
    fetchPage.mockResolvedValueOnce(answer as never);
    await expect(refresh()).rejects.toMatchObject(named(code));
    await loadNext();
    expect(pages().items).toEqual(rowsWith(...range(1, 6)));
  });
});

describe.each(MODES)('a cursor that leads nowhere, paging by %s', (paging) => {
  it.each<[string, Parameters<typeof openLocal>[0]]>([
    ['the same page again', () => ({ items: rowsWith(1, 2, 3), next: 1 })],
    ['new cursors to the same rows', (cursor) => ({ items: rowsWith(1, 2, 3), next: cursor + 1 })],
    ['an empty page that leads to itself', (cursor) => ({ items: cursor ? [] : rowsWith(1, 2, 3), next: 1 })],
    ['a circle of pages', (cursor) => ({ items: rowsWith(1, 2, 3), next: (cursor + 1) % 3 })],
  ])('gives an error and keeps the rows: %s', async (_, answer) => {
    const { loadNext, pages, ids, cursors } = await openLocal(answer, { paging });
    for (let attempt = 1; attempt <= 2; attempt++) {
      await loadNext();
      expect(pages()).toMatchObject({ pageError: named('stuck-cursor'), isLoadingNext: false });
      expect(cursors().length).toBeLessThan(10 * attempt);
    }
    expect(ids()).toEqual([1, 2, 3]);
  });

  it('gives an error going back too', async () => {
    const answer = () => ({ items: rowsWith(1, 2, 3), previous: 4 });
    const { notifier, pages } = await openLocal(answer, { paging, initialCursor: 5 });
    await notifier.loadPrevious();
    expect(pages()).toMatchObject({ pageError: named('stuck-cursor'), items: rowsWith(1, 2, 3) });
  });

  it('does not make a refresh loop', async () => {
    const { fetchPage, loadNext, refresh, ids } = await openLocal(twelveRows, { paging });
    await loadNext(2);
    fetchPage.mockClear().mockResolvedValue({ items: rowsWith(1, 2, 3), next: 0 });
    await refresh().catch(() => {});
    expect(fetchPage.mock.calls.length).toBeLessThanOrEqual(3);
    expect(ids().slice(0, 3)).toEqual([1, 2, 3]);
  });

  it('is not assumed of an empty page that leads on', async () => {
    const answer = (cursor: number) => ({
      items: cursor < 3 ? [] : rowsWith(1),
      next: cursor < 3 ? cursor + 1 : null,
    });
    const { toEnd, ids } = await openLocal(answer, { paging });
    await toEnd();
    expect(ids()).toEqual([1]);
  });
});

describe('cursors', () => {
  it.each([0, '', false])('may be %j', async (cursor) => {
    const answer = (given: unknown) =>
      given === cursor ? { items: rowsWith(2) } : { items: rowsWith(1), next: cursor };
    const { toEnd, ids } = await openLocal(answer as never, { initialCursor: 9 });
    await toEnd();
    expect(ids()).toEqual([1, 2]);
  });

  it('that are objects are compared by content', async () => {
    const { loadNext, pages } = await openLocal(() => ({ items: [], next: { after: 1 } as never }));
    await loadNext();
    expect(pages().pageError).toMatchObject(named('stuck-cursor'));
  });

  it('must be numbers for offset paging', async () => {
    const opening = openLocal(() => ({ items: rowsWith(1), next: '3' as never }), { paging: 'offset' });
    await expect(opening).rejects.toMatchObject(named('bad-page'));
  });

  it('step back to page 0 where pages count from 0', async () => {
    let all = rowsWith(...range(1, 7));
    const answer = (page: number) => ({
      items: all.slice(page * 3, page * 3 + 3),
      next: page < 1 ? page + 1 : null,
    });
    const { container, toEnd, ids } = await openLocal(answer, { paging: 'page' });
    all = all.slice(1);
    rows.remove(container, 1);
    await toEnd();
    expect(ids()).toEqual(range(2, 7));
  });
});

describe('other faults of a source', () => {
  it('a fetchPage that throws at once is a page error', async () => {
    const { fetchPage, loadNext, pages } = await openLocal();
    fetchPage.mockImplementationOnce(() => {
      throw refusal;
    });
    await loadNext();
    expect(pages()).toMatchObject({ pageError: refusal, isLoadingNext: false });
  });

  it('a row that is sent twice shows once, at its first place, with the later fields', async () => {
    const sent = [
      { items: rowsWith(1, 2, '1'), next: 1 },
      { items: [{ id: 3 }, { id: 1, title: 'later' }, { id: 3 }], total: 3 },
    ];
    const { toEnd, pages } = await openLocal((cursor) => sent[cursor]!);
    await toEnd();
    expect(pages().items).toEqual([{ id: 1, title: 'later' }, { id: 2 }, { id: 3 }]);
  });

  it('a total that only the first page has is kept, and followed', async () => {
    const answer = (offset: number) => ({ ...twelveRows(offset), total: offset ? undefined : 12 });
    const { container, toEnd, refresh, seenTotals } = await openLocal(answer);
    await toEnd();
    await refresh();
    rows.remove(container, 1);
    expect(seenTotals()).toEqual([12, 11]);
  });

  it('a total that no page has stays unknown', async () => {
    const { notifier, toEnd, seenTotals } = await openLocal((offset) => ({
      ...twelveRows(offset),
      total: undefined,
    }));
    notifier.insert({ id: 0 });
    await toEnd();
    expect(seenTotals()).toEqual([undefined]);
  });

  it.each([{ maxPages: 0 }, { maxPages: NaN }, { paging: 'pages' }])(
    'the options %o are refused',
    (options) => {
      expect(() =>
        paginatedProvider(async () => twelveRows(0), { initialCursor: 0, ...(options as object) }),
      ).toThrow(expect.objectContaining({ code: 'invalid-argument' }));
    },
  );
});
