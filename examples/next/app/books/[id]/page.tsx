import { Suspense } from 'react';
import { Details } from '../../../parts/details';

/** Nothing is prefetched: the component suspends, and its data streams to the browser with its HTML. */
export default function Page({ params }: { params: Promise<{ id: string }> }) {
  return (
    <Suspense fallback={<p>Loading the book…</p>}>
      {params.then(({ id }) => (
        <Details id={id} />
      ))}
    </Suspense>
  );
}
