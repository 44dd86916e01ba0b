import type { Scope } from '../../graph/index.js';
import { toKey, type Change, type Key } from '../../groups/extension/records.js';
import { feedOf, tableOf, type ChangeListener } from '../../groups/extension/store.js';
import type { Address } from './preview.js';

/** Those who wait for entities of one table. It hears before any listener does, so that nothing shows in between. */
class Arrivals implements ChangeListener {
  readonly waiting = new Map<Key, Set<() => void>>();

  hear(changes: readonly Change[]): void {
    for (const { entity } of changes)
      if (entity.status === 'present' && entity.value)
        this.waiting.get(entity.key)?.forEach((call) => call());
  }
}

/** Calls back when a confirmed entity shows at this address. Returns the function that stops it. */
export function onArrival(scope: Scope, { group, id }: Address, callback: () => void): () => void {
  const table = tableOf(scope, group);
  const arrivals = table.extension(Arrivals);
  const { waiting } = arrivals;
  const key = toKey(id);
  const callbacks = waiting.get(key) ?? new Set();
  waiting.set(key, callbacks.add(callback));
  feedOf(table).listeners.add(arrivals);
  return () => {
    callbacks.delete(callback);
    if (!callbacks.size) waiting.delete(key);
    if (!waiting.size) feedOf(table).listeners.delete(arrivals);
  };
}
