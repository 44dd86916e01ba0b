import { useSyncExternalStore, useTransition } from 'react';

const subscribeToNothing = () => (): void => {};

/** Whether this is a render on the server, or the one that hydrates its HTML. */
export function useIsHtml(): boolean {
  let isHtml = false;
  // Both snapshots are equal, or hydration would be followed by another render.
  useSyncExternalStore(
    subscribeToNothing,
    () => true,
    () => (isHtml = true),
  );
  return isHtml;
}

/**
 * Whether a server renderer is at work, even where there is a document, as in a test. It has one
 * function for every transition, since it can start none.
 */
export function useIsServerRenderer(): boolean {
  return useTransition()[1] === useTransition()[1];
}
