'use client';

import { useSuspenseWatch } from 'headwaters/react';
import Link from 'next/link';
import { shelf } from '../data/books';
import { Like } from './like';

export function Shelf() {
  return (
    <ul>
      {useSuspenseWatch(shelf).items.map((book) => (
        <li key={book.id}>
          <Link href={`/books/${book.id}`}>{book.title}</Link>
          <Like book={book} />
        </li>
      ))}
    </ul>
  );
}
