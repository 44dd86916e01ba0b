import type { Address } from '../snapshot/link.js';
import type { EntityRecord } from './bucket.js';
import { Changes, entityAfter } from './changes.js';
import type { ProviderRecord } from './provider-record.js';
import type { SavedData } from './saved-data.js';

/** What the storage will hold once this tab's changes are in it. */
export class LatestData {
  /** Oldest first. All but the last have been given to the storage. */
  #layers = [new Changes()];

  /** `stored` gives nothing until the storage's data may show. */
  constructor(readonly stored: () => SavedData | undefined) {}

  /** The changes that the next save takes. */
  get pending(): Changes {
    return this.#layers.at(-1)!;
  }

  take(): Changes {
    const { pending } = this;
    this.#layers.push(new Changes());
    return pending;
  }

  /** `stored` has these changes now. */
  drop(changes: Changes): void {
    this.#layers = this.#layers.filter((each) => each !== changes || each === this.pending);
  }

  /** The storage did not take these changes. Those that followed are saved again too, to keep the order. */
  putBack(changes: Changes): void {
    const index = this.#layers.indexOf(changes);
    if (index < 0) return;
    const again = new Changes();
    for (const layer of this.#layers.splice(index)) again.append(layer);
    this.#layers.push(again);
  }

  clear(): void {
    this.#layers = [new Changes()];
  }

  provider(name: string): ProviderRecord | undefined {
    let record = this.stored()?.providers.get(name);
    for (const layer of this.#layers) {
      if (record && layer.renamings.size) record = { ...record, data: layer.withRealIds(record.data) };
      record = layer.providerAfter(name, layer.isForgotten(name) ? undefined : record);
    }
    return record;
  }

  /** The lists that follow their groups, and the records of what those have missed. */
  followers(): [string, ProviderRecord][] {
    const names = new Set<string>();
    const add = (record: ProviderRecord | undefined, name: string): unknown =>
      record?.followedUntil !== undefined && names.add(name);
    this.stored()?.providers.forEach(add);
    for (const { providers } of this.#layers) providers.forEach(({ record }, name) => add(record, name));
    return [...names].flatMap((name): [string, ProviderRecord][] => {
      const record = this.provider(name);
      return record ? [[name, record]] : [];
    });
  }

  hasEntity(address: Address): boolean {
    let has = !!this.stored()?.entity(address);
    for (const layer of this.#layers)
      has = !!layer.entities.get(address) || (has && !layer.isRenamed(address));
    return has;
  }

  /** Throws if the record is damaged. */
  entity(address: Address): Pick<EntityRecord, 'data'> | undefined {
    let record: Pick<EntityRecord, 'data'> | undefined = this.stored()?.entity(address);
    for (const layer of this.#layers) {
      if (layer.isRenamed(address)) record = undefined;
      else if (record?.data && layer.renamings.size) record = { data: layer.withRealIds(record.data) };
      const change = layer.entities.get(address);
      if (change) record = { data: record ? entityAfter(change, record.data) : change.data };
    }
    return record;
  }

  /** A group's entities, perhaps with repeats. */
  addresses(group: string): Address[] {
    const addresses = [...(this.stored()?.addresses(group) ?? [])];
    for (const { entities } of this.#layers)
      for (const [address] of entities) if (address.group === group) addresses.push(address);
    return addresses.filter((address) => this.hasEntity(address));
  }
}
