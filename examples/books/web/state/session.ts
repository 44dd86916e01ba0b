// The example has one reader and no passwords. A cookie stands in for a real session's, and keeps
// the fact of being signed out apart from the storage that signing out empties.
import { useSyncExternalStore } from 'react';

const SIGNED_OUT = 'books-signed-out=yes';

const tabs = new BroadcastChannel('books-session');
const listeners = new Set<() => void>();
let isSignedIn = !document.cookie.split('; ').includes(SIGNED_OUT);

function show(signedIn: boolean): void {
  isSignedIn = signedIn;
  listeners.forEach((listener) => listener());
}

// The message carries the fact, because the cookie may reach this tab later.
tabs.onmessage = ({ data }: MessageEvent<boolean>) => show(data);

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useIsSignedIn(): boolean {
  return useSyncExternalStore(subscribe, () => isSignedIn);
}

/** Reaches every tab: one that stayed signed in would fill the storage again. */
export function setSignedIn(signedIn: boolean): void {
  document.cookie = `${SIGNED_OUT}; path=/; samesite=strict${signedIn ? '; max-age=0' : ''}`;
  tabs.postMessage(signedIn);
  show(signedIn);
}
