// Changes that a saved list has missed are stored as a provider of their own, which keeps their entities.
import type { Fields } from '../../graph/index.js';
import type { Link } from '../snapshot/link.js';
import { isBoundTo, type ProviderSummary } from './provider-record.js';
import type { SavedData } from './saved-data.js';

const PREFIX = 'headwaters:missed:';
/** The oldest go beyond this many. A list that has missed so much is put right by its load. */
const MOST_RECORDS = 500;

export interface MissedChange {
  readonly entity: Link;
  /** The earlier values of the fields that changed. Absent if the entity was added or removed. */
  readonly before: Fields | undefined;
}

export function newMissedName(): string {
  return `${PREFIX}${Math.random().toString(36).slice(2)}`;
}

export function isMissedName(name: string): boolean {
  return name.startsWith(PREFIX);
}

/** The group whose changes such a record has. */
export function groupOfMissed({ bindings }: ProviderSummary): string {
  return bindings[0]!.slice(0, -1);
}

/** The records that every saved list of their group knows of already. */
export function needlessMissedNames({ providers }: SavedData): string[] {
  const missed: string[] = [];
  /** By binding, the earliest time that a list has followed until. */
  const earliest = new Map<string, number>();
  providers.forEach(({ followedUntil, bindings }, name) => {
    if (followedUntil === undefined) return;
    if (isMissedName(name)) missed.push(name);
    else
      for (const each of bindings)
        earliest.set(each, Math.min(followedUntil, earliest.get(each) ?? Infinity));
  });
  const timeOf = (name: string): number => providers.get(name)!.followedUntil!;
  const lists = [...earliest];
  return missed
    .sort((a, b) => timeOf(b) - timeOf(a))
    .filter((name, index) => {
      const group = groupOfMissed(providers.get(name)!);
      const isNeeded = lists.some(
        ([binding, until]) => until < timeOf(name) && isBoundTo({ bindings: [binding] }, group),
      );
      return !isNeeded || index >= MOST_RECORDS;
    });
}
