'use client';

import { useSuspenseWatch } from 'headwaters/react';
import { bookDetails } from '../data/books';
import { Like } from './like';

export function Details({ id }: { id: string }) {
  const book = useSuspenseWatch(bookDetails(id));
  return (
    <article>
      <h1>{book.title}</h1>
      <p>by {book.author.name}</p>
      <p>{book.summary}</p>
      <Like book={book} />
    </article>
  );
}
