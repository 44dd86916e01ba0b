import type { Fields } from '../../graph/index.js';
import { Entity, type Key, type Statement, type Table } from '../../groups/extension/records.js';
import { RESTORED } from '../../groups/extension/snapshots.js';
import { RetainedEntities } from '../../groups/extension/store.js';
import type { Changes, EntityChange } from '../records/changes.js';
import { Encoded } from '../records/encoded.js';
import { finish, type Work } from '../shared/work.js';
import { notSerialisable } from '../snapshot/capture.js';
import type { SavedEntity } from '../snapshot/format.js';
import type { Address } from '../snapshot/link.js';
import { reachOf, relationsOf, saveEntity, storedLink } from '../snapshot/save-entities.js';
import type { Context } from './context.js';
import type { GroupNames } from './group-names.js';

/** An entity as this tab last saved or restored it. What differs from this is the tab's own change. */
export interface Baseline {
  /** Absent if it did not exist. */
  readonly fields: Fields | undefined;
  readonly data: EntityChange['data'];
  /** The changes that have it and all that it leads to. */
  completeIn?: Changes;
}

export function addressOf({ table, key }: Entity): Address {
  return { group: table.group.name, key };
}

export function confirmedFields({ status, confirmed }: Entity): Fields | undefined {
  return status === 'present' ? confirmed : undefined;
}

/** Tells a bare id that its entity is removed, and not merely unknown. */
function tombstoneOf({ key, status }: Entity): SavedEntity | undefined {
  return status === 'removed' ? { key, fields: {}, loadedAt: 0, isRemoved: true } : undefined;
}

/** Finds what has changed in the entities that are saved, and adds it to the pending changes. */
export class EntityRecorder {
  baselines = new WeakMap<Entity, Baseline>();
  /** Keeps the entities that were changed or asked for, for as long as the storage has them. */
  readonly kept: RetainedEntities = Object.assign(new RetainedEntities(), { label: 'storage' });
  /** With the names that were written, which count even if they have the value that they had. */
  readonly #dirty = new Map<Entity, readonly string[] | undefined>();
  /** Their relations have changed, and may lead to entities that the storage lacks. */
  readonly #relinked = new Set<Entity>();
  /** The age of the last replaced id that has been dealt with. */
  #renamedUntil = 0;
  readonly #context: Context;
  readonly #groups: GroupNames;

  constructor(context: Context, groups: GroupNames) {
    this.#context = context;
    this.#groups = groups;
  }

  get hasWork(): boolean {
    return this.#dirty.size > 0 || this.#relinked.size > 0;
  }

  /** The entity, which has a baseline, may have changed. */
  mark(entity: Entity, written?: readonly string[]): void {
    const earlier = this.#dirty.get(entity);
    const isSame = !written?.some((name) => !earlier?.includes(name));
    this.#dirty.set(entity, earlier && isSame ? earlier : written && [...(earlier ?? []), ...written]);
    this.kept.retain(entity);
  }

  /** Follows a write that has given a saved entity its real id. */
  followAliases({ entity }: Statement): void {
    const { latest } = this.#context;
    const { table, confirmed } = entity;
    const since = this.#renamedUntil;
    for (const key of entity.aliases ?? []) {
      const { age = 0 } = table.aliases.get(key) ?? {};
      if (age <= since || table.find(key) !== entity) continue;
      this.#renamedUntil = Math.max(this.#renamedUntil, age);
      const renaming = {
        ...addressOf(entity),
        key,
        to: entity.key,
        toId: confirmed && table.idOf(confirmed),
      };
      // A storage that has not answered may have it too.
      if (latest.stored() && !latest.hasEntity(renaming)) continue;
      latest.pending.rename(renaming);
      if (!this.baselines.has(entity)) this.baselines.set(entity, { fields: undefined, data: undefined });
      for (const each of [entity, ...entity.retainers])
        if (each instanceof Entity && this.baselines.has(each)) this.mark(each, []);
    }
  }

