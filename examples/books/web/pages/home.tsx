import { useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { Link, useSearchParams } from 'react-router';
import { PAGE_SIZE, homePage } from '../../data/index.js';
import { BookList } from '../books/book-list.js';
import { Loaded } from '../parts/loaded.js';
import { Message } from '../parts/message.js';
import { PageHeader } from '../parts/page-header.js';
import { PageLinks } from '../parts/page-links.js';
import { Placeholder } from '../parts/placeholder.js';
import { positiveNumber } from '../paths.js';
import { count } from '../text.js';

export function HomePage(): ReactNode {
  const [parameters] = useSearchParams();
  const page = positiveNumber(parameters.get('page') ?? undefined) ?? 1;
  const total = useWatch(homePage(page), { keepPrevious: true }).value?.total;
  const last = Math.ceil((total ?? 0) / PAGE_SIZE);
  const placeholder = <Placeholder shape="cards" count={PAGE_SIZE} />;
  return (
    <>
      <PageHeader title="Browse">
        {total !== undefined && count(total, 'book')}
        {page <= last && ` · page ${page} of ${last}`}
      </PageHeader>
      <Loaded provider={homePage(page)} placeholder={placeholder} keepPrevious>
        {({ items }, isPrevious) => {
          if (items.length > 0) return <BookList shape="cards" items={items} isPrevious={isPrevious} />;
          return isPrevious ? placeholder : <NoBooks page={page} />;
        }}
      </Loaded>
      {page <= last && <PageLinks current={page} last={last} />}
    </>
  );
}

function NoBooks({ page }: { page: number }): ReactNode {
  const wayBack = (
    <Link className="button" to="/">
      Go to the first page
    </Link>
  );
  return <Message icon="browse" title="No books on this page" action={page > 1 && wayBack} />;
}
