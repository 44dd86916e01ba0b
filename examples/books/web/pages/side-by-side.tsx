import type { AsyncProvider } from 'headwaters';
import { useWatch } from 'headwaters/react';
import { useState, type ReactNode } from 'react';
import { Link } from 'react-router';
import { bookSearch, favourites, homePage, libraries, libraryBooks, type Book } from '../../data/index.js';
import { BookList } from '../books/book-list.js';
import { BookProfile } from '../books/book-profile.js';
import { Loaded } from '../parts/loaded.js';
import { Message } from '../parts/message.js';
import { PageHeader } from '../parts/page-header.js';
import { Placeholder } from '../parts/placeholder.js';
import { libraryPath, searchPath } from '../paths.js';

const ROWS_IN_A_COLUMN = 5;

export function SideBySidePage(): ReactNode {
  return (
    <div className="side-by-side">
      <PageHeader title="Side by side">
        One book in five views. Like it, edit it or rename its author: they all follow, and none reloads.
      </PageHeader>
      <Loaded provider={homePage(1)} placeholder={<Placeholder shape="rows" count={6} />}>
        {({ items: [book] }) =>
          book ? (
            <Views key={book.id} book={book} />
          ) : (
            <Message icon="columns" title="Add a book to see it here" />
          )
        }
      </Loaded>
    </div>
  );
}

function Views({ book }: { book: Book }): ReactNode {
  // Fixed at first sight, so that a rename changes these results and does not start another search.
  const [query] = useState(book.author.name);
  const { libraryId } = book;
  const library = useWatch(libraries).value?.find(({ id }) => id === libraryId);
  return (
    <>
      <BookProfile book={book} heading="h2" />
      <div className="columns">
        <Column book={book} title="Browse" to="/" provider={homePage(1)} />
        <Column book={book} title={`Search: ${query}`} to={searchPath(query)} provider={bookSearch(query)} />
        <Column
          book={book}
          title={library?.name ?? 'Library'}
          to={libraryPath(libraryId)}
          provider={libraryBooks(libraryId)}
        />
        <Column book={book} title="Favourites" to="/favourites" provider={favourites} />
      </div>
    </>
  );
}

interface ColumnProps<List> {
  book: Book;
  title: string;
  to: string;
  provider: AsyncProvider<List>;
}

function Column<List extends { items: readonly Book[] }>(props: ColumnProps<List>): ReactNode {
  const { book, title, to, provider } = props;
  return (
    <section className="column" aria-label={title}>
      <h2>
        <Link to={to}>{title}</Link>
      </h2>
      <Loaded provider={provider} placeholder={<Placeholder shape="rows" count={ROWS_IN_A_COLUMN} />}>
        {({ items }) =>
          items.length > 0 ? (
            <BookList shape="rows" items={items.slice(0, ROWS_IN_A_COLUMN)} highlighted={book.id} />
          ) : (
            <p className="list-end">No books here.</p>
          )
        }
      </Loaded>
    </section>
  );
}
