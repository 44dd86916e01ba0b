import { getField, isSameList, setField, type Key } from '../../groups/extension/records.js';
import type { Id } from '../../groups/index.js';
import { finish, type Work } from '../shared/work.js';
import type { SavedEntity } from '../snapshot/format.js';
import { Link, linksIn, objectsIn, type Address } from '../snapshot/link.js';
import { AddressMap } from './address-map.js';
import { Encoded } from './encoded.js';
import type { ProviderRecord, ProviderSummary } from './provider-record.js';
import type { GroupLayout } from './saved-data.js';

export interface ProviderChange {
  /** Absent if the provider leaves the storage. */
  readonly record: ProviderRecord | undefined;
  /** It gives way to a value that is saved already, as an initial value does. */
  readonly isFallback?: boolean;
}

/** What is new of a provider whose value is not. */
export type Use = Partial<Pick<ProviderSummary, 'usedAt' | 'followedUntil'>>;

export interface EntityChange {
  /** The whole entity, for a storage that lacks it. Absent if it was removed, and has no last value. */
  readonly data: Encoded<SavedEntity> | undefined;
  /** The fields that this tab changed, or `presence` if it added or removed the entity. */
  readonly changed: readonly string[] | 'presence';
  /** What they were changed in. While the storage still has that, there is nothing to merge. */
  readonly base?: Encoded<SavedEntity> | undefined;
}

/** Some providers: those with these names, and all the members of these families. */
export interface NamePattern {
  readonly names: readonly string[];
  readonly families: readonly string[];
}

export function matches({ names, families }: NamePattern, name: string): boolean {
  return (
    names.includes(name) || (name.endsWith(')') && families.some((family) => name.startsWith(`${family}(`)))
  );
}

/** A temporary id, and the one that replaced it. */
export interface Renaming extends Address {
  readonly to: Key;
  /** `to` as the entity spells it. */
  readonly toId?: Id | undefined;
}

/** What a tab has changed, to be merged into whatever the storage holds by then. */
export class Changes {
  /** They apply before `providers`. */
  readonly forgotten = new Set<NamePattern>();
  readonly providers = new Map<string, ProviderChange>();
  readonly uses = new Map<string, Use>();
  /** An entity is stored only if a stored provider leads to it. */
  readonly entities = new AddressMap<EntityChange>();
  /** They apply first, to what is stored. */
  readonly renamings = new Set<Renaming>();
  readonly layouts = new Map<string, GroupLayout>();

  get isEmpty(): boolean {
    const { forgotten, providers, uses, renamings, entities } = this;
    return !(forgotten.size || providers.size || uses.size || renamings.size) && entities.isEmpty;
  }

  isForgotten(name: string): boolean {
    for (const pattern of this.forgotten) if (matches(pattern, name)) return true;
    return false;
  }

  isRenamed({ group, key }: Address): boolean {
    for (const renaming of this.renamings) if (renaming.key === key && renaming.group === group) return true;
    return false;
  }

  /** A value from before these changes, with the real ids in its links. */
  withRealIds<T extends object>(data: Encoded<T>): Encoded<T> {
    for (const renaming of this.renamings) data = finish(renamed(data, renaming)) ?? data;
    return data;
  }

  /** What these changes make of a provider that is held and not forgotten. */
  providerAfter(name: string, held: ProviderRecord | undefined): ProviderRecord | undefined {
    const { record, isFallback } = this.providers.get(name) ?? { record: held };
    const isAlike = held && held.kind === record?.kind && isSameList(held.bindings, record.bindings);
    const result = isFallback && isAlike ? held : record;
    const use = this.uses.get(name);
    return result && use ? { ...result, ...use, usedAt: Math.max(result.usedAt, use.usedAt ?? 0) } : result;
  }

  forget(pattern: NamePattern): void {
    for (const name of this.providers.keys()) if (matches(pattern, name)) this.providers.delete(name);
    this.forgotten.add(pattern);
  }

