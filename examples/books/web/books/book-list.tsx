import { useContainer } from 'headwaters/react';
import type { ReactNode } from 'react';
import { books, type Book, type Id } from '../../data/index.js';
import { BookItem } from './book-item.js';

interface BookListProps {
  items: readonly Book[];
  shape: 'cards' | 'rows';
  highlighted?: Id;
  /** These rows stand in for others that are loading. */
  isPrevious?: boolean;
}

export function BookList({ items, shape, highlighted, isPrevious }: BookListProps): ReactNode {
  const container = useContainer();
  return (
    <ul className={shape} aria-busy={isPrevious}>
      {items.map((book) => (
        <li
          key={books.keyOf(container, book)}
          className={book.id === highlighted ? 'highlighted' : undefined}
        >
          <BookItem book={book} />
        </li>
      ))}
    </ul>
  );
}
