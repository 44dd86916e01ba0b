import { useContainer } from 'headwaters/react';
import type { ReactNode } from 'react';
import { books, type Book, type Id } from '../../data/index.js';
import { BookItem } from './book-item.js';

interface BookListProps {
  items: readonly Book[];
  shape: 'cards' | 'rows';
  highlighted?: Id;
}

export function BookList({ items, shape, highlighted }: BookListProps): ReactNode {
  const container = useContainer();
  return (
    <ul className={shape}>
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