  setProvider(name: string, change: ProviderChange): void {
    const earlier = this.providers.get(name);
    if (change.isFallback && earlier?.record && !earlier.isFallback) return;
    this.uses.delete(name);
    this.providers.delete(name);
    this.providers.set(name, earlier && !earlier.record ? { record: change.record } : change);
  }

  addUse(name: string, use: Use): void {
    this.uses.set(name, { ...this.uses.get(name), ...use });
  }

  addEntity(address: Address, { data, changed, base }: EntityChange): void {
    const held = this.entities.get(address);
    const earlier = held?.changed ?? [];
    if (earlier.length) base = held!.base;
    if (earlier === 'presence' || changed === 'presence') changed = 'presence';
    else if (earlier.length) changed = [...new Set([...earlier, ...changed])];
    this.entities.set(address, { data, changed, base });
  }

  rename(renaming: Renaming): void {
    this.renamings.add(renaming);
    this.entities.delete(renaming);
    for (const [name, change] of this.providers) {
      const data = finish(renamed(change.record?.data, renaming));
      if (data) this.providers.set(name, { ...change, record: { ...change.record!, data } });
    }
    for (const [address, change] of this.entities) {
      const data = finish(renamed(change.data, renaming));
      if (data) this.entities.set(address, { ...change, data });
    }
  }

  /** Adds changes that were made after these. */
  append(later: Changes): void {
    for (const renaming of later.renamings) this.rename(renaming);
    for (const pattern of later.forgotten) this.forget(pattern);
    for (const [name, change] of later.providers) this.setProvider(name, change);
    for (const [name, use] of later.uses) this.addUse(name, use);
    for (const [address, change] of later.entities) this.addEntity(address, change);
    for (const [group, layout] of later.layouts) this.layouts.set(group, layout);
  }
}

/** What a change makes of a stored entity. Throws if that is damaged. */
export function entityAfter(
  { data, changed, base }: EntityChange,
  stored: EntityChange['data'],
): EntityChange['data'] {
  if (!changed.length) return stored ?? data;
  if (base && base === stored && changed !== 'presence') return data;
  const held = stored?.read();
  const mine = data?.read();
  if (mine?.isRemoved && (!held || Object.keys(mine.fields).length)) return data;
  if (!mine || mine.isRemoved) return held && new Encoded({ ...held, isRemoved: true });
  // An edit does not bring back what another tab has removed.
  if (!held || held.isRemoved) return changed === 'presence' ? data : stored;
  const fields = { ...held.fields };
  for (const name of changed === 'presence' ? Object.keys(mine.fields) : changed)
    setField(fields, name, getField(mine.fields, name));
  return new Encoded({ ...held, ...mine, fields });
}

/** A copy with the real id in its links, if any of them has the temporary one. */
export function* renamed<T extends object>(
  encoded: Encoded<T> | undefined,
  { group, key, to, toId = to }: Renaming,
): Work<Encoded<T> | undefined> {
  const isOld = (address: Address): boolean => address.key === key && address.group === group;
  yield;
  if (!encoded || !(yield* encoded.links()).some(isOld)) return;
  const copy = encoded.copy();
  const isRowOf = (wanted: Key, row: unknown): boolean =>
    row instanceof Link && Link.addressOf(row).key === wanted && Link.addressOf(row).group === group;
  // In a list that has both, the temporary row's place wins.
  for (const rows of objectsIn(copy).filter(Array.isArray)) {
    if (!rows.some((row) => isRowOf(key, row))) continue;
    for (let index = rows.length; index--;) if (isRowOf(to, rows[index])) rows.splice(index, 1);
  }
  for (const address of linksIn(copy).map(Link.addressOf).filter(isOld)) {
    address.key = to;
    if (address.bareId !== undefined) address.bareId = toId;
  }
  return new Encoded(copy);
}
