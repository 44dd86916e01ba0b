// Keeps the saved data within its age and size.
import type { Work } from '../shared/work.js';
import type { Changes } from './changes.js';
import { needlessMissedNames } from './missed-records.js';
import { isEvictable, type ProviderRecord } from './provider-record.js';
import { References } from './references.js';
import type { SavedData } from './saved-data.js';

export interface Limits {
  readonly maxAge: number;
  /** In characters. */
  readonly maxSize: number;
  /** Whether something listens to the provider now. */
  isInUse(name: string): boolean;
}

/** How many characters the storage would hold, with these providers or else with all. */
export type Measure = (providers?: readonly ProviderRecord[]) => Work<number>;

export function* expire(data: SavedData, maxAge: number): Work {
  const oldest = Date.now() - maxAge;
  const expired: string[] = [];
  data.providers.forEach(({ usedAt }, name) => usedAt < oldest && expired.push(name));
  yield* drop(data, expired);
}

/** Drops what has expired, and then fetched results until the rest fits or only state is left. */
export function* evict(data: SavedData, changes: Changes, limits: Limits, measure: Measure): Work {
  const { maxAge, maxSize, isInUse } = limits;
  // Not for a change of entities alone, which must cost the same however many providers there are.
  if (changes.providers.size || changes.uses.size || changes.forgotten.size) yield* expire(data, maxAge);
  if (maxSize === Infinity || (yield* measure()) <= maxSize) return;

  // One that cannot fit would push out all the others, and then itself.
  const states = [...data.providers.values()].filter((record) => !isEvictable(record));
  for (const name of changes.providers.keys()) {
    const record = data.providers.get(name);
    if (record && isEvictable(record) && (yield* measure([...states, record])) > maxSize)
      yield* drop(data, [name]);
  }

  const lastUsedFirst = [...data.providers]
    .filter(([, record]) => isEvictable(record))
    .map(([name, { usedAt }]) => ({ name, usedAt, rank: Number(isInUse(name)) }))
    .sort((a, b) => a.rank - b.rank || a.usedAt - b.usedAt)
    .reverse();
  for (let excess; lastUsedFirst.length && (excess = (yield* measure()) - maxSize) > 0;) {
    // Measuring is dear and what is freed is a guess, so this goes half way before it measures again.
    for (let freed = 0; lastUsedFirst.length && freed < excess / 2;)
      freed += yield* drop(data, [lastUsedFirst.pop()!.name]);
  }
}

/** Returns about how many characters that frees. */
function* drop(data: SavedData, names: readonly string[]): Work<number> {
  const references = new References(data);
  let freed = 0;
  for (const name of names) {
    const record = data.providers.get(name);
    freed += record ? (yield* record.data.text()).length : 0;
    yield* references.setProvider(name, undefined);
  }
  for (const name of needlessMissedNames(data)) yield* references.setProvider(name, undefined);
  return freed + (yield* references.collect());
}
