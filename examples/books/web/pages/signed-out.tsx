import { useContainer } from 'headwaters/react';
import { useEffect, type ReactNode } from 'react';
import { PageTitle } from '../parts/page-header.js';
import { setSignedIn } from '../state/session.js';

export function SignedOutPage(): ReactNode {
  const container = useContainer();
  // `reset` reloads whatever is still listened to, so it waits until this page has replaced the views.
  useEffect(() => container.reset(), [container]);
  return (
    <main className="signed-out">
      <PageTitle text="Signed out" />
      <img src="/logo.svg" alt="" width={56} height={56} />
      <h1>You are signed out</h1>
      <p>The books and unsent changes on this device have been erased, in every tab.</p>
      <button type="button" className="button primary" autoFocus onClick={() => setSignedIn(true)}>
        Sign in
      </button>
    </main>
  );
}
