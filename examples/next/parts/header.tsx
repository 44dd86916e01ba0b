'use client';

import { activity } from 'headwaters';
import { useWatch } from 'headwaters/react';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import { libraries } from '../data/books';

/** It does not suspend, so the server makes no request for it, and the browser loads the libraries. */
export function Header() {
  const router = useRouter();
  const count = useWatch(libraries).value?.length;
  const isSaving = useWatch(activity.select(({ runs }) => runs.length > 0));
  return (
    <header>
      <Link href="/">All books</Link>
      <span>{count ?? '…'} libraries</span>
      <span role="status">{isSaving ? 'Saving…' : 'Saved'}</span>
      <button onClick={() => router.refresh()}>Refresh</button>
    </header>
  );
}
