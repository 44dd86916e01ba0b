import { EMPTY, Observable, audit, filter, fromEvent, merge } from 'rxjs';
import { startTimer } from '../../graph/index.js';

/** The least time between two saves. */
const THROTTLE = 300;
const LONGEST_PAUSE = 5000;

/** Long enough that a stream of changes spends about a tenth of the main thread on saves. */
const pauseAfter = (cost: number): number => Math.min(Math.max(THROTTLE, 10 * cost), LONGEST_PAUSE);

function pageHides(): Observable<unknown> {
  if (typeof window === 'undefined' || typeof document === 'undefined') return EMPTY;
  const hidden = fromEvent(document, 'visibilitychange').pipe(
    filter(() => document.visibilityState === 'hidden'),
  );
  return merge(hidden, fromEvent(window, 'pagehide'));
}

/** Emits a while after a change, and at once when the page hides, which may be its last chance. */
export function momentsToSave(changes: Observable<unknown>, lastCost: () => number): Observable<unknown> {
  // A timer of rxjs would keep Node alive.
  const pause = new Observable<void>((subscriber) =>
    startTimer(pauseAfter(lastCost()), () => subscriber.next()),
  );
  return merge(changes.pipe(audit(() => pause)), pageHides());
}
