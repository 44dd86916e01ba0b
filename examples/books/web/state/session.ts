// The example has one reader and no passwords. A cookie stands in for a real session's, and keeps
// the fact of being signed out apart from the storage that signing out empties.
import { useSyncExternalStore } from 'react';

const SIGNED_OUT = 'books-signed-out=yes';
const CHANNEL = 'books-session';

function isSignedIn(): boolean {
  return !document.cookie.split('; ').includes(SIGNED_OUT);
}

function subscribe(onChange: () => void): () => void {
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = onChange;
  return () => channel.close();
}

export function useIsSignedIn(): boolean {
  return useSyncExternalStore(subscribe, isSignedIn);
}

/** Reaches every tab, this one included: one that stayed signed in would fill the storage again. */
export function setSignedIn(signedIn: boolean): void {
  document.cookie = `${SIGNED_OUT}; path=/; samesite=strict${signedIn ? '; max-age=0' : ''}`;
  const channel = new BroadcastChannel(CHANNEL);
  channel.postMessage('changed');
  channel.close();
}
