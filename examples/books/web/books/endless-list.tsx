import { useWindowVirtualizer } from '@tanstack/react-virtual';
import type { AsyncProvider, Pages, WithNotifier } from 'headwaters';
import { useContainer } from 'headwaters/react';
import { useCallback, useEffect, type ReactNode } from 'react';
import { books, type Book } from '../../data/index.js';
import { Loaded, Problem } from '../parts/loaded.js';
import { Placeholder } from '../parts/placeholder.js';
import { count, explain } from '../text.js';
import { BookItem } from './book-item.js';

const ROW_HEIGHT = 88;
/** Enough to cover the header above the list, which the virtualizer does not know about. */
const ROWS_OUT_OF_VIEW = 8;

type PaginatedBooks = AsyncProvider<Pages<Book>> & WithNotifier<{ loadNext(): Promise<void> }>;

/** Infinite scroll, with only the rows near the window in the page. */
export function EndlessList({ provider, empty }: { provider: PaginatedBooks; empty: ReactNode }): ReactNode {
  const container = useContainer();
  const loadNext = (): void => void container.read(provider.notifier).loadNext();
  return (
    <Loaded provider={provider} placeholder={<Placeholder shape="rows" count={8} />}>
      {(pages) =>
        pages.items.length > 0 || pages.hasNext ? <Rows pages={pages} loadNext={loadNext} /> : empty
      }
    </Loaded>
  );
}

interface RowsProps {
  pages: Pages<Book>;
  loadNext: () => void;
}

function Rows({ pages, loadNext }: RowsProps): ReactNode {
  const container = useContainer();
  const { items, total, hasNext, isLoadingNext, pageError } = pages;
  const virtualizer = useWindowVirtualizer({
    count: items.length,
    estimateSize: () => ROW_HEIGHT,
    overscan: ROWS_OUT_OF_VIEW,
    // `keyOf` outlasts a temporary id, so a new row keeps its element, and the focus, once it is saved.
    getItemKey: useCallback((index: number) => books.keyOf(container, items[index]!), [container, items]),
  });
  const rows = virtualizer.getVirtualItems();

  const isNearEnd = (rows.at(-1)?.index ?? -1) === items.length - 1;
  const wantsMore = isNearEnd && hasNext && !isLoadingNext && !pageError;
  useEffect(() => {
    if (wantsMore) loadNext();
  });

  return (
    <>
      <ul className="rows endless" style={{ height: virtualizer.getTotalSize() }}>
        {rows.map(({ key, index, start, size }) => (
          <li key={key} style={{ top: start, height: size }} aria-posinset={index + 1} aria-setsize={total}>
            <BookItem book={items[index]!} isEditable />
          </li>
        ))}
      </ul>
      <ListEnd pages={pages} loadNext={loadNext} />
    </>
  );
}

function ListEnd({ pages, loadNext }: RowsProps): ReactNode {
  if (pages.pageError) {
    return (
      <Problem isRetrying={pages.isLoadingNext} onRetry={loadNext}>
        The next books did not load. {explain(pages.pageError)}
      </Problem>
    );
  }
  if (pages.hasNext) return <Placeholder shape="rows" count={2} />;
  return <p className="list-end">That is all: {count(pages.items.length, 'book')}.</p>;
}
