// Saved data to and from a snapshot, which is the whole of it in one piece.
import type { Work } from '../shared/work.js';
import type { SavedEntity, Snapshot } from '../snapshot/format.js';
import { Changes } from './changes.js';
import { Encoded } from './encoded.js';
import { recordOf, type ProviderRecord } from './provider-record.js';
import type { SavedData } from './saved-data.js';

/** With `isFallback`, the snapshot only fills in what the storage lacks. */
export function* changesFrom(
  { providers, groups, epoch }: Snapshot,
  isFallback: boolean = false,
): Work<Changes> {
  const changes = new Changes();
  for (const saved of providers) {
    // A snapshot with no epoch does not say which of its lists follow their groups.
    const followedUntil = saved.followedUntil ?? (!epoch && saved.bindings.length ? 0 : undefined);
    const record = recordOf({ ...saved, followedUntil }, new Encoded(saved));
    changes.providers.set(saved.name, { record, isFallback });
  }
  const changed = isFallback ? [] : 'presence';
  for (const { name, relations, reach, entities } of groups) {
    changes.layouts.set(name, { relations, reach });
    for (const saved of entities)
      yield changes.entities.set({ group: name, key: saved.key }, { data: new Encoded(saved), changed });
  }
  return changes;
}

/** These providers and the entities that they lead to. */
export function* contentsOf(
  data: SavedData,
  records: ReadonlyMap<string, ProviderRecord>,
): Work<Pick<Snapshot, 'providers' | 'groups'>> {
  const groups = new Map<string, SavedEntity[]>();
  for (const [{ group }, record] of yield* data.reachedFrom(records.values())) {
    if (!groups.has(group)) groups.set(group, []);
    if (record.data) groups.get(group)!.push(record.data.value);
  }
  return {
    providers: Array.from(
      records,
      ([
        name,
        {
          data: { value },
          usedAt,
          followedUntil,
        },
      ]) => ({
        ...value,
        name,
        usedAt,
        ...(followedUntil !== undefined && { followedUntil }),
      }),
    ),
    groups: Array.from(groups, ([name, entities]) => ({ name, ...data.layouts.get(name)!, entities })),
  };
}
