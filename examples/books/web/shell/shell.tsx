import { useEffect, useRef, type ReactNode } from 'react';
import { Outlet, ScrollRestoration, useLocation, type Location } from 'react-router';
import { Dialogs } from '../dialogs/dialogs.js';
import { Notices } from '../outbox/notices.js';
import { SignedOutPage } from '../pages/signed-out.js';
import { useIsSignedIn } from '../state/session.js';
import { LoadingBar } from './loading-bar.js';
import { Sidebar } from './sidebar.js';

export function Shell(): ReactNode {
  return useIsSignedIn() ? <SignedIn /> : <SignedOutPage />;
}

function SignedIn(): ReactNode {
  const main = useRef<HTMLElement>(null);
  const { key } = useLocation();
  const shownKey = useRef(key);
  // As after a real page load, the keyboard starts from the new view, unless that has taken the focus itself.
  useEffect(() => {
    if (shownKey.current === key) return;
    shownKey.current = key;
    if (!main.current?.contains(document.activeElement)) main.current?.focus({ preventScroll: true });
  }, [key]);

  return (
    <div className="shell">
      <button type="button" className="button primary skip" onClick={() => main.current?.focus()}>
        Skip to the books
      </button>
      <LoadingBar />
      <Sidebar />
      <main ref={main} tabIndex={-1}>
        <Outlet />
      </main>
      <Notices />
      <Dialogs />
      <ScrollRestoration getKey={scrollKey} />
    </div>
  );
}

/** Every address that is typed in has the key 'default', and would inherit the last one's place. */
function scrollKey({ key, pathname, search }: Location): string {
  return key + pathname + search;
}
