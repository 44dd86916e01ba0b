/** Whether this is a page or one of its workers. Deno has a `window`, so that would not tell. */
export function isInBrowser(): boolean {
  return typeof document !== 'undefined' || 'importScripts' in globalThis;
}

export function isDevelopment(): boolean {
  try {
    return process.env.NODE_ENV !== 'production';
  } catch {
    // Unbundled in a browser, and on some edge servers, there is no `process`.
    return false;
  }
}

/**
 * A channel to the app's other tabs, if it can have any. On a server the other end would be another
 * user's request. Outside production it is there all the same, so that containers can stand for tabs in tests.
 */
export function openChannel(name: string): BroadcastChannel | undefined {
  if (typeof BroadcastChannel === 'undefined' || !(isInBrowser() || isDevelopment())) return;
  const channel = new BroadcastChannel(name);
  (channel as { unref?: () => void }).unref?.();
  return channel;
}
