const page = globalThis as { window?: Partial<Window>; document?: Partial<Document> } & Partial<EventTarget>;

export type PageEvent = 'online' | 'offline' | 'focus' | 'freeze' | 'resume';

/** A runtime that does not say counts as online. */
export function isOnline(): boolean {
  return globalThis.navigator?.onLine !== false;
}

/** A hidden tab hears of the network too, since it may be the one that sends. Returns the function that stops. */
export function onPageEvents(callback: (event: PageEvent) => void): () => void {
  const host = page.window ?? page;
  const listeners = [
    [host, 'online', () => callback('online')],
    [host, 'offline', () => callback('offline')],
    [host, 'focus', () => callback('focus')],
    [page.document, 'freeze', () => callback('freeze')],
    [page.document, 'resume', () => callback('resume')],
    [
      page.document,
      'visibilitychange',
      () => page.document?.visibilityState === 'hidden' || callback('focus'),
    ],
  ] as const;
  for (const [source, type, listener] of listeners) source?.addEventListener?.(type, listener);
  return () => listeners.forEach(([source, type, listener]) => source?.removeEventListener?.(type, listener));
}

/** Whether other tabs can see what is in the storage. */
export function isSharedByTabs(storage: unknown): boolean {
  try {
    return storage !== globalThis.sessionStorage;
  } catch {
    // Where it is forbidden, merely reading the property throws.
    return true;
  }
}
