// Lists whose pages come from a function, for orderings and for answers that no sane server gives.
import { group, paginatedProvider, type Id, type Page, type PaginatedOptions, type Ref } from 'headwaters';
import { vi } from 'vitest';
import { strictContainer } from '../mutations/harness.js';
import { range, watchList } from './watch.js';

export interface Row {
  id: Id;
  title?: string;
  rank?: number;
  isFavorite?: boolean;
}

export const rows = group<Row>('rows');

export const rowsWith = (...ids: Id[]): Row[] => ids.map((id) => ({ id }));

/** Three rows from an offset. */
export function slice<T>(all: readonly T[], offset: number): Page<T, number> {
  return {
    items: all.slice(offset, offset + 3),
    next: offset + 3 < all.length ? offset + 3 : null,
    previous: offset > 0 ? Math.max(offset - 3, 0) : null,
    total: all.length,
  };
}

export const twelveRows = (offset: number) => slice(rowsWith(...range(1, 12)), offset);

export async function openLocal(
  answer: (cursor: number, ref: Ref) => Page<Row, number> | Promise<Page<Row, number>> = twelveRows,
  options: PaginatedOptions<Row> & { initialCursor?: number } = {},
) {
  const fetchPage = vi.fn(async (ref: Ref, cursor: number) => answer(cursor, ref));
  const list = paginatedProvider(fetchPage, { name: 'feed', initialCursor: 0, group: rows, ...options });
  return {
    ...(await watchList(strictContainer(), list)),
    fetchPage,
    cursors: () => fetchPage.mock.calls.map(([, cursor]) => cursor),
    /** The next page is read when it is requested, and comes when the returned function is called. */
    delayNextPage() {
      let release!: () => void;
      const released = new Promise<void>((resolve) => (release = resolve));
      fetchPage.mockImplementationOnce(
        async (ref, cursor) => (await Promise.all([answer(cursor, ref), released]))[0],
      );
      return release;
    },
  };
}
