import { createContainer, preload } from 'headwaters';
import { dehydrate } from 'headwaters/persist';
import { Hydrate } from 'headwaters/react/ssr';
import { connection } from 'next/server';
import { Suspense } from 'react';
import { reader } from '../data/api';
import { shelf } from '../data/books';
import { readerOfRequest } from '../data/session';
import { Shelf } from '../parts/shelf';

/** A server component loads the list, for the first page and for each navigation and refresh. */
async function PrefetchedShelf() {
  await connection();
  const container = createContainer({ overrides: [reader.overrideWith(readerOfRequest)] });
  try {
    await preload(container, shelf);
    return (
      <Hydrate snapshot={dehydrate(container, { only: [shelf] })}>
        <Shelf />
      </Hydrate>
    );
  } finally {
    container.dispose();
  }
}

export default function Page() {
  return (
    <Suspense fallback={<p>Loading the shelf…</p>}>
      <PrefetchedShelf />
    </Suspense>
  );
}
