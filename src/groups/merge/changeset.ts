// One load's or write's way from the store to the providers that show what it changed.
import { isObject, type Fields } from '../../graph/index.js';
import type { UpdateSource } from '../public-types.js';
import type { Change } from '../changes/updates.js';
import { confirm } from './confirm.js';
import { Entity, type Keeper, type Statement } from '../records/entity.js';
import { append, isSameList } from '../records/fields.js';
import { Notices } from '../notices.js';
import type { Arrival } from './precedence.js';
import { pruneRows } from '../membership/rows.js';
import { entitiesInAll, isShape, type Shape } from '../records/shape.js';
import type { Store } from '../records/store.js';
import type { Table } from '../records/table.js';
import { markStale, refreshView } from '../denormalise/views.js';

export class Commit {
  /** Whether any entity came to show differently. */
  hasChanges = false;
  readonly #store: Store;
  readonly #id: number;
  /** The entities that may show differently, and what each showed before. */
  #entities: Entity[] = [];
  #before: (Fields | undefined)[] = [];
  /** What is said of entities that were never shown. A removal of one is news all the same. */
  #unseen: Map<Entity, Statement> | undefined;

  constructor(
    store: Store,
    readonly source: UpdateSource,
    readonly isSighting: boolean = false,
    readonly author: object | undefined = store.runningHook,
  ) {
    this.#store = store;
    this.#id = ++store.commits;
  }

  confirm(statement: Statement, arrival: Arrival): void {
    const { entity, depth = 0 } = statement;
    const { confirmed, status, table } = entity;
    const won = confirm(statement, arrival);
    if (won && arrival.isLocal)
      for (const listener of table.writeListeners)
        listener(won, status === 'present' ? confirmed : undefined);
    if (!won && statement.presence && !entity.shown) {
      // It stays removed, but a single relation that came with it needs a last value.
      entity.shown = statement.fields;
      this.touch(entity, depth);
    }
    if (status !== 'removed' && entity.status === 'removed') table.removals++;
    if (won && status === 'unknown' && !entity.overlay && (won.presence === false || won.replaced)) {
      (this.#unseen ??= new Map()).set(entity, statement);
    }
    if (entity.confirmed !== confirmed || entity.status !== status || depth > entity.depth)
      this.touch(entity, depth);
  }

  /** Says that the entity's confirmed fields, its overlay or its relations have changed. */
  touch(entity: Entity, depth: number = 0, before: Fields | undefined = entity.value): void {
    if (depth > entity.depth) entity.extras.depth = depth;
    if (entity.visit === this.#id || entity.isFreed) return;
    entity.visit = this.#id;
    this.#entities = append(this.#entities, entity);
    this.#before = append(this.#before, before);
  }

  /** `skipped` is a provider that renders its value itself afterwards. */
  finish(skipped?: Keeper): void {
    const entities = this.#entities;
    if (!entities.length) return;
    const touchedCount = entities.length;
    for (const entity of entities) reveal(entity);

    // The list grows as it is walked: an entity shows differently if one of its relations does.
    const notices = new Notices();
    for (const entity of entities) {
      for (const owner of entity.owners) {
        if (owner instanceof Entity) {
          this.touch(owner);
          markStale(owner, 'relations');
        } else if (owner !== skipped) notices.add(owner, entity);
      }
    }
    for (let index = 0; index < touchedCount; index++) if (entities[index]!.isGone) bury(entities[index]!);
    for (const entity of entities) refreshView(entity);

    this.#announce();
    for (const { keeper, changed } of notices.list) keeper.refresh?.(changed);
    if (this.hasChanges) this.#store.feedback.count(this.author, notices.list);
  }

  #announce(): void {
    const { source, isSighting } = this;
    let byTable: Map<Table, Change[]> | undefined;
    for (let index = 0; index < this.#entities.length; index++) {
      const entity = this.#entities[index]!;
      const previous = this.#before[index];
      const { value, table } = entity;
      if (value === previous && !this.#unseen?.has(entity)) continue;
      this.hasChanges = true;
      const isPending = source === 'optimistic' || this.#store.pending.has(entity);
      if (!isPending && !table.audience.size) continue;
      const change = { entity, previous, value, source, isSighting, statement: this.#unseen?.get(entity) };
      if (isPending) this.#store.pending.add(change);
      byTable ??= new Map();
      if (!byTable.get(table)?.push(change)) byTable.set(table, [change]);
    }
    byTable?.forEach((changes, table) => table.audience.forEach((each) => each.hear(changes, this.author)));
  }
}

/** Puts the optimistic changes on top of the confirmed fields. */
function reveal(entity: Entity): void {
  const { confirmed, overlay, shown } = entity;
  const covered = overlay?.cover(confirmed, entity.status === 'present');
  entity.isVisible = covered ? covered.isVisible : entity.status === 'present';
  if (entity.isVisible) entity.shown = covered ? covered.fields : confirmed;
  const isSimple = !!shown && shown === entity.view && keepsItsRelations(entity, shown);
  markStale(entity, isSimple ? 'fields' : 'relations');
  if (!isSimple) relink(entity);
}

/** The usual update: the fields have changed, and each relation is still the same view. */
function keepsItsRelations({ table, confirmed, shown }: Entity, previous: Fields): boolean {
  if (shown === previous || shown !== confirmed) return false;
  for (const { name } of table.relations) {
    const stored = shown![name];
    if (stored !== previous[name] || (isObject(stored) && isShape(stored))) return false;
  }
  return true;
}

export function relationShapes({ table, confirmed, shown }: Entity): Shape[] {
  const shapes = table.relationsIn(shown);
  return confirmed === shown ? shapes : shapes.concat(table.relationsIn(confirmed));
}

/** Makes the entity an owner of just the entities that it relates to. */
function relink(entity: Entity): void {
  if (!entity.table.relations.length) return;
  const previous = entity.children;
  const shapes = relationShapes(entity);
  let children = entitiesInAll(shapes);
  for (const child of children) {
    if (!child.isGone || child.status !== 'removed') continue;
    for (const shape of shapes) pruneRows(shape, child);
    children = entitiesInAll(shapes);
  }
  if (isSameList(previous, children)) return;
  for (const child of previous) child.removeOwner(entity);
  for (const child of children) child.addOwner(entity);
  entity.children = children;
}

/** Takes an entity that will not come back by itself out of every collection. */
function bury(entity: Entity): void {
  let isRelated = false;
  for (const owner of entity.owners) {
    if (!(owner instanceof Entity)) owner.prune?.(entity);
    else {
      for (const shape of relationShapes(owner)) pruneRows(shape, entity);
      relink(owner);
      isRelated ||= owner.children.includes(entity);
    }
  }
  if (isRelated) return;
  entity.table.retireView(entity);
  entity.shown = entity.view = undefined;
  entity.views?.clear();
  relink(entity);
}
