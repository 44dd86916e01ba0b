// An entity's view is its fields with the relations filled in: what the app sees.
import type { Fields } from '../graph/index.js';
import { isProvisional, type Entity } from './entity.js';
import { copyFields, getField, isSameData, isSameList, setField, type Seal } from './fields.js';
import { render, type Painter } from './render.js';
import { entitiesIn, type Shape } from './shape.js';

/** Paints entities as they show, with cyclic relations filled in to a depth. */
export class ShownPainter implements Painter {
  constructor(
    readonly seal: Seal,
    readonly depth: number,
    /** A single relation keeps a removed entity's last value; a provider shows `null`. */
    readonly isRelation: boolean,
  ) {}

  view(entity: Entity): Fields | undefined {
    return entity.isVisible ? viewOf(entity, this.depth) : undefined;
  }

  fallback(entity: Entity): Fields | null {
    return this.isRelation && entity.shown ? viewOf(entity, this.depth) : null;
  }
}

export function markStale(entity: Entity): void {
  entity.isStale = true;
  entity.views?.forEach((each) => (each.isStale = true));
}

/** Brings `entity.view` up to date. */
export function refreshView(entity: Entity): void {
  if (entity.shown) entity.view = viewOf(entity, entity.depth);
}

function viewOf(entity: Entity, depth: number): Fields {
  if (entity.table.isCyclic) return viewAtDepth(entity, depth);
  if (entity.isStale) {
    const view = expand(entity, entity.shown!, 0);
    entity.isStale = false;
    if (!entity.view || !isSameView(entity, view, entity.view))
      entity.view = entity.table.handOut(view, entity);
  }
  return entity.view!;
}

function viewAtDepth(entity: Entity, depth: number): Fields {
  const views = (entity.views ??= new Map<number, { view: Fields; isStale: boolean }>());
  const known = views.get(depth);
  if (known?.isStale === false) return known.view;
  const fresh = expand(entity, entity.shown!, depth);
  // Depths that cut nothing off give one object.
  const twin = [known, ...views.values()].find((each) => each && isSameView(entity, fresh, each.view));
  const view = twin?.view ?? entity.table.handOut(fresh, entity);
  const { depths } = entity.table;
  depths.set(view, Math.min(depth, depths.get(view) ?? depth));
  views.set(depth, { view, isStale: false });
  return view;
}

/** Fills in the relations of any version of an entity's fields. */
export function expand(
  { table }: Entity,
  fields: Fields,
  depth: number,
  painterAt: (depth: number) => Painter = (level) => new ShownPainter(table.store.seal, level, true),
): Fields {
  if (!table.relations.length) return fields;
  const view = copyFields(fields);
  for (const { name, isLazy } of table.relations) {
    const shape = getField(fields, name) as Shape;
    if (!shape) continue;
    // At the last level an empty relation still shows, so that a new leaf has its `replies: []`.
    const isCut = isLazy && depth <= 0 && entitiesIn(shape).length > 0;
    setField(view, name, isCut ? undefined : render(shape, painterAt(isLazy ? depth - 1 : depth)));
  }
  return view;
}

/** The entity as it would show if no run were pending. */
export function confirmedView(entity: Entity, depth: number = entity.depth): Fields {
  if (!isProvisional(entity)) return viewOf(entity, depth);
  const { table } = entity;
  const fields = entity.status === 'present' ? entity.confirmed! : entity.shown!;
  const view = expand(entity, fields, depth, (level) => ({
    seal: table.store.seal,
    view: (child) => (child.status === 'present' ? confirmedView(child, level) : undefined),
    fallback: (child) => (child.shown ? confirmedView(child, level) : null),
  }));
  return table.handOut(view, entity);
}

function isSameView({ table }: Entity, a: Fields, b: Fields): boolean {
  let count = 0;
  for (const name in a) {
    const next = a[name];
    const held = b[name];
    count++;
    if (next === held) continue;
    if (!table.relationsByName.has(name)) {
      if (!isSameData(next, held)) return false;
    } else if (!Array.isArray(next) || !Array.isArray(held) || !isSameList(next, held)) return false;
  }
  for (const _ in b) count--;
  return !count && Object.getPrototypeOf(a) === Object.getPrototypeOf(b);
}
