// Server components and client components import the same definitions, which hold no state.
import { asyncProvider, group, mutation, type Target } from 'headwaters';
import { api } from './api';

export interface Book {
  id: number;
  title: string;
  author: { id: number; name: string };
  likes: number;
  isFavorite: boolean;
}

interface BookDetails extends Book {
  summary: string;
}

export const books = group<Book>('books');

export const shelf = asyncProvider(
  (ref) => ref.watch(api)<{ items: Book[] }>('/books?page=1', { signal: ref.signal }),
  { name: 'shelf', group: books.at('items') },
);

export const bookDetails = books.byId(
  (ref, id: string) =>
    ref.watch(api)<BookDetails>(`/books/${encodeURIComponent(id)}`, { signal: ref.signal }),
  { name: 'bookDetails', complete: (book) => 'summary' in book },
);

export const libraries = asyncProvider(
  (ref) => ref.watch(api)<{ id: number; name: string }[]>('/libraries', { signal: ref.signal }),
  { name: 'libraries' },
);

const liking = mutation<Book>({ name: 'liking' });

export function toggleLike(target: Target, { id, isFavorite, likes }: Book): Promise<Book> {
  return liking(id).run(target, async (tx) => {
    books.update(tx.optimistic, id, { isFavorite: !isFavorite, likes: likes + (isFavorite ? -1 : 1) });
    const method = isFavorite ? 'DELETE' : 'PUT';
    return books.put(tx, await tx.read(api)<Book>(`/books/${id}/like`, { method, signal: tx.signal }));
  });
}
