// An entity's view is its fields with the relations filled in: what the app sees.
import { hasSameMembers, isObject, isPlainObject, type Fields } from '../../graph/index.js';
import { Entity } from '../records/entity.js';
import type { CutView } from '../records/extras.js';
import { copyFields, countFields, getField, isSameData, setField, type Seal } from '../records/fields.js';
import { LocalRow, isShape, type Shape } from '../records/shape.js';
import type { Table } from '../records/table.js';
import { hasExpanded } from '../records/walk.js';
import { isProvisional, withAncestors } from '../retention/ancestors.js';
import { render, type Viewer } from './render.js';

/** Sees entities as they show, with cyclic relations filled in to a depth. */
export class ShownViewer implements Viewer {
  constructor(
    readonly seal: Seal,
    readonly depth: number,
  ) {}

  view(entity: Entity): Fields | undefined {
    return entity.isVisible ? viewOf(entity, this.depth) : undefined;
  }

  lastView(entity: Entity): Fields | null {
    return entity.shown ? viewOf(entity, this.depth) : null;
  }

  isRemoved(entity: Entity): boolean {
    return entity.isRemoved;
  }
}

export function markStale(entity: Entity, what: 'fields' | 'relations'): void {
  if (entity.stale !== 'relations') entity.stale = what;
  entity.views?.forEach((each) => (each.isStale = true));
}

/** Brings `entity.view` up to date. */
export function denormalise(entity: Entity): void {
  if (entity.shown) entity.view = viewOf(entity, entity.depth);
}

function viewOf(entity: Entity, depth: number): Fields {
  if (entity.table.isCyclic) return viewAtDepth(entity, depth);
  const { stale, shown } = entity;
  if (stale) {
    const view = stale === 'fields' ? shown! : expand(entity, shown!, 0);
    entity.stale = undefined;
    // Where the stored fields are the view, `expand` copies them only if a relation has changed.
    const isSame =
      entity.view === shown ? view === shown : entity.view && isSameView(entity, view, entity.view);
    if (!isSame) {
      entity.table.retireView(entity);
      entity.view = entity.table.store.seal(view);
    }
    if (stale === 'fields' || canStoreView(entity)) entity.confirmed = entity.shown = entity.view;
  }
  return entity.view!;
}

/** Whether the view says all that the stored fields do, so that one object can serve as both. */
function canStoreView({ table, confirmed, shown, view }: Entity): boolean {
  if (confirmed !== shown) return false;
  for (const { name, route } of table.relations) {
    const stored = getField(shown, name);
    if (stored instanceof Entity ? !view![name] || !route.leaf?.table : isObject(stored) && isShape(stored))
      return false;
  }
  return true;
}

function viewAtDepth(entity: Entity, depth: number): Fields {
  const views = (entity.extras.views ??= new Map<number, CutView>());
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
function expand(
  { table }: Entity,
  fields: Fields,
  depth: number,
  viewerAt?: (depth: number) => Viewer,
): Fields {
  let view = fields;
  for (const { name, isLazy, reach } of table.relations) {
    const shape = table.storedField(fields, name) as Shape;
    if (!shape) continue;
    // At the last level a relation with no entity in it still shows, so that a new leaf has its `replies: []`.
    const isCut = isLazy && depth <= 0 && hasExpanded(shape);
    const below = isLazy ? Math.min(depth - 1, reach < 0 ? depth : reach) : depth;
    const viewer = viewerAt?.(below) ?? new ShownViewer(table.store.seal, below);
    const value = isCut ? undefined : render(shape, viewer, 'relation');
    if (value === fields[name]) continue;
    if (view === fields) view = copyFields(fields);
    setField(view, name, value);
  }
  return view;
}

/** The entity as it would show if some entities had other fields. These views are no references. */
export function expandWith(root: Entity, instead: ReadonlyMap<Entity, Fields>): Fields {
  const affected = withAncestors(instead.keys());
  const viewAt = (entity: Entity, depth: number): Fields => {
    if (!affected.has(entity)) return viewOf(entity, depth);
    const fields = copyFields(instead.get(entity) ?? entity.shown!);
    return expand(entity, fields, depth, (level) =>
      Object.assign(new ShownViewer(root.table.store.seal, level), {
        view: (child: Entity) => (child.isVisible ? viewAt(child, level) : undefined),
      }),
    );
  };
  return viewAt(root, root.depth);
}

/** The entity as it would show if no run were pending. */
export function confirmedView(entity: Entity, depth: number = entity.depth): Fields {
  if (!isProvisional(entity)) return viewOf(entity, depth);
  const { table } = entity;
  const fields = entity.status === 'present' ? entity.confirmed! : entity.shown!;
  const view = expand(entity, fields, depth, (level) => ({
    seal: table.store.seal,
    view: (child) => (child.status === 'present' ? confirmedView(child, level) : undefined),
    lastView: (child) => (child.shown ? confirmedView(child, level) : null),
    isRemoved: (child) => child.status === 'removed',
  }));
  return table.handOut(view, entity);
}

function isSameView({ table }: Entity, a: Fields, b: Fields): boolean {
  for (const name in a) {
    const next = a[name];
    const held = b[name];
    // Unlike `===`, this does not load a string that is on both sides.
    if (Object.is(next, held)) continue;
    const isSame = table.relationsByName.has(name)
      ? isSameRelation(table, next, held)
      : isSameData(next, held);
    if (!isSame) return false;
  }
  return countFields(a) === countFields(b) && Object.getPrototypeOf(a) === Object.getPrototypeOf(b);
}

/** Compares what holds the related entities by content, and the entities by identity. */
function isSameRelation(table: Table, a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b) || a.constructor !== b.constructor) return false;
  for (const { handedOut } of table.related) {
    const source = handedOut.get(b);
    // A row with local fields remembers one output, so it may be rendered anew with nothing changed.
    if (source) return source instanceof LocalRow && hasSameMembers(a, b) && hasSameMembers(b, a);
  }
  const isCollection = Array.isArray(a) || a instanceof Set || a instanceof Map;
  if (!isCollection && !isPlainObject(a)) return isSameData(a, b);
  const [ours, theirs] = [a, b].map((each) =>
    Array.isArray(each) ? each : isCollection ? [...(each as never as [])] : Object.entries(each),
  );
  return (
    ours!.length === theirs!.length &&
    ours!.every((part, index) => isSameRelation(table, part, theirs![index]))
  );
}
