import type { Fields } from '../../graph/index.js';
import {
  copyFields,
  getField,
  isSameData,
  setField,
  type Change,
  type Entity,
  type Statement,
} from '../../groups/extension/records.js';
import { recordFor } from '../../groups/extension/snapshots.js';
import { RetainedEntities, pendingOf, storeOf, type BoundProvider } from '../../groups/extension/store.js';
import { Encoded } from '../records/encoded.js';
import { groupOfMissed, isMissedName, newMissedName, type MissedChange } from '../records/missed-records.js';
import { isBoundTo, recordOf } from '../records/provider-record.js';
import { catchUp } from '../seeding/catch-up.js';
import { preciseNow } from '../shared/clock.js';
import { finish, type Work } from '../shared/work.js';
import type { SavedEntity, SavedProvider } from '../snapshot/format.js';
import { Link } from '../snapshot/link.js';
import type { Context } from './context.js';
import type { EntityRecorder } from './entity-recorder.js';

interface Entry {
  /** The earlier values of the fields that changed. Absent if the entity was added. */
  before: Map<string, unknown> | undefined;
  /** What it last showed before a change. */
  last: Fields | undefined;
  /** It has a change that is not in the pending changes, and that no run can take back. */
  isDue: boolean;
}

/** What has happened to entities while a saved list with `where` or `handleGroupUpdate` was not open. */
export class MissedChanges {
  readonly #entries = new Map<Entity, Entry>();
  readonly #kept: RetainedEntities = Object.assign(new RetainedEntities(), { label: 'storage' });
  /** By group: whether any such list is bound to it. */
  readonly #isNeeded = new Map<string, boolean>();
  #revision = 0;
  #capturedRevision = 0;
  readonly #context: Context;
  readonly #recorder: EntityRecorder;
  readonly #isOpen: (name: string) => boolean;

  constructor(context: Context, recorder: EntityRecorder, isOpen: (name: string) => boolean) {
    this.#context = context;
    this.#recorder = recorder;
    this.#isOpen = isOpen;
  }

  get hasWork(): boolean {
    return (
      this.#entries.size > 0 && this.#revision !== this.#capturedRevision && !!this.#context.latest.stored()
    );
  }

  /** Lists have opened or closed, or runs have ended. */
  review(): void {
    this.#isNeeded.clear();
    this.#revision++;
  }

