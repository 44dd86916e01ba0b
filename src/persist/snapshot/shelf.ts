import type { Scope } from '../../graph/index.js';
import { Entity, isSameList, type Key, type Statement, type Table } from '../../groups/extension/records.js';
import { RetainedEntities } from '../../groups/extension/store.js';
import { badSnapshot } from './codec.js';
import type { SavedEntity, SavedGroup } from './format.js';
import { Link, linksIn } from './link.js';
import { loadEntities, tablesByName, type SavedTable } from './load-entities.js';
import { duplicateName, followTables, reachOf, relationsOf, saveEntity } from './save-entities.js';

interface ShelvedGroup extends Pick<SavedGroup, 'relations' | 'reach'> {
  readonly entities: Map<Key, SavedEntity>;
}

export interface ShelfOwner {
  /** The age at which an entity that was loaded at this time enters the store. */
  ageAt(loadedAt: number): number;
  entered?(statements: readonly Statement[]): void;
  /** What was saved of this group no longer fits it. */
  refused(group: string): void;
}

/**
 * A snapshot's entities. A group's options are not known until the app uses it, so its entities
 * wait here until then. From then on they are held in the store, where writes and removals reach them.
 */
export class Shelf extends RetainedEntities {
  readonly label: string = 'snapshot';
  readonly #waiting = new Map<string, ShelvedGroup>();
  /** Kept while a group waits, whose relations may need the last value of one that is removed meanwhile. */
  readonly #entered = new Map<string, ShelvedGroup>();
  readonly #tables = new Map<string, Table>();
  readonly #ambiguous = new Set<string>();
  readonly #stopFollowing: () => void;

  constructor(
    readonly scope: Scope,
    readonly owner?: ShelfOwner,
  ) {
    super();
    this.#stopFollowing = followTables(scope, (table) => {
      const { name } = table.group;
      if (this.#tables.has(name)) this.#ambiguous.add(name);
      else this.#tables.set(name, table);
      this.#enter([table]);
    });
  }

  add(groups: readonly SavedGroup[]): void {
    for (const { name, relations, reach, entities } of groups) {
      this.#waiting.set(name, {
        relations,
        reach,
        entities: new Map(entities.map((each) => [each.key, each])),
      });
    }
    this.#enter(this.#tables.values());
  }

  /** What a held entity relates to is kept by it, so only those that wait need following. */
  holdOnlyLinked(values: readonly unknown[]): void {
    const needed = new Set<Entity | SavedEntity>();
    const links = values.flatMap(linksIn);
    for (const link of links) {
      const { group, key } = Link.addressOf(link);
      const waiting = this.#waiting.get(group)?.entities.get(key);
      const found = waiting ?? this.#tables.get(group)?.find(key);
      if (waiting && !needed.has(waiting)) for (const next of linksIn(waiting.fields)) links.push(next);
      if (found) needed.add(found);
    }
    this.retainOnly([...needed].filter((each) => each instanceof Entity));
  }

  /** The entities that these values lead to, each once. Throws if a group's name does not tell it apart. */
  groupsFor(values: readonly unknown[]): SavedGroup[] {
    const groups = new Map<string, Map<Key, SavedEntity | undefined>>();
    const links = values.flatMap(linksIn);
    for (const link of links) {
      const address = Link.addressOf(link);
      const live = this.#tables.get(address.group)?.find(address.key);
      // A temporary id may have been replaced since the link was made.
      const key = (address.key = live?.key ?? address.key);
      const entities = groups.get(address.group) ?? new Map<Key, SavedEntity | undefined>();
      if (entities.has(key)) continue;
      const saved = live
        ? (saveEntity(live) ?? this.#lastValueOf(live))
        : this.#waiting.get(address.group)?.entities.get(key);
      groups.set(address.group, entities.set(key, saved));
      if (saved) for (const next of linksIn(saved.fields)) links.push(next);
    }
    return Array.from(groups, ([name, entities]) => {
      if (this.#ambiguous.has(name)) throw duplicateName('groups', name);
      const table = this.#tables.get(name);
      const { relations = [], reach = {} } = table
        ? { relations: relationsOf(table), reach: reachOf(table) }
        : (this.#waiting.get(name) ?? {});
      return { name, relations, reach, entities: [...entities.values()].filter((each) => !!each) };
    });
  }

  clear(): void {
    this.#waiting.clear();
    this.#entered.clear();
    this.retainOnly([]);
  }

  close(): void {
    this.clear();
    this.#stopFollowing();
  }

  #lastValueOf({ table, key, status }: Entity): SavedEntity | undefined {
    const saved = status === 'removed' && this.#entered.get(table.group.name)?.entities.get(key);
    return saved ? { ...saved, isRemoved: true } : undefined;
  }

  #enter(from: Iterable<Table>): void {
    if (!this.#waiting.size) return;
    const owner = this.owner!;
    const tables = tablesByName(from);
    const misfits = [...tables.values()].filter((table) => {
      const saved = this.#waiting.get(table.group.name);
      return saved && !isSameList(saved.relations, relationsOf(table));
    });
    const due: SavedTable[] = [];
    for (const [name, table] of tables) {
      const saved = this.#waiting.get(name);
      this.#waiting.delete(name);
      if (misfits.some((misfit) => table.reachable.has(misfit))) owner.refused(name);
      else if (saved) due.push({ table, reach: saved.reach, entities: [...saved.entities.values()] });
      else due.push({ table, reach: {}, entities: this.#removedFrom(table) });
      if (saved) this.#entered.set(name, saved);
    }
    if (!this.#waiting.size) this.#entered.clear();
    try {
      const statements = loadEntities(due, tables, (loadedAt) => owner.ageAt(loadedAt));
      for (const { entity } of statements) this.retain(entity);
      owner.entered?.(statements);
    } catch (error) {
      for (const { table } of due) owner.refused(table.group.name);
      this.scope.report(badSnapshot('has entities that do not fit their group', error));
    }
  }

  #removedFrom(table: Table): SavedEntity[] {
    const saved = this.#entered.get(table.group.name)?.entities.values() ?? [];
    return [...saved].filter(({ key }) => table.find(key)?.status === 'removed');
  }
}
