import { EMPTY, Observable, audit, filter, fromEvent, merge } from 'rxjs';
import { startTimer } from '../graph/index.js';

/** The least time between two saves. */
const THROTTLE = 300;

function pageHides(): Observable<unknown> {
  if (typeof window === 'undefined' || typeof document === 'undefined') return EMPTY;
  const hidden = fromEvent(document, 'visibilitychange').pipe(
    filter(() => document.visibilityState === 'hidden'),
  );
  return merge(hidden, fromEvent(window, 'pagehide'));
}

/** Emits a while after a change, and at once when the page hides, which may be its last chance. */
export function momentsToSave(changes: Observable<unknown>): Observable<unknown> {
  // A timer of rxjs would keep Node alive.
  const pause = new Observable<void>((subscriber) => startTimer(THROTTLE, () => subscriber.next()));
  return merge(changes.pipe(audit(() => pause)), pageHides());
}
