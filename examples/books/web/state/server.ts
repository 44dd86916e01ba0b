// The example's own instruments. A real app would have none of them.
import { AsyncNotifier, notifierProvider, streamProvider } from 'headwaters';
import { Observable, filter, scan, startWith } from 'rxjs';
import { send } from '../../data/http.js';
import { apiBaseUrl } from '../../data/index.js';

export interface Conditions {
  /** Milliseconds. */
  latency: number;
  /** From 0 to 1. */
  failureRate: number;
}

class ServerConditions extends AsyncNotifier<Conditions> {
  build(): Promise<Conditions> {
    return this.#call('GET');
  }

  async change(change: Partial<Conditions>): Promise<void> {
    await this.update((conditions) => ({ ...conditions, ...change }));
    try {
      await this.#call('PATCH', change);
    } catch (error) {
      this.ref.invalidateSelf();
      throw error;
    }
  }

  async #call(method: string, body?: Partial<Conditions>): Promise<Conditions> {
    const url = `${this.ref.read(apiBaseUrl)}/controls`;
    const response = await send(method, url, { body, signal: this.ref.signal });
    return response.json();
  }
}

/** Every tab shares them, so they are read again whenever this one regains focus. */
export const serverConditions = notifierProvider(() => new ServerConditions(), {
  name: 'serverConditions',
  staleTime: 0,
});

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
