// Written without rxjs, whose `from` and `fromEvent` would nearly double the size of the graph.
import type { Subscribable } from 'rxjs';
import { isThenable } from '../data/plain-data.js';
import type { Scope } from '../nodes/scope.js';

const page = globalThis as { window?: Partial<Window>; document?: Partial<Document> };

export function isPageHidden(): boolean {
  return page.document?.visibilityState === 'hidden';
}

/** Calls back on focus and reconnect, while the page is visible. Does nothing where there is no page. */
export function onPageEvent(callback: () => void): () => void {
  const listener = (): unknown => isPageHidden() || callback();
  const sources = [
    [page.window, 'focus'],
    [page.window, 'online'],
    [page.document, 'visibilitychange'],
  ] as const;
  for (const [source, type] of sources) source?.addEventListener?.(type, listener);
  return () => sources.forEach(([source, type]) => source?.removeEventListener?.(type, listener));
}

/** Makes the function that subscribes to an observable, a promise or anything that `for await` takes. */
export function subscribeTo(input: unknown, scope: Scope): (next: () => void) => () => void {
  const error = (thrown: unknown): void => scope.report(thrown);
  let subscriber: (() => void) | undefined;
  let iteration: Promise<void> | undefined;

  async function iterate(): Promise<void> {
    for await (const _ of isThenable(input) ? [input] : (input as AsyncIterable<unknown>)) {
      if (scope.isDisposed) return;
      subscriber?.();
    }
  }

  return (next) => {
    const subscription = (input as Partial<Subscribable<unknown>>).subscribe?.({ next, error });
    subscriber = next;
    // An iterator cannot start over, so one iteration serves every subscriber in turn.
    if (!subscription) iteration ??= iterate().catch(error);
    return () => {
      subscriber = undefined;
      subscription?.unsubscribe();
    };
  };
}
