// What was fetched or written here always shows over a snapshot. Yet the snapshot may be the later
// of the two. Where they differ and nothing proves it the earlier, only a load can tell.
import type { Scope } from '../../graph/index.js';
import { getField, type Entity, type Key, type Table } from '../../groups/extension/records.js';
import { storeOf } from '../../groups/extension/store.js';
import type { SavedEntity, SavedGroup, SavedProvider } from '../snapshot/format.js';
import { Link, linksIn } from '../snapshot/link.js';
import { followTables, saveEntity } from '../snapshot/save-entities.js';
import { isSameValue, type IsRemoved } from './same-value.js';
import type { Write, WriteLog } from './write-log.js';

/** Compares one snapshot's entities with the container's. */
export class Disputes {
  /** A group that is first used later has nothing from before the snapshot. */
  readonly #tables = new Map<string, Table>();
  readonly #groups: ReadonlyMap<string, ReadonlyMap<Key, SavedEntity>>;
  readonly #savedAt: number;
  readonly #log: WriteLog | undefined;
  /** What has a higher age began after the snapshot came, and so is later than it. */
  readonly #cameAt: number;

  constructor(scope: Scope, groups: readonly SavedGroup[], savedAt: number, log: WriteLog | undefined) {
    followTables(scope, (table) => this.#tables.set(table.group.name, table))();
    this.#groups = new Map(
      groups.map(({ name, entities }) => [name, new Map(entities.map((each) => [each.key, each]))]),
    );
    this.#savedAt = savedAt;
    this.#log = log;
    this.#cameAt = storeOf(scope).clock;
  }

  /** The writes to entities that the snapshot lacks. Its lists may be missing those rows. */
  get unmentionedWrites(): Write[] {
    return (this.#log?.all ?? []).filter(
      ({ first: { entity } }) => entity.value && !this.#groups.get(entity.table.group.name)?.has(entity.key),
    );
  }

  readonly isRemoved: IsRemoved = (link) => {
    const { group, key } = Link.addressOf(link);
    return this.#tables.get(group)?.find(key)?.status === 'removed';
  };

  isLater(write: Write | undefined): boolean {
    return !!write && write.serverTime > this.#savedAt;
  }

  /** Those of the providers that show, directly or through relations, an entity which is in dispute now. */
  among(providers: readonly SavedProvider[]): SavedProvider[] {
    const disputed = new Set<SavedEntity>();
    for (const [name, table] of this.#tables) {
      for (const [key, saved] of this.#groups.get(name) ?? []) {
        const entity = table.find(key);
        if (entity && this.#isDisputed(entity, saved)) disputed.add(saved);
      }
    }
    return disputed.size ? providers.filter(({ value }) => this.#leadsTo(value, disputed)) : [];
  }

  #isDisputed(entity: Entity, saved: SavedEntity): boolean {
    const { age, status, table, confirmed } = entity;
    if (age < 0 || age > this.#cameAt) return false;
    const write = this.#log?.of(entity);
    if (status === 'removed') return !saved.isRemoved && !this.isLater(write);
    const [heldVersion, savedVersion] = [table.versionOf(confirmed), table.versionOf(saved.fields)];
    if (heldVersion !== undefined && savedVersion !== undefined && savedVersion < heldVersion) return false;
    const { previous, value } = this.isLater(write) ? write!.last : { previous: undefined, value: undefined };
    const held = saveEntity(entity)?.fields;
    const differs = (name: string): boolean =>
      getField(previous, name) === getField(value, name) &&
      !isSameValue(getField(held, name), saved.fields[name], this.isRemoved);
    return !!saved.isRemoved || Object.keys(saved.fields).some(differs);
  }

  #leadsTo(value: unknown, targets: ReadonlySet<SavedEntity>): boolean {
    const reached = new Set<SavedEntity>();
    const links = linksIn(value);
    for (const link of links) {
      const { group, key } = Link.addressOf(link);
      const saved = this.#groups.get(group)?.get(key);
      if (!saved || reached.has(saved)) continue;
      if (targets.has(saved)) return true;
      reached.add(saved);
      for (const next of linksIn(saved.fields)) links.push(next);
    }
    return false;
  }
}
