// Turns a shape back into a value. Whatever has not changed keeps its identity.
import { isPlainObject, type Fields } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import { Entity } from '../records/entity.js';
import { copyFields, isSameList, setField, type Seal } from '../records/fields.js';
import { toKey } from '../records/ids.js';
import {
  Collection,
  Entry,
  LocalRow,
  Nullable,
  Part,
  PlainData,
  Reference,
  Wrapper,
  type Shape,
} from '../records/shape.js';

/** Beyond this many changed entities, one pass over a list beats a search for each. */
export const FEW_CHANGES = 16;

/** What an element renders as when it must leave its collection. */
export const GONE: unique symbol = Symbol();

/** One way of seeing entities: as they show, or as they are confirmed. */
export interface Viewer {
  readonly seal: Seal;
  /** The entity's value, or `undefined` if it is not to be seen. */
  view(entity: Entity): Fields | undefined;
  /** The value that it last had. */
  lastView(entity: Entity): Fields | null;
  isRemoved(entity: Entity): boolean;
}

/** What stands for an entity that is not to be seen: nothing in a collection, its last value in a relation, else `null`. */
export type Place = 'element' | 'relation' | 'value';

/** `changed`, if given, promises that nothing else has changed since the last render. */
export function render(shape: Shape, viewer: Viewer, place: Place, changed?: readonly Entity[]): unknown {
  if (shape instanceof Entity) {
    const entity = shape.current;
    return (
      viewer.view(entity) ?? (place === 'element' ? GONE : place === 'value' ? null : viewer.lastView(entity))
    );
  }
  if (!(shape instanceof Part)) return shape;
  if (shape instanceof Collection) return renderCollection(shape, viewer, changed);
  if (shape instanceof Wrapper) return renderWrapper(shape, viewer, place, changed);
  if (shape instanceof LocalRow) return renderLocalRow(shape, viewer, place);
  if (shape instanceof Reference) {
    return place === 'element' && shape.inner && viewer.isRemoved(shape.inner.current)
      ? GONE
      : currentId(shape.inner, shape.id);
  }
  if (shape instanceof Entry) {
    const entry = shape.parts.map((part) => render(part, viewer, 'element', changed)) as [unknown, unknown];
    if (entry.includes(GONE)) return GONE;
    return shape.output && isSameList(shape.output, entry) ? shape.output : (shape.output = entry);
  }
  if (shape instanceof Nullable) {
    const value = render(shape.inner, viewer, 'element');
    return value === GONE ? null : value;
  }
  return shape instanceof PlainData ? shape.value : GONE;
}

/** The id as it was sent, or the one that has replaced it. */
export function currentId(record: Entity | undefined, id: Id): Id {
  const entity = record?.current;
  if (!entity || entity.key === toKey(id)) return id;
  return entity.shown ? entity.table.idOf(entity.shown) : entity.key;
}

function renderLocalRow(row: LocalRow, viewer: Viewer, place: Place): unknown {
  const view = render(row.inner, viewer, place);
  if (!view || view === GONE) return view;
  if (view !== row.view) {
    const output = copyFields(view as Fields);
    for (const name of Object.keys(row.locals)) setField(output, name, row.locals[name]);
    row.inner.table.handOut(output, row, view);
    row.view = view;
    row.output = output;
  }
  return row.output;
}

function renderWrapper(wrapper: Wrapper, viewer: Viewer, place: Place, changed?: readonly Entity[]): unknown {
  const { template, names, output } = wrapper;
  let next: Fields | undefined;
  let isGone = false;
  // Every part is rendered, even if one has gone: each must see this round's changes.
  for (const name of names) {
    const part = render(template[name] as Shape, viewer, wrapper.isAnonymous ? 'relation' : place, changed);
    isGone ||= part === GONE;
    if (!next && output && output[name] === part) continue;
    if (!next) {
      next = copyTemplate(template);
      if (output) for (const each of names) next[each] = output[each];
    }
    next[name] = part;
  }
  if (isGone) return GONE;
  return output && !next ? output : (wrapper.output = viewer.seal(next ?? copyTemplate(template)));
}

/** Not from `output`, and not in `copyFields`: V8 is slow at copies of copies, and at a spread shared by many shapes. */
function copyTemplate(template: Fields): Fields {
  return isPlainObject(template) ? { ...template } : copyFields(template);
}

function renderCollection(list: Collection, viewer: Viewer, changed: readonly Entity[] | undefined): unknown {
  const { items, rendered } = list;
  const kept = changed && rendered ? patchShown(list, viewer, changed) : undefined;
  let shown = kept;
  if (!shown || rendered < items.length) {
    const from = kept ? rendered : 0;
    const due = from ? items.slice(from) : items;
    const values = due.map((item) => render(item, viewer, 'element', from ? undefined : changed));
    const visible = values.includes(GONE) ? values.filter((value) => value !== GONE) : values;
    list.isFlat = (!from || list.isFlat) && visible === values && takePlaces(items, from);
    list.rendered = items.length;
    shown = kept
      ? kept.concat(visible)
      : list.shown && isSameList(visible, list.shown)
        ? list.shown
        : visible;
  }
  if (shown !== list.shown) {
    list.shown = shown;
    list.output = viewer.seal(assemble(list.kind, shown));
  }
  return list.output;
}

/** Tells each entity where it is. False if there is any other item, or an entity's second place. */
function takePlaces(items: readonly Shape[], from: number): boolean {
  for (let index = from; index < items.length; index++) {
    const item = items[index];
    if (!(item instanceof Entity) || (item.place < index && items[item.place] === item)) return false;
    item.place = index;
  }
  return true;
}

/** What was rendered, with only the changed rows replaced. Gives up if that takes a pass, or one has left. */
function patchShown(
  list: Collection,
  viewer: Viewer,
  changed: readonly Entity[],
): readonly unknown[] | undefined {
  if (changed.length && !list.isFlat) return;
  const { items } = list;
  const shown = list.shown!;
  let copy: unknown[] | undefined;
  for (const entity of changed) {
    const index = items[entity.place] === entity ? entity.place : items.indexOf(entity);
    if (index < 0 || index >= shown.length) continue;
    const view = viewer.view(entity);
    if (!view) return;
    if (view !== shown[index]) (copy ??= copyList(shown))[index] = view;
  }
  return copy ?? shown;
}

/** `slice` is up to three times as fast as a spread, but thirty times slower on a frozen array. */
function copyList(list: readonly unknown[]): unknown[] {
  return Object.isFrozen(list) ? [...list] : list.slice();
}

export function assemble(kind: Collection['kind'], values: readonly unknown[]): unknown {
  if (kind === 'array') return values;
  if (kind === 'set') return new Set(values);
  const entries = values as [string, unknown][];
  return kind === 'record' ? Object.fromEntries(entries) : new Map(entries);
}
