import { useEffect, useRef, type ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { bookSearch } from '../../data/index.js';
import { BookList } from '../books/book-list.js';
import { Icon } from '../parts/icon.js';
import { Loaded } from '../parts/loaded.js';
import { Message } from '../parts/message.js';
import { PageHeader } from '../parts/page-header.js';
import { Placeholder } from '../parts/placeholder.js';
import { count } from '../text.js';

export function SearchPage(): ReactNode {
  const [parameters, setParameters] = useSearchParams();
  const text = parameters.get('query') ?? '';
  const query = text.trim();

  // The address trails the keyboard, so it may set the field only while nobody is typing there.
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (field.current && field.current !== document.activeElement) field.current.value = text;
  }, [text]);

  return (
    <>
      <PageHeader title="Search">The whole catalogue, as you type</PageHeader>
      <div className="search-field" role="search">
        <Icon name="search" />
        <input
          ref={field}
          type="search"
          aria-label="Title or author"
          placeholder="Title or author"
          maxLength={200}
          defaultValue={text}
          autoFocus={!text}
          onChange={({ target }) =>
            setParameters(target.value ? { query: target.value } : {}, { replace: true })
          }
        />
      </div>
      {query ? (
        <Results query={query} />
      ) : (
        <Message icon="search" title="Find your next book">
          Type a few letters of a title or an author’s name.
        </Message>
      )}
    </>
  );
}

function Results({ query }: { query: string }): ReactNode {
  const placeholder = (
    <>
      <p className="result-count">Searching…</p>
      <Placeholder shape="rows" count={6} />
    </>
  );
  return (
    <Loaded provider={bookSearch(query)} placeholder={placeholder} keepPrevious>
      {({ items, total, next }, isPrevious) => {
        if (items.length === 0) return isPrevious ? placeholder : <NoMatch query={query} />;
        const found =
          next === null
            ? count(items.length, 'result')
            : `The best ${items.length} of ${count(total, 'result')}`;
        return (
          <>
            <p className="result-count" role="status">
              {isPrevious ? 'Searching…' : found}
            </p>
            <BookList shape="rows" items={items} isPrevious={isPrevious} />
          </>
        );
      }}
    </Loaded>
  );
}

function NoMatch({ query }: { query: string }): ReactNode {
  return (
    <Message icon="search" title={`Nothing matches “${query}”`}>
      Check the spelling, or try fewer words.
    </Message>
  );
}