  /** A list has closed. It was saved without the moves that runs have made. */
  listClosed(): void {
    this.review();
    this.hear(pendingOf(storeOf(this.#context.scope)).changes);
  }

  hear(changes: readonly Change[], isForced: boolean = false): void {
    for (const { entity, previous, value, source, isSighting, unseen } of changes) {
      if ((isSighting && !previous) || !(isForced || this.#needs(entity))) continue;
      const earlier = previous ?? (unseen?.earlier && { ...value, ...unseen.earlier });
      const entry = this.#entryOf(entity.current, earlier);
      entry.isDue ||= source !== 'optimistic' && source !== 'rollback';
      for (const name of entry.before && earlier ? Object.keys({ ...earlier, ...value }) : []) {
        const was = getField(earlier, name);
        // A field that a fetch shows for the first time has been there all along.
        if (
          entry.before!.has(name) ||
          Object.is(was, getField(value, name)) ||
          (isSighting && was === undefined)
        )
          continue;
        entry.before!.set(name, was);
      }
    }
  }

  /** Notes the saved fields that have lost to what was loaded or written here. */
  compare({ entity }: Statement, { fields }: SavedEntity): void {
    const { value, confirmed, table } = entity;
    if (!value || !this.#needs(entity)) return;
    const lost = Object.entries(fields).filter(
      ([name, saved]) => !table.relationsByName.has(name) && !isSameData(saved, getField(confirmed, name)),
    );
    if (!lost.length && !this.#entries.has(entity)) return;
    const entry = this.#entryOf(entity, value);
    entry.before = new Map([...(entry.before ?? []), ...lost]);
    entry.isDue = true;
  }

  /** Adds a record of each group's changes to the pending ones. Returns its time, if there is any. */
  *capture(): Work<number | undefined> {
    if (!this.hasWork) return;
    const revision = this.#revision;
    const { latest, scope } = this.#context;
    const pending = pendingOf(storeOf(scope));
    const byGroup = new Map<string, MissedChange[]>();
    for (const [entity, { before, isDue }] of this.#entries) {
      const { table, key, status, value } = entity.current;
      const { name } = table.group;
      const isUndone =
        before && value && [...before].every(([field, was]) => isSameData(was, getField(value, field)));
      yield;
      if (status === 'unknown' || !this.#needs(entity) || (pending.has(entity) ? !isDue : isUndone)) continue;
      const earlier = before && status === 'present' ? Object.fromEntries(before) : undefined;
      const change = { entity: new Link(name, key), before: earlier };
      try {
        if (earlier) finish(Encoded.capture(earlier));
        yield* this.#recorder.captureLinked([Link.addressOf(change.entity)]);
      } catch {
        // The list's load puts it right.
        continue;
      }
      if (!byGroup.get(name)?.push(change)) byGroup.set(name, [change]);
    }
    const records: [string, Encoded<SavedProvider>][] = [];
    for (const [group, value] of byGroup)
      records.push([group, yield* Encoded.capture(asProvider(group, value))]);
    if (revision !== this.#revision || revision === this.#capturedRevision) return;

    const followedUntil = preciseNow();
    for (const [group, data] of records)
      latest.pending.setProvider(newMissedName(), {
        record: recordOf({ ...asProvider(group, []), followedUntil }, data),
      });
    for (const [entity, entry] of this.#entries) {
      entry.isDue = false;
      if (!pending.has(entity)) this.#entries.delete(entity);
    }
    this.#kept.retainOnly(Array.from(this.#entries.keys(), ({ current }) => current));
    this.#capturedRevision = revision;
    return records.length ? followedUntil : undefined;
  }

  /** Tells a list that is being restored, once it has its value and before any listener sees that. */
  tell(
    provider: BoundProvider,
    followedUntil: number,
    supply: (record: Encoded<SavedProvider>) => boolean,
  ): void {
    const { node, tables } = provider;
    const pending = pendingOf(storeOf(node.scope));
    const stored = this.#context.latest
      .followers()
      .filter(([name, record]) => isMissedName(name) && record.followedUntil! > followedUntil)
      .map(([, record]) => record)
      .filter(
        (record) => tables.some(({ group }) => group.name === groupOfMissed(record)) && supply(record.data),
      )
      .sort((a, b) => a.followedUntil! - b.followedUntil!);
    const all = new Map<Entity, Pick<Entry, 'before' | 'last'>>();
    const add = (entity: Entity, before: Entry['before'], last?: Fields): void => {
      const first = all.get(entity) ?? { before };
      all.set(entity, { before: first.before && before && new Map([...before, ...first.before]), last });
    };
    for (const { entity, before } of stored.flatMap(({ data }) => data.read().value as MissedChange[])) {
      const { group, key } = Link.addressOf(entity);
      const table = tables.find((each) => each.group.name === group)!;
      add(recordFor(table, key), before && new Map(Object.entries(before)));
    }
    this.hear(pending.changes, true);
    for (const [{ current }, { before, last }] of this.#entries)
      if (tables.includes(current.table)) add(current, before, last);
    const changes = Array.from(all, ([entity, { before, last }]): Change => {
      const { value } = entity;
      const previous = value ? before && withFields(value, before) : before && last;
      return {
        entity,
        previous,
        value,
        source: pending.has(entity) ? 'optimistic' : 'write',
        isSighting: false,
      };
    }).filter(({ previous, value }) => !value || !isSameData(previous, value));
    if (!changes.length) return;
    node.scheduler.beforeListeners(() => {
      if (node.attachment === provider && node.seeded === 'restored') catchUp(provider, changes);
    });
  }

  clear(): void {
    this.#entries.clear();
    this.#kept.retainOnly([]);
    this.review();
  }

  #entryOf(entity: Entity, previous: Fields | undefined): Entry {
    const entry = this.#entries.get(entity) ?? {
      before: previous && new Map(),
      last: undefined,
      isDue: false,
    };
    entry.last = previous ?? entry.last;
    this.#entries.set(entity, entry);
    this.#kept.retain(entity);
    this.#revision++;
    return entry;
  }

  /** Until the storage has answered, any group may have such a list. */
  #needs({ table: { group } }: Entity): boolean {
    const { latest } = this.#context;
    if (!latest.stored()) return true;
    let isNeeded = this.#isNeeded.get(group.name);
    isNeeded ??= latest
      .followers()
      .some(
        ([name, record]) =>
          record.followedUntil !== undefined &&
          isBoundTo(record, group.name) &&
          !isMissedName(name) &&
          !this.#isOpen(name),
      );
    this.#isNeeded.set(group.name, isNeeded);
    return isNeeded;
  }
}

function asProvider(group: string, value: readonly MissedChange[]): SavedProvider {
  const usedAt = Date.now();
  return {
    name: '',
    kind: 'async',
    bindings: [`${group}:`],
    value,
    depth: 0,
    loadedAt: 0,
    usedAt,
    sources: [],
  };
}

function withFields(value: Fields, fields: ReadonlyMap<string, unknown>): Fields {
  const result = copyFields(value);
  for (const [name, field] of fields) setField(result, name, field);
  return result;
}
