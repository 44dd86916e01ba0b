import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { Message } from '../parts/message.js';
import { PageTitle } from '../parts/page-header.js';

export function NotFoundPage({ title = 'There is no such page' }: { title?: string }): ReactNode {
  const wayBack = (
    <Link className="button" to="/">
      Browse the catalogue
    </Link>
  );
  return (
    <Message icon="search" title={title} action={wayBack}>
      <PageTitle text="Not found" />
      It may have been deleted, or the address may be mistyped.
    </Message>
  );
}

export function CrashPage(): ReactNode {
  const restart = (
    <a className="button" href="/">
      Start again
    </a>
  );
  return (
    <Message icon="alert" title="Something went wrong" action={restart}>
      The browser’s console has the cause.
    </Message>
  );
}
