import { isPageHidden, listen } from '../../graph/index.js';

const page = globalThis as { window?: Partial<Window>; document?: Partial<Document> } & Partial<EventTarget>;

export type PageEvent = 'online' | 'offline' | 'focus' | 'freeze' | 'resume';

/** A runtime that does not say counts as online. */
export function isOnline(): boolean {
  return globalThis.navigator?.onLine !== false;
}

/** A hidden tab hears of the network too, since it may be the one that sends. Returns the function that stops. */
export function onPageEvents(callback: (event: PageEvent) => void): () => void {
  const host = page.window ?? page;
  const stops = [
    listen(host, 'online', () => callback('online')),
    listen(host, 'offline', () => callback('offline')),
    listen(host, 'focus', () => callback('focus')),
    listen(page.document, 'freeze', () => callback('freeze')),
    listen(page.document, 'resume', () => callback('resume')),
    listen(page.document, 'visibilitychange', () => isPageHidden() || callback('focus')),
  ];
  return () => stops.forEach((stop) => stop());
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
