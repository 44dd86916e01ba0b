// The server's clock may be hours from this one, and a snapshot may have waited in a cache for days.
// So the two clocks are never compared to decide an order. What is certain is that a snapshot was
// taken before it came: the server's clock now reads at least its time, plus what has passed here.
import type { Service } from '../../graph/index.js';
import { HYDRATED } from '../../groups/extension/snapshots.js';

const SECOND = 1000;
const DAY = 86_400_000;

export class ServerClock implements Service {
  /** The best reading of the server's clock, with those of the two clocks here at that moment. */
  #anchor: { readonly server: number; readonly wall: number; readonly steady: number } | undefined;
  /** Ages are most precise near this time. */
  #origin: number | undefined;

  /** The earliest time that it can be on the server. */
  get earliest(): number {
    if (!this.#anchor) return -Infinity;
    const { server, wall, steady } = this.#anchor;
    // The wall clock may be put forward, and then the steady one is right.
    return server + Math.max(Math.min(Date.now() - wall, performance.now() - steady), 0);
  }

  /** A snapshot of this time has come. Returns by how much the server's clock is known to be ahead. */
  observe(savedAt: number): number {
    const wall = Date.now();
    if (savedAt > this.earliest) this.#anchor = { server: savedAt, wall, steady: performance.now() };
    return Math.max(this.earliest - wall, 0);
  }

  /**
   * The store's age for what a server loaded and saved at these times: above all that is restored, at
   * most `HYDRATED`, and higher for a later load or, of one load, for a later snapshot.
   */
  ageOf(loadedAt: number, savedAt: number): number {
    const wait = Math.max(savedAt - loadedAt, 0);
    const time = loadedAt - (this.#origin ??= savedAt) + wait / (wait + SECOND);
    return HYDRATED - 0.5 + time / (2 * (Math.abs(time) + DAY));
  }

  clear(): void {}
}
