import { useContainer, useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { bookDetails, isSaved, libraries, type Book, type BookDetails } from '../../data/index.js';
import { Loaded } from '../parts/loaded.js';
import { Placeholder } from '../parts/placeholder.js';
import { libraryPath, searchPath } from '../paths.js';
import { openDialog } from '../state/dialog.js';
import { count, formatYear, languageName } from '../text.js';
import { DialogButton, LikeButton } from './buttons.js';
import { Cover } from './cover.js';
import { Saving } from './saving.js';

/** A book in full. A list's row of it is enough to start with, and the rest fills in. */
export function BookProfile({ book, heading: Heading }: { book: Book; heading: 'h1' | 'h2' }): ReactNode {
  const container = useContainer();
  const { author } = book;
  return (
    <section className="profile" aria-label="Book details">
      <Cover book={book} />
      <header>
        <Heading>{book.title}</Heading>
        <p className="profile-byline">
          <Saving book={book} />
          by <Link to={searchPath(author.name)}>{author.name}</Link>
        </p>
      </header>
      <div className="profile-actions">
        <LikeButton book={book} />
        <DialogButton kind="edit" book={book} />
        <button
          type="button"
          className="button"
          onClick={() => container.set(openDialog, { kind: 'rename', author })}
        >
          Rename author
        </button>
        <DialogButton kind="delete" book={book} />
      </div>
      <div className="profile-details">
        {isSaved(book) ? (
          <Loaded provider={bookDetails(book.id)} placeholder={<Placeholder shape="lines" count={3} />}>
            {(details) => <Details book={details} />}
          </Loaded>
        ) : (
          <p className="summary">The rest will show once this book is saved.</p>
        )}
      </div>
    </section>
  );
}

function Details({ book }: { book: BookDetails }): ReactNode {
  const library = useWatch(libraries).value?.find(({ id }) => id === book.libraryId);
  const facts = {
    Published: book.year !== null && formatYear(book.year),
    Rating: book.rating !== null && `${book.rating.toFixed(1)} from ${count(book.ratingsCount, 'reader')}`,
    Language: book.language && languageName(book.language),
    Library: library && <Link to={libraryPath(library.id)}>{library.name}</Link>,
  };
  const known = Object.entries(facts).filter(([, value]) => value);
  return (
    <>
      <p className="summary">{book.summary || 'Nobody has written a summary yet.'}</p>
      <dl className="facts">
        {known.map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}
