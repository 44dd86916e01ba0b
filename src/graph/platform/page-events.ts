// Written without rxjs, whose `fromEvent` would nearly double the size of the graph.

/** Starts calling back, and returns the function that stops it. */
export type Events = (callback: () => void) => () => void;

const page = globalThis as { window?: Partial<EventTarget>; document?: Partial<Document> };

export function isPageHidden(): boolean {
  return page.document?.visibilityState === 'hidden';
}

/** Returns the function that stops it. */
export function listen(
  target: Partial<EventTarget> | undefined,
  type: string,
  listener: (event: Event) => void,
): () => void {
  target?.addEventListener?.(type, listener);
  return () => target?.removeEventListener?.(type, listener);
}

export const onReconnect: Events = (callback) => listen(page.window, 'online', callback);

/** Calls back on focus and reconnect, while the page is visible. Does nothing where there is no page. */
export const onPageEvent: Events = (callback) => {
  const listener = (): unknown => isPageHidden() || callback();
  const stops = [
    listen(page.window, 'focus', listener),
    onReconnect(listener),
    listen(page.document, 'visibilitychange', listener),
  ];
  return () => stops.forEach((stop) => stop());
};
