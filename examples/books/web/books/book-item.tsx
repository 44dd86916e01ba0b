import { memo, type ReactNode } from 'react';
import type { Book } from '../../data/index.js';
import { formatYear } from '../text.js';
import { BookLink } from './book-link.js';
import { DialogButton, LikeButton } from './buttons.js';
import { Cover } from './cover.js';
import { Saving } from './saving.js';

interface BookItemProps {
  book: Book;
  /** Adds the buttons to edit and delete. */
  isEditable?: boolean;
}

/** A card or a row, as its list's style decides. A book that did not change is the same object, so `memo` holds. */
export const BookItem = memo(function BookItem({ book, isEditable }: BookItemProps): ReactNode {
  return (
    <article className="book" aria-label={book.title}>
      <Cover book={book} />
      <div className="book-text">
        <BookLink book={book} />
        <p className="book-byline">
          <Saving book={book} />
          {book.author.name}
          {book.year !== null && <span className="book-year"> · {formatYear(book.year)}</span>}
        </p>
      </div>
      <div className="book-actions">
        <LikeButton book={book} />
        {isEditable && <DialogButton kind="edit" book={book} />}
        {isEditable && <DialogButton kind="delete" book={book} />}
      </div>
    </article>
  );
});
