import { useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { NavLink, useParams } from 'react-router';
import { libraries, libraryBooks } from '../../data/index.js';
import { EndlessList } from '../books/endless-list.js';
import { Loaded } from '../parts/loaded.js';
import { Message } from '../parts/message.js';
import { PageHeader } from '../parts/page-header.js';
import { Placeholder } from '../parts/placeholder.js';
import { libraryPath, positiveNumber } from '../paths.js';
import { count } from '../text.js';
import { NotFoundPage } from './problems.js';

export function LibraryPage(): ReactNode {
  const id = positiveNumber(useParams().libraryId);
  const all = useWatch(libraries).value;
  const library = all?.find((each) => each.id === id);
  if (id === undefined || (all && !library)) return <NotFoundPage />;
  return <Shelves key={id} id={id} name={library?.name ?? 'Library'} />;
}

function Shelves({ id, name }: { id: number; name: string }): ReactNode {
  const total = useWatch(libraryBooks(id).select((state) => state.value?.total));
  const empty = (
    <Message icon="library" title="These shelves are empty">
      Add a book, or move one here from another library.
    </Message>
  );
  return (
    <>
      <PageHeader title={name}>{total !== undefined && `${count(total, 'book')} on the shelves`}</PageHeader>
      <Loaded provider={libraries} placeholder={<Placeholder shape="lines" count={1} />}>
        {(all) => (
          <nav className="tabs" aria-label="Libraries">
            {all.map((library) => (
              <NavLink key={library.id} to={libraryPath(library.id)}>
                {library.name}
              </NavLink>
            ))}
          </nav>
        )}
      </Loaded>
      <EndlessList provider={libraryBooks(id)} empty={empty} />
    </>
  );
}
