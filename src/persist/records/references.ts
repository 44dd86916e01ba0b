// Counts what refers to each saved entity, so that a save frees entities without reading the rest.
import type { Work } from '../shared/work.js';
import type { Address } from '../snapshot/link.js';
import { AddressMap } from './address-map.js';
import type { EntityRecord } from './bucket.js';
import type { Changes } from './changes.js';
import type { Encoded } from './encoded.js';
import type { ProviderRecord } from './provider-record.js';
import type { SavedData } from './saved-data.js';

type Counter = 'byProviders' | 'byEntities';

/** A provider with relations of its own needs the last value of what is removed, as an entity does. */
const counterOf = (record: ProviderRecord | undefined): Counter =>
  record?.hasRelations ? 'byEntities' : 'byProviders';

/** An entity that no provider refers to directly. */
interface Suspect {
  readonly address: Address;
  readonly relatives: Address[];
  /** How many of its references come from other suspects. */
  internal: number;
}

/** Changes saved records, and keeps the counts right. `collect` ends the job. */
export class References {
  readonly #data: SavedData;
  readonly #changes: Changes | undefined;
  /** Entities that have just been given their data, and whose own links are not counted yet. */
  readonly #added: EntityRecord[] = [];
  /** Entities that have lost a reference. */
  readonly #released: Address[] = [];

  /** `changes` gives the entities that the storage lacks. */
  constructor(data: SavedData, changes?: Changes) {
    this.#data = data;
    this.#changes = changes;
  }

  *setProvider(name: string, record: ProviderRecord | undefined): Work {
    const previous = this.#data.providers.get(name);
    if (!previous && !record) return;
    if (previous?.data !== record?.data) {
      const isAlike = counterOf(previous) === counterOf(record);
      yield* this.#relink(isAlike ? previous?.data : undefined, record?.data, counterOf(record));
      if (!isAlike) yield* this.#relink(previous?.data, undefined, counterOf(previous));
    }
    yield* this.#countAdded();
    this.#data.setProvider(name, record);
    yield;
  }

  *setEntity(address: Address, data: EntityRecord['data']): Work {
    const record = this.#data.editEntity(address);
    const previous = record.data;
    record.data = data;
    yield* this.#relink(previous, data, 'byEntities');
    yield* this.#countAdded();
  }

  /** Deletes what nothing leads to any more, circles included. Returns about how many characters that frees. */
  *collect(): Work<number> {
    const suspects = yield* this.#suspects();
    const kept = new Set(
      [...suspects.keys()].filter((each) => each.byEntities > suspects.get(each)!.internal),
    );
    for (const record of kept) {
      for (const address of suspects.get(record)?.relatives ?? []) kept.add(this.#data.entity(address)!);
      yield;
    }
    let freed = 0;
    for (const [record, { address, relatives }] of suspects) {
      if (kept.has(record)) continue;
      for (const relative of relatives)
        if (this.#data.entity(relative)) this.#data.editEntity(relative).byEntities--;
      this.#data.deleteEntity(address);
      freed += record.data ? (yield* record.data.text()).length : 0;
      yield;
    }
    return freed;
  }

  *#suspects(): Work<Map<EntityRecord, Suspect>> {
    const suspects = new Map<EntityRecord, Suspect>();
    const suspect = (address: Address): Suspect | undefined => {
      const record = this.#data.entity(address);
      if (record && !record.byProviders && !suspects.has(record))
        suspects.set(record, { address, relatives: [], internal: 0 });
      return record && suspects.get(record);
    };
    for (const address of this.#released.splice(0)) {
      suspect(address);
      yield;
    }
    for (const [record, { relatives }] of suspects) {
      for (const [address] of yield* this.#linksOf(record.data)) {
        const relative = suspect(address);
        if (relative) relative.internal++;
        relatives.push(address);
      }
      yield;
    }
    return suspects;
  }

  *#relink(from: Encoded<object> | undefined, to: Encoded<object> | undefined, counter: Counter): Work {
    const data = this.#data;
    const dropped = yield* this.#linksOf(from);
    for (const [address] of yield* this.#linksOf(to)) {
      if (!dropped.get(address) || !data.entity(address)) data.editEntity(address)[counter]++;
      dropped.delete(address);
      const lacking = !data.entity(address)!.data && this.#changes?.entities.get(address)?.data;
      if (lacking) this.#added.push(Object.assign(data.editEntity(address), { data: lacking }));
      yield;
    }
    for (const [address] of dropped) {
      if (!data.entity(address)) continue;
      data.editEntity(address)[counter]--;
      this.#released.push(address);
      yield;
    }
  }

  *#countAdded(): Work {
    for (let record; (record = this.#added.pop());) yield* this.#relink(undefined, record.data, 'byEntities');
  }

  /** Each once. */
  *#linksOf(encoded: Encoded<object> | undefined): Work<AddressMap<true>> {
    const distinct = new AddressMap<true>();
    try {
      for (const address of encoded ? yield* encoded.links() : []) {
        distinct.set(address, true);
        yield;
      }
    } catch (error) {
      this.#data.foundDamage(error);
    }
    return distinct;
  }
}
