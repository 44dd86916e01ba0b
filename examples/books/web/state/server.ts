// The example's own instruments. A real app would have none of them.
import { asyncProvider, mutation, streamProvider, type Target } from 'headwaters';
import { Observable, filter, scan, startWith } from 'rxjs';
import { send } from '../../data/http.js';
import { apiBaseUrl } from '../../data/index.js';

export interface Conditions {
  /** Milliseconds. */
  latency: number;
  /** From 0 to 1. */
  failureRate: number;
}

const controlsUrl = (target: Target): string => `${target.read(apiBaseUrl)}/controls`;

/** Every tab shares them, so they are read again whenever this one regains focus. */
export const serverConditions = asyncProvider(
  async (ref): Promise<Conditions> => (await send('GET', controlsUrl(ref), { signal: ref.signal })).json(),
  { name: 'serverConditions', staleTime: 0 },
);

const changing = mutation({ name: 'changingConditions' });

/** Not through the outbox, since a setting that arrived hours later would be a surprise. */
export function changeConditions(target: Target, change: Partial<Conditions>): void {
  changing
    .run(target, async (tx) => {
      tx.set(serverConditions, (conditions) => ({ ...conditions!, ...change }));
      // They are no entity, so a key says whom to wait for: the last choice must reach the server last.
      await tx.turn('conditions');
      await send('PATCH', controlsUrl(tx), { body: change, signal: tx.signal });
    })
    // The toast tells of the failure. Only a group's writes are taken back by themselves.
    .catch(() => target.invalidate(serverConditions));
}

const finishedRequests = new Observable<string>((subscriber) => {
  const observer = new PerformanceObserver((entries) => {
    for (const { name } of entries.getEntries()) subscriber.next(new URL(name).pathname);
  });
  observer.observe({ type: 'resource' });
  return () => observer.disconnect();
});

/** This tab's requests for data, as the browser counts them, so that the data layer cannot flatter itself. */
export const requestCount = streamProvider(
  () =>
    finishedRequests.pipe(
      filter((path) => /^\/api\/(?!controls|events)/.test(path)),
      scan((total) => total + 1, 0),
      startWith(0),
    ),
  { name: 'requestCount' },
);
