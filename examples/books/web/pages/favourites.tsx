import { useWatch } from 'headwaters/react';
import type { ReactNode } from 'react';
import { favourites } from '../../data/index.js';
import { EndlessList } from '../books/endless-list.js';
import { Message } from '../parts/message.js';
import { PageHeader } from '../parts/page-header.js';
import { count } from '../text.js';

export function FavouritesPage(): ReactNode {
  const total = useWatch(favourites.select((state) => state.value?.total));
  const empty = (
    <Message icon="heart" title="No favourites yet">
      Press the heart on any book, and it will wait for you here.
    </Message>
  );
  return (
    <>
      <PageHeader title="Favourites">
        {total !== undefined && `${count(total, 'book')} that you like`}
      </PageHeader>
      <EndlessList provider={favourites} empty={empty} />
    </>
  );
}
