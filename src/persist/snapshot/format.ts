// What a snapshot holds, which docs/storage-format.md describes.
import { isObject, type Fields } from '../../graph/index.js';
import { isId, type Key } from '../../groups/extension/records.js';
import { badSnapshot, decode, savedKey, storageRevivers } from './codec.js';

export const DEFAULT_MAX_AGE = 7 * 24 * 3_600_000;

export interface SavedEntity {
  readonly key: Key;
  readonly fields: Fields;
  readonly loadedAt: number;
  /** The levels of cyclic relations that it shows. */
  readonly depth?: number;
  /** Saved only for a single relation, which keeps its last value, or with no fields for a bare id. */
  readonly isRemoved?: true;
}

/** For each cyclic relation, the most levels that any data has had below it. */
export type Reach = Readonly<Record<string, number>>;

export interface SavedGroup {
  readonly name: string;
  readonly relations: readonly string[];
  readonly reach: Reach;
  readonly entities: readonly SavedEntity[];
}

export interface SavedPage {
  readonly cursor: unknown;
  readonly previous: unknown;
  readonly next: unknown;
  readonly total: number | undefined;
  readonly size: number;
  readonly keys: readonly (Key | undefined)[];
  /** How many rows have left and joined the list since the page was requested. */
  readonly left: number;
  readonly joined: number;
}

export interface SavedProvider {
  readonly name: string;
  readonly kind: 'sync' | 'async' | 'paginated';
  readonly bindings: readonly string[];
  readonly value: unknown;
  readonly depth: number;
  readonly loadedAt: number;
  /** When a visit last had this provider. */
  readonly usedAt: number;
  /** The providers and groups that it was built from, as `provider:name` and `group:name`. */
  readonly sources: readonly string[];
  /** For a stored list with `where` or `handleGroupUpdate`: the time up to which it has followed its groups. */
  readonly followedUntil?: number | undefined;
  /** For a stored provider: it has objects without an id, whose relations keep what is removed. */
  readonly hasRelations?: true | undefined;
  readonly paging?: {
    readonly total: number | undefined;
    readonly pages: readonly SavedPage[];
    readonly wayBack: readonly unknown[];
  };
}

export interface Snapshot {
  readonly version: string | number | undefined;
  readonly savedAt: number;
  /** In a storage: the same in every text from one reset to the next. */
  readonly epoch?: { readonly id: string; readonly startedAt: number };
  readonly providers: readonly SavedProvider[];
  readonly groups: readonly SavedGroup[];
}

const isListOf = <T>(list: readonly T[], fits: (item: T) => boolean = () => true): boolean =>
  Array.isArray(list) && list.every((item) => item !== null && item !== undefined && fits(item));

function isSnapshot({ providers, groups }: Snapshot): boolean {
  const isEntity = ({ key, fields }: SavedEntity): boolean => isId(savedKey(key)) && isObject(fields);
  return (
    isListOf(providers, ({ bindings, sources }) => isListOf(bindings) && isListOf(sources)) &&
    isListOf(
      groups,
      ({ relations, reach, entities }) =>
        isListOf(relations) && isObject(reach) && isListOf(entities, isEntity),
    )
  );
}

/** Throws if the text is no snapshot. */
export function parseSnapshot(text: unknown, isStored: boolean = false): Snapshot {
  const snapshot = decode(text, isStored ? storageRevivers : undefined) as Snapshot;
  if (!isObject(snapshot) || !isSnapshot(snapshot)) throw badSnapshot('does not hold providers and groups');
  for (const { entities } of snapshot.groups)
    for (const entity of entities) if (Number.isNaN(entity.key)) Object.assign(entity, { key: 'NaN' });
  return snapshot;
}

/** Gives `undefined` for a snapshot that has expired or is of another version. */
export function readSnapshot(
  text: unknown,
  version: Snapshot['version'],
  maxAge: number,
): Snapshot | undefined {
  const snapshot = parseSnapshot(text, true);
  const oldest = Date.now() - maxAge;
  if (snapshot.version !== version || snapshot.savedAt < oldest) return;
  return { ...snapshot, providers: snapshot.providers.filter(({ usedAt }) => usedAt >= oldest) };
}
