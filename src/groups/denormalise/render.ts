// Turns a shape back into a value. Whatever has not changed keeps its identity.
import { isPlainObject, type Fields } from '../../graph/index.js';
import { Entity } from '../records/entity.js';
import { copyFields, isSameList, setField, type Seal } from '../records/fields.js';
import { Collection, Constant, Envelope, Ghost, Pair, Row, type Shape } from '../records/shape.js';

/** Beyond this many changed entities, one pass over a list beats a search for each. */
const FEW = 16;

/** What an element renders as when it must leave its collection. */
const GONE = Symbol();

export interface Painter {
  readonly seal: Seal;
  /** The entity's value, or `undefined` if it is not to be seen. */
  view(entity: Entity): Fields | undefined;
  /** What stands for an unseen entity outside any collection. */
  fallback(entity: Entity): Fields | null;
}

/** `changed`, if given, promises that no other entity has changed since the last render. */
export function render(shape: Shape, painter: Painter, changed?: Entity[], isElement?: boolean): unknown {
  if (shape instanceof Entity) {
    return painter.view(shape.current) ?? (isElement ? GONE : painter.fallback(shape.current));
  }
  if (shape instanceof Collection) return renderCollection(shape, painter, changed);
  if (shape instanceof Envelope) return renderEnvelope(shape, painter, changed, isElement);
  if (shape instanceof Row) return renderRow(shape, painter, isElement);
  if (shape instanceof Pair) {
    const entry = [
      render(shape.key, painter, changed, true),
      render(shape.value, painter, changed, true),
    ] as const;
    if (entry.includes(GONE)) return GONE;
    return shape.output && isSameList(shape.output, entry) ? shape.output : (shape.output = entry);
  }
  if (shape instanceof Constant) return shape.value;
  return shape instanceof Ghost ? GONE : shape;
}

function renderRow(row: Row, painter: Painter, isElement: boolean | undefined): unknown {
  const view = render(row.entity, painter, undefined, isElement);
  if (!view || view === GONE) return view;
  if (view !== row.view) {
    const output = copyFields(view as Fields);
    for (const name of Object.keys(row.locals)) setField(output, name, row.locals[name]);
    row.entity.table.handOut(output, row, view);
    row.view = view;
    row.output = output;
  }
  return row.output;
}

function renderEnvelope(
  envelope: Envelope,
  painter: Painter,
  changed?: Entity[],
  isElement?: boolean,
): unknown {
  const { template, names, output } = envelope;
  // Not from `output`, and not in `copyFields`: V8 is slow at copies of copies, and at a spread shared by many shapes.
  const next = isPlainObject(template) ? { ...template } : copyFields(template);
  let isGone = false;
  let isSame = !!output;
  // Every part is rendered, even if one has gone: each must see this round's changes.
  for (const name of names) {
    const part = render(template[name] as Shape, painter, changed, isElement);
    isGone ||= part === GONE;
    isSame &&= output![name] === part;
    next[name] = part;
  }
  if (isGone) return GONE;
  return isSame ? output : (envelope.output = painter.seal(next));
}

function renderCollection(list: Collection, painter: Painter, changed: Entity[] | undefined): unknown {
  let parts =
    list.isFlat && changed && changed.length <= FEW ? patchParts(list, painter, changed) : undefined;
  if (!parts) {
    const shown = list.items.map((item) => render(item, painter, changed, true));
    const all = shown.includes(GONE) ? shown.filter((part) => part !== GONE) : shown;
    list.isFlat = all === shown && list.items.every(takePlace);
    parts = list.parts && isSameList(all, list.parts) ? list.parts : all;
  }
  if (parts !== list.parts) {
    list.parts = parts;
    list.output = painter.seal(assemble(list.kind, parts));
  }
  return list.output;
}

/** Tells an entity where it is. False for any other item, and for an entity's second place. */
function takePlace(item: Shape, index: number, items: readonly Shape[]): boolean {
  if (!(item instanceof Entity) || (item.place < index && items[item.place] === item)) return false;
  item.place = index;
  return true;
}

/** Copies a flat list with only the changed rows replaced. Gives up if one of them has left. */
function patchParts(list: Collection, painter: Painter, changed: Entity[]): readonly unknown[] | undefined {
  const parts = list.parts!;
  let copy: unknown[] | undefined;
  for (const entity of changed) {
    const index = entity.placeIn(list.items);
    if (index < 0) continue;
    const view = painter.view(entity);
    if (!view) return;
    if (view !== parts[index]) (copy ??= copyList(parts))[index] = view;
  }
  return copy ?? parts;
}

/** `slice` is up to three times as fast as a spread, but thirty times slower on a frozen array. */
function copyList(list: readonly unknown[]): unknown[] {
  return Object.isFrozen(list) ? [...list] : list.slice();
}

export function assemble(kind: Collection['kind'], parts: readonly unknown[]): unknown {
  if (kind === 'array') return parts;
  if (kind === 'set') return new Set(parts);
  const pairs = parts as [string, unknown][];
  return kind === 'record' ? Object.fromEntries(pairs) : new Map(pairs);
}
