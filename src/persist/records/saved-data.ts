import type { Key } from '../../groups/extension/records.js';
import type { Work } from '../shared/work.js';
import { badSnapshot } from '../snapshot/codec.js';
import type { SavedGroup } from '../snapshot/format.js';
import type { Address } from '../snapshot/link.js';
import { AddressMap } from './address-map.js';
import { Bucket, type EntityRecord } from './bucket.js';
import type { ProviderRecord } from './provider-record.js';

export type GroupLayout = Pick<SavedGroup, 'relations' | 'reach'>;

/** A tab's copy of what the storage holds, which is decoded piece by piece as it is used. */
export class SavedData {
  readonly providers = new Map<string, ProviderRecord>();
  readonly layouts = new Map<string, GroupLayout>();
  /** By group and number. */
  readonly buckets = new AddressMap<Bucket>();
  /** What has changed since these were last emptied. A provider's summary may change without its value. */
  readonly editedSummaries = new Set<string>();
  readonly editedValues = new Set<string>();
  readonly editedBuckets = new AddressMap<true>();
  /** Something is lost, so the counts of references cannot be trusted. */
  isDamaged = false;

  constructor(
    readonly report: (error: unknown) => void,
    /** One bucket keeps a group's entities in the order in which they came. */
    readonly bucketNumberOf: (key: Key) => number = () => 0,
  ) {}

  setProvider(name: string, record: ProviderRecord | undefined): void {
    if (record?.data !== this.providers.get(name)?.data) this.editedValues.add(name);
    // Of two with one `usedAt`, the later in the map was used last.
    this.providers.delete(name);
    if (record) this.providers.set(name, record);
    this.editedSummaries.add(name);
  }

  entity(address: Address): EntityRecord | undefined {
    if (!this.layouts.has(address.group)) return;
    const bucket = this.buckets.get(this.#bucketOf(address));
    return bucket && this.recordsIn(bucket).get(address.key);
  }

  /** An entity's record, to be changed. It is made if there is none. */
  editEntity(address: Address): EntityRecord {
    const records = this.#editBucket(address);
    if (!records.has(address.key))
      records.set(address.key, { data: undefined, byProviders: 0, byEntities: 0 });
    return records.get(address.key)!;
  }

  deleteEntity(address: Address): void {
    this.#editBucket(address).delete(address.key);
  }

  /** The addresses of one group's entities, or of all. */
  *addresses(only?: string): Generator<Address> {
    const buckets = [...this.buckets].filter(([{ group }]) => group === (only ?? group));
    for (const [{ group }, bucket] of buckets.sort(([a], [b]) => +a.key - +b.key))
      for (const key of this.recordsIn(bucket).keys()) yield { group, key };
  }

  /** The entities that these providers lead to, each once. Throws if one is missing or unreadable. */
  *reachedFrom(providers: Iterable<ProviderRecord>): Work<AddressMap<EntityRecord>> {
    const reached = new AddressMap<EntityRecord>();
    const lists: (readonly Address[])[] = [];
    for (const { data } of providers) lists.push(yield* data.links());
    for (const links of lists) {
      for (const address of links) {
        yield;
        if (reached.get(address)) continue;
        const record = this.entity(address);
        if (!record) throw badSnapshot(`lacks ${address.group} ${address.key}`);
        reached.set(address, record);
        if (record.data) lists.push(yield* record.data.links());
      }
    }
    return reached;
  }

  recordsIn(bucket: Bucket): Map<Key, EntityRecord> {
    try {
      return bucket.records;
    } catch (error) {
      this.foundDamage(error);
      return bucket.records;
    }
  }

  /** Reports the first damage. The next save leaves out what depends on it. */
  foundDamage(error: unknown): void {
    const isKnown = (error as { code?: unknown } | undefined)?.code === 'bad-snapshot';
    if (!this.isDamaged) this.report(isKnown ? error : badSnapshot('has a record that is corrupt', error));
    this.isDamaged = true;
  }

  editProvider(name: string): void {
    this.editedSummaries.add(name);
    this.editedValues.add(name);
  }

  /** Makes every record count as changed. */
  editAll(): void {
    for (const name of this.providers.keys()) this.editProvider(name);
    for (const [place] of this.buckets) this.editedBuckets.set(place, true);
  }

  #bucketOf({ group, key }: Address): Address {
    return { group, key: this.bucketNumberOf(key) };
  }

  #editBucket(address: Address): Map<Key, EntityRecord> {
    const place = this.#bucketOf(address);
    if (!this.buckets.get(place)) this.buckets.set(place, new Bucket());
    if (!this.layouts.has(address.group)) this.layouts.set(address.group, { relations: [], reach: {} });
    this.editedBuckets.set(place, true);
    return this.recordsIn(this.buckets.get(place)!);
  }
}
