// Frees the entities that nothing retains, and the ages by field that nothing can contest.
import { Entity, type Retainer } from '../records/entity.js';
import type { Key } from '../records/ids.js';
import type { Store } from '../records/store.js';
import type { Table } from '../records/table.js';

export class Collector {
  /** Told of each entity that is freed. */
  readonly listeners = new Set<(entity: Entity) => void>();
  readonly #store: Store;
  /** They may have lost their last retainer. */
  #candidates: Entity[] = [];
  /** They wait for older loads and runs to end. */
  readonly #contested = new Set<Entity>();
  /** Those of them that wait for a run, and the first age at which one may be free. Runs can last for days. */
  #behindRuns = { entities: new Set<Entity>(), until: Infinity };
  readonly #unpinned = new Set<Table>();
  #isDue = false;
  #hasHorizonMoved = false;

  constructor(store: Store) {
    this.#store = store;
  }

  review(entity: Entity): void {
    if (entity.isFreed) return;
    this.#candidates.push(entity);
    this.#schedule();
  }

  /** The table has lost a pin. A rebuild of `all` pins it again before the tick ends. */
  reviewTable(table: Table): void {
    this.#unpinned.add(table);
    this.#schedule();
  }

  /** The entity has ages by field, to be dropped when they are no longer needed. */
  watch(entity: Entity): void {
    if (!this.#behindRuns.entities.has(entity)) this.#contested.add(entity);
    this.horizonMoved();
  }

  /** A load or a run has ended. */
  horizonMoved(): void {
    if (!this.#contested.size && !this.#behindRuns.entities.size) return;
    this.#hasHorizonMoved = true;
    this.#schedule();
  }

  free(entity: Entity): void {
    const { table, extras } = entity;
    extras.isFreed = true;
    entity.overlay = undefined;
    table.entities.delete(entity.key);
    // Its id may once have been another entity's, and must not lead there again.
    if (entity.status !== 'unknown') table.aliases.delete(entity.key);
    for (const key of extras.aliases ?? [])
      if (table.aliases.get(key)?.entity === entity) table.aliases.delete(key);
    table.renderKeys.delete(extras.renderKey!);
    for (const child of entity.children) release(child, entity);
    this.#contested.delete(entity);
    this.#behindRuns.entities.delete(entity);
    for (const listener of this.listeners) listener(entity);
  }

  #schedule(): void {
    if (!this.#isDue) this.#store.scheduler.atTickEnd(() => this.#sweep());
    this.#isDue = true;
  }

  #sweep(): void {
    if (this.#hasHorizonMoved) this.#reviewContested();
    for (const { pins, entities } of this.#unpinned)
      if (!pins) entities.forEach((entity) => this.review(entity));
    this.#unpinned.clear();
    const kept = new Set<Entity>();
    // In waves, so that an author is looked at once after all its books and not after each.
    while (this.#candidates.length) {
      const wave = new Set(this.#candidates.filter((entity) => !isPlainlyRetained(entity)));
      this.#candidates = [];
      for (const entity of wave) if (!entity.isFreed) this.#collect(entity, kept);
    }
    this.#isDue = this.#hasHorizonMoved = false;
  }

  #reviewContested(): void {
    const { oldestRun } = this.#store;
    if (this.#behindRuns.until < oldestRun) {
      this.#behindRuns.entities.forEach((entity) => this.#contested.add(entity));
      this.#behindRuns = { entities: new Set(), until: Infinity };
    }
    const behindRuns = this.#behindRuns;
    for (const entity of this.#contested) {
      const writtenAt = entity.stamps?.writtenAt ?? 0;
      if (oldestRun <= writtenAt) {
        behindRuns.entities.add(entity);
        behindRuns.until = Math.min(behindRuns.until, writtenAt);
      } else if (isContested(entity)) continue;
      else {
        this.#candidates.push(entity);
        if (!hasWeakFields(entity)) entity.extras.stamps = undefined;
      }
      this.#contested.delete(entity);
    }
  }

  /** Frees the entity and all that relate to it, unless something retains one of them. */
  #collect(entity: Entity, kept: Set<Entity>): void {
    const reached = new Set([entity]);
    for (const each of reached) {
      const { retainers } = each;
      const isRetained =
        kept.has(each) || each.table.pins > 0 || retainers.some((retainer) => !(retainer instanceof Entity));
      if (!isRetained && isContested(each)) this.#contested.add(each);
      if (isRetained || isContested(each)) return void kept.add(entity);
      for (const parent of retainers) reached.add(parent as Entity);
    }
    for (const each of reached) {
      each.table.retireView(each);
      this.free(each);
    }
  }
}

function isPlainlyRetained({ soleRetainer }: Entity): boolean {
  return !!soleRetainer && !(soleRetainer instanceof Entity);
}

/** Whether something that began before the entity's last write may still answer. */
function isContested({ table, stamps, age, rare }: Entity): boolean {
  if (rare?.waiting?.some((update) => table.oldestLoad < update.age)) return true;
  return stamps
    ? Math.min(table.oldestLoad, table.store.oldestRun) <= stamps.writtenAt
    : table.oldestLoad < age;
}

/** Whether some field is an initial or a cached value, which a snapshot may yet replace. */
export function hasWeakFields({ stamps, confirmed, age }: Entity, weakest: number = -1): boolean {
  if (!stamps) return age <= weakest;
  return Object.keys(confirmed ?? {}).some(
    (name) => (stamps.byField.get(name) ?? stamps.rest).age <= weakest,
  );
}

export function collectorOf(store: Store): Collector {
  return store.extension(Collector);
}

export function release(entity: Entity, retainer: Retainer | Entity): void {
  entity.deleteRetainer(retainer);
  collectorOf(entity.table.store).review(entity);
}

/** The record that an id leads to. A new one is freed again unless something comes to retain it. */
export function recordFor(table: Table, key: Key): Entity {
  return table.find(key) ?? ownRecordFor(table, key);
}

/** The same, but never the successor of a replaced id. */
export function ownRecordFor(table: Table, key: Key): Entity {
  let entity = table.entities.get(key);
  if (entity) return entity;
  table.entities.set(key, (entity = new Entity(table, key)));
  const { renderKeys, store } = table;
  if (renderKeys.size && renderKeys.has(String(key))) entity.extras.renderKey = `${key}#${++store.clock}`;
  collectorOf(store).review(entity);
  return entity;
}
