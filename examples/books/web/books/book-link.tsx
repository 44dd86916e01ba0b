import { preload } from 'headwaters';
import { useContainer } from 'headwaters/react';
import { useEffect, useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { bookDetails, isSaved, type Book } from '../../data/index.js';
import { bookPath } from '../paths.js';

/** Long enough that a pointer on its way across the cards fetches none of them. */
const HOVER_DELAY = 100;

/** The link to a book's page, which is fetched while the pointer or the focus rests here. */
export function BookLink({ book }: { book: Book }): ReactNode {
  const container = useContainer();
  const [isAimedAt, setAimedAt] = useState(false);
  const { id, title } = book;
  const isWanted = isAimedAt && isSaved(book);
  useEffect(() => {
    if (!isWanted) return;
    const timer = setTimeout(() => void preload(container, bookDetails(id)), HOVER_DELAY);
    return () => clearTimeout(timer);
  }, [container, id, isWanted]);

  return (
    <Link
      className="book-title"
      to={bookPath(id)}
      // Not `onPointerEnter`, which every row that scrolls under a resting pointer would get.
      onPointerMove={() => setAimedAt(true)}
      onPointerLeave={() => setAimedAt(false)}
      onFocus={() => setAimedAt(true)}
      onBlur={() => setAimedAt(false)}
    >
      {title}
    </Link>
  );
}
