import type { Key } from '../../groups/extension/records.js';
import type { Work } from '../shared/work.js';
import { checksumOf } from '../snapshot/codec.js';
import type { SavedEntity } from '../snapshot/format.js';
import { Encoded } from './encoded.js';
import { unseal } from './record-text.js';

/** A prime, so that ids which rise in even steps still spread. */
const BUCKETS = 2039;
/** Neighbouring numbers share a bucket, since they tend to be loaded and saved together. */
const NEIGHBOURS = 64;

/** An entity in the storage. It stays for as long as something there refers to it. */
export interface EntityRecord {
  /** Absent if it was removed. */
  data: Encoded<SavedEntity> | undefined;
  /** How many providers, and how many entities, refer to it. */
  byProviders: number;
  byEntities: number;
}

export function bucketNumberOf(key: Key): number {
  const spread = Number.isSafeInteger(key) ? Math.floor(Math.abs(+key) / NEIGHBOURS) : checksumOf(`${key}`);
  return spread % BUCKETS;
}

/**
 * Some entities of one group, stored as one text with a line for each. IndexedDB takes about as long over a
 * record as over fifty entities, so with a record for each, reading them would take seconds.
 */
export class Bucket {
  #stored: unknown;
  #records: Map<Key, EntityRecord> | undefined;

  constructor(stored?: unknown) {
    this.#stored = stored;
  }

  /** Parsed at the first use, which throws if the text is damaged. It is empty from then on. */
  get records(): Map<Key, EntityRecord> {
    if (this.#records) return this.#records;
    const records = (this.#records = new Map<Key, EntityRecord>());
    const stored = this.#stored;
    this.#stored = undefined;
    for (const line of stored === undefined ? [] : unseal(stored).split('\n')) {
      const [key, byProviders, byEntities] = line.split('\t', 3) as [string, string, string];
      const text = line.slice(key.length + byProviders.length + byEntities.length + 3);
      records.set(key.startsWith('"') ? (JSON.parse(key) as string) : Number(key), {
        data: text ? new Encoded<SavedEntity>(text) : undefined,
        byProviders: Number(byProviders),
        byEntities: Number(byEntities),
      });
    }
    return records;
  }
}

export function* printEntity(key: Key, { data, byProviders, byEntities }: EntityRecord): Work<string> {
  const spelled = typeof key === 'string' ? JSON.stringify(key) : key;
  return `${spelled}\t${byProviders}\t${byEntities}\t${data ? yield* data.text() : ''}`;
}