  /** The storage has this id. If it has been told that the id was replaced, that is a new entity's. */
  claimKey({ aliases }: Table, key: Key): void {
    if (aliases.size && (aliases.get(key)?.age ?? Infinity) <= this.#renamedUntil) aliases.delete(key);
  }

  /** Adds an entity's change, if it has one. Throws if it has no baseline and cannot be serialised. */
  capture(entity: Entity): Baseline {
    const baseline = this.baselines.get(entity);
    const written = this.#dirty.get(entity);
    if (!this.#dirty.delete(entity) && baseline) return baseline;
    const { table } = entity;
    const fields = confirmedFields(entity);
    let changed: EntityChange['changed'] = 'presence';
    if (!baseline && entity.age <= RESTORED) changed = [];
    else if (baseline && !baseline.fields === !fields && (baseline.data || entity.status !== 'removed'))
      changed = differences(table, baseline.fields, fields, written);
    if (baseline && !changed.length && !written) return baseline;

    let data: EntityChange['data'];
    try {
      const saved = saveEntity(entity, storedLink) ?? tombstoneOf(entity);
      data = saved && finish(Encoded.capture(saved, this.#context.isSavedWhole));
    } catch (error) {
      if (!baseline) throw error;
      this.#complain(entity, error);
      return baseline;
    }
    const { pending } = this.#context.latest;
    this.#context.complain(entity, undefined);
    if (!pending.layouts.has(table.group.name) || table.isCyclic) this.captureLayouts([table]);
    pending.addEntity(addressOf(entity), { data, changed, base: baseline?.data });
    const isRelinked = changed === 'presence' || changed.some((name) => table.relationsByName.has(name));
    if (baseline && isRelinked && table.relations.length) this.#relinked.add(entity);
    return this.baselines.set(entity, { fields, data }).get(entity)!;
  }

  *captureDirty(): Work {
    for (const entity of this.#dirty.keys()) {
      if (entity.isFreed || !this.#groups.isCurrent(entity.table)) this.#dirty.delete(entity);
      else yield void this.capture(entity);
    }
    for (const entity of this.#relinked) {
      const baseline = this.baselines.get(entity);
      try {
        if (baseline?.data) yield* this.captureLinked(yield* baseline.data.links());
      } catch (error) {
        this.#complain(entity, error);
      }
      if (baseline === this.baselines.get(entity)) this.#relinked.delete(entity);
    }
  }

  /** Adds all that some links lead to, since another tab may have taken any of it out of the storage. */
  *captureLinked(links: readonly Address[]): Work {
    const { latest } = this.#context;
    const reached = new Set<Baseline>();
    const lists = [links];
    for (const list of lists) {
      for (const address of list) {
        yield;
        const entity = this.#groups.tables.get(address.group)?.find(address.key);
        const baseline = entity && this.capture(entity);
        if (!baseline || baseline.completeIn === latest.pending || reached.has(baseline)) continue;
        reached.add(baseline);
        const { entities } = latest.pending;
        if (!entities.get(address)) entities.set(address, { data: baseline.data, changed: [] });
        if (baseline.data && entity.table.relations.length) lists.push(yield* baseline.data.links());
      }
    }
    for (const baseline of reached) baseline.completeIn = latest.pending;
  }

  captureLayouts(tables: readonly Table[]): void {
    const { layouts } = this.#context.latest.pending;
    for (const table of tables.flatMap(({ reachable }) => [...reachable]))
      layouts.set(table.group.name, { relations: relationsOf(table), reach: reachOf(table) });
  }

  /** Lets go of the entities that have left the storage. */
  *release(): Work {
    const gone = new Set<Entity>();
    for (const entity of this.kept.listed) {
      if (!this.#context.latest.hasEntity(addressOf(entity)) || !this.#groups.isCurrent(entity.table))
        gone.add(entity);
      yield;
    }
    if (gone.size)
      this.kept.retainOnly(this.kept.retained.filter((each) => !gone.has(each) || this.#dirty.has(each)));
  }

  clear(): void {
    this.baselines = new WeakMap();
    this.#renamedUntil = 0;
    this.#dirty.clear();
    this.#relinked.clear();
    this.kept.retainOnly([]);
  }

  #complain(entity: Entity, error: unknown): void {
    const users = entity.retainers.flatMap((owner) =>
      owner !== this.kept && 'label' in owner ? [owner.label] : [],
    );
    const name = `${entity.table.group.name} ${entity.key}${users.length ? ` (in ${users.slice(0, 3).join(', ')})` : ''}`;
    this.#context.complain(entity, notSerialisable(name, reasonOf(error), error));
  }
}

/** Whatever a getter has thrown. */
export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : 'reading it failed';
}

function differences(
  table: Table,
  before: Fields = {},
  now: Fields = {},
  written: readonly string[] = [],
): string[] {
  const names = before === now ? written : Object.keys({ ...before, ...now });
  return names.filter(
    (name) =>
      written.includes(name) || !Object.is(table.storedField(before, name), table.storedField(now, name)),
  );
}
