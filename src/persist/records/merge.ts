// Applies one tab's changes to what the storage holds.
import { getField, isSameList, setField } from '../../groups/extension/records.js';
import type { Work } from '../shared/work.js';
import type { Address } from '../snapshot/link.js';
import { Changes, entityAfter, renamed, type EntityChange, type Renaming } from './changes.js';
import { References } from './references.js';
import type { GroupLayout, SavedData } from './saved-data.js';

export function* merge(data: SavedData, changes: Changes): Work {
  for (const [group, layout] of changes.layouts) yield* mergeLayout(data, group, layout);
  if (data.isDamaged) yield* repair(data);
  const references = new References(data, changes);
  for (const renaming of changes.renamings) yield* rename(data, references, renaming);
  for (const [address, change] of changes.entities) {
    if (change.changed.length && data.entity(address)) yield* mergeEntity(data, references, address, change);
    yield;
  }
  for (const name of changes.forgotten.size ? [...data.providers.keys()] : [])
    if (changes.isForgotten(name)) yield* references.setProvider(name, undefined);
  for (const name of new Set([...changes.providers.keys(), ...changes.uses.keys()])) {
    const held = data.providers.get(name);
    const record = changes.providerAfter(name, held);
    if (record !== held) yield* references.setProvider(name, record);
  }
  yield* references.collect();
  if (data.isDamaged) yield* repair(data);
}

/** Entities that were saved with other relations cannot be read, so they go with all that leads to them. */
function* mergeLayout(data: SavedData, group: string, { relations, reach }: GroupLayout): Work {
  const held = data.layouts.get(group);
  if (held && !isSameList(held.relations, relations)) {
    for (const address of data.addresses(group)) yield data.deleteEntity(address);
    data.isDamaged = true;
  }
  const deepest = { ...held?.reach };
  for (const [name, levels] of Object.entries(reach))
    setField(deepest, name, Math.max(levels, (getField(deepest, name) as number | undefined) ?? 0));
  data.layouts.set(group, { relations, reach: deepest });
}

function* mergeEntity(data: SavedData, references: References, address: Address, change: EntityChange): Work {
  const record = data.entity(address)!;
  let merged = change.data;
  try {
    merged = entityAfter(change, record.data);
  } catch (error) {
    data.foundDamage(error);
  }
  // Only a single relation keeps the last value of what it pointed to.
  if (change.changed === 'presence' && !record.byEntities && merged?.read().isRemoved) merged = undefined;
  if (merged !== record.data) yield* references.setEntity(address, merged);
}

/** Reads every record, but few temporary ids are ever confirmed and saved. */
function* rename(data: SavedData, references: References, renaming: Renaming): Work {
  if (!data.entity(renaming)) return;
  for (const [name, record] of [...data.providers]) {
    const encoded = yield* renamed(record.data, renaming);
    if (encoded) yield* references.setProvider(name, { ...record, data: encoded });
  }
  for (const address of data.entity(renaming)!.byEntities ? data.addresses() : []) {
    const encoded = yield* renamed(data.entity(address)!.data, renaming);
    if (encoded) yield* references.setEntity(address, encoded);
  }
  // The id may be in use again, for another entity.
  yield* references.collect();
}

/** Starts again from the providers that are whole. */
function* repair(data: SavedData): Work {
  const whole = new Changes();
  for (const [name, record] of [...data.providers]) {
    try {
      for (const [address, entity] of yield* data.reachedFrom([record]))
        whole.entities.set(address, { data: entity.data, changed: [] });
      whole.providers.set(name, { record });
    } catch {
      // The damage was reported when it was found.
    }
  }
  for (const name of [...data.providers.keys()]) data.setProvider(name, undefined);
  for (const address of data.addresses()) yield data.deleteEntity(address);
  data.editAll();
  const references = new References(data, whole);
  for (const [name, { record }] of whole.providers) yield* references.setProvider(name, record);
  data.isDamaged = false;
}
