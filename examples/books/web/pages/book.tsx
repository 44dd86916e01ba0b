import { HeadwatersError } from 'headwaters';
import { useConsumerRef } from 'headwaters/react';
import type { ReactNode } from 'react';
import { Navigate, useParams } from 'react-router';
import { ApiError, bookDetails, books, isSaved } from '../../data/index.js';
import { BookProfile } from '../books/book-profile.js';
import { Loaded } from '../parts/loaded.js';
import { PageTitle } from '../parts/page-header.js';
import { Placeholder } from '../parts/placeholder.js';
import { bookPath } from '../paths.js';
import { NotFoundPage } from './problems.js';

export function BookPage(): ReactNode {
  const { bookId = '' } = useParams();
  const ref = useConsumerRef();
  // Whatever a list has already brought shows at once. After a deep link there is nothing yet.
  const book = ref.watch(books.entity(bookId));
  // The server has not heard of a temporary id, so it is not asked about one.
  const details = !book || isSaved(book) ? ref.watch(bookDetails(bookId)) : undefined;

  if (isGone(details?.error)) return <NotFoundPage title="This book is not in the catalogue" />;
  if (!book) {
    return (
      <Loaded provider={bookDetails(bookId)} placeholder={<ProfilePlaceholder />}>
        {(loaded) => <BookProfile book={loaded} heading="h1" />}
      </Loaded>
    );
  }
  return (
    <>
      <PageTitle text={book.title} />
      <BookProfile book={book} heading="h1" />
      {/* A temporary id goes on working in this tab, but only the real one can be shared. */}
      {String(book.id) !== bookId && <Navigate to={bookPath(book.id)} replace />}
    </>
  );
}

function isGone(error: unknown): boolean {
  if (error instanceof HeadwatersError) return error.code === 'entity-removed';
  return error instanceof ApiError && error.status === 404;
}

function ProfilePlaceholder(): ReactNode {
  return (
    <div className="profile">
      <div className="cover blank" />
      <Placeholder shape="lines" count={4} />
    </div>
  );
}
