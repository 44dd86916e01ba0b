import { laneWithRealIds } from '../records/temp-ids.js';
import type { Entry, Replica } from './replica.js';

/** Each takes a lock. */
const LARGEST_WAVE = 128;

/**
 * Splits answered writes into runs that may be deleted together, which IndexedDB does in one transaction. Related
 * writes go one after the other, or an old answer could be replayed after a newer one.
 */
export function wavesOf(entries: readonly Entry[], replica: Replica): Entry[][] {
  const waves: Entry[][] = [];
  const taken = new Set<string>();
  for (const entry of entries) {
    const { account, lane, entities } = entry.record;
    const ids = replica.realIdsOf(account);
    const lanes = lane === undefined && entities.length ? entities : [lane ?? '', ...entities];
    const names = lanes.map((name) => laneWithRealIds(name, (id) => ids.get(id)));
    const last = waves.at(-1);
    if (last && last.length < LARGEST_WAVE && !names.some((name) => taken.has(name))) last.push(entry);
    else {
      waves.push([entry]);
      taken.clear();
    }
    for (const name of names) taken.add(name);
  }
  return waves;
}
