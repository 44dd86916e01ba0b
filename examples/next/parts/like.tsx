'use client';

import { useContainer } from 'headwaters/react';
import { toggleLike, type Book } from '../data/books';

export function Like({ book }: { book: Book }) {
  const container = useContainer();
  return (
    <button aria-pressed={book.isFavorite} onClick={() => toggleLike(container, book).catch(console.error)}>
      ♥ {book.likes}
    </button>
  );
}
