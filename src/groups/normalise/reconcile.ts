// Lets a new shape take over from an old one, so that equal content keeps its identity.
import type { Entity } from '../records/entity.js';
import { getField, isSameData, isSameList, setField } from '../records/fields.js';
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
import { isHidden, subjectOf } from '../records/walk.js';

/**
 * Gives `previous` if `next` says the same, and otherwise `next` with the parts that they share.
 * `isEdit` says that `next` was made from what `previous` showed, and so lacks its hidden rows.
 */
export function reconcile(next: Shape, previous: Shape, isEdit: boolean): Shape {
  if (!(next instanceof Part)) {
    // An edited copy shows `null` for an entity whose removal may yet be rolled back.
    return isEdit && next === null && previous instanceof Nullable && isHidden(previous.inner)
      ? previous
      : next;
  }
  if (next === previous || next.constructor !== previous?.constructor) return next;
  if (next instanceof Collection) return reconcileCollection(next, previous as Collection, isEdit);
  if (next instanceof Wrapper) return reconcileWrapper(next, previous as Wrapper, isEdit);
  if (next instanceof Entry) {
    next.key = reconcile(next.key, (previous as Entry).key, isEdit);
    next.value = reconcile(next.value, (previous as Entry).value, isEdit);
  } else if (next instanceof Nullable)
    next.inner = reconcile(next.inner, (previous as Nullable).inner, isEdit);
  const isSame =
    isSameList(next.parts, (previous as Part).parts) && isSameData(dataOf(next), dataOf(previous));
  return isSame ? previous : next;
}

/** What a part has besides its shapes. */
function dataOf(part: Shape): unknown {
  if (part instanceof LocalRow) return part.locals;
  if (part instanceof Reference) return part.id;
  return part instanceof PlainData ? part.value : undefined;
}

function reconcileWrapper(next: Wrapper, previous: Wrapper, isEdit: boolean): Wrapper {
  const { template } = next;
  const names = Object.keys(template);
  let isRestSame = names.length === Object.keys(previous.template).length;
  let areShapesSame = true;
  for (const name of names) {
    const held = getField(previous.template, name);
    if (next.names.includes(name)) {
      const shape = reconcile(template[name] as Shape, held as Shape, isEdit);
      setField(template, name, shape);
      areShapesSame &&= shape === held;
      isRestSame &&= previous.names.includes(name);
    } else if (!Object.hasOwn(previous.template, name) || !isSameData(template[name], held))
      isRestSame = false;
    else if (held !== undefined) setField(template, name, held);
  }
  if (isRestSame) next.output = previous.output;
  return isRestSame && areShapesSame ? previous : next;
}

function reconcileCollection(next: Collection, previous: Collection, isEdit: boolean): Collection {
  if (next.kind !== previous.kind) return next;
  const { items } = next;
  const earlier = previous.items;
  let bySubject: Map<Entity | undefined, Shape> | undefined;
  items.forEach((item, index) => {
    if (!(item instanceof Part)) return;
    const subject = subjectOf(item);
    let counterpart = earlier[index];
    if (subject && subject !== subjectOf(counterpart)) {
      bySubject ??= new Map(earlier.map((each) => [subjectOf(each), each]));
      counterpart = bySubject.get(subject);
    }
    items[index] = reconcile(item, counterpart, isEdit);
  });
  if (isEdit) keepHidden(next, previous);
  if (isSameList(next.items, earlier)) return previous;
  if (isEdit) next.edits = previous.edits;
  next.shown = previous.shown;
  next.output = previous.output;
  return next;
}

/** Puts each hidden row back after the nearest row before it that is still there. */
function keepHidden(next: Collection, previous: Collection): void {
  if (!previous.items.some(isHidden)) return;
  const staying = new Set(next.items.map((item) => subjectOf(item)));
  const followers = new Map<Entity | undefined, Shape[]>();
  let anchor: Entity | undefined;
  for (const item of previous.items) {
    const subject = subjectOf(item);
    if (subject && staying.has(subject)) anchor = subject;
    else if (isHidden(item) && !followers.get(anchor)?.push(item)) followers.set(anchor, [item]);
  }
  const takeFollowers = (subject: Entity | undefined): Shape[] => {
    const items = followers.get(subject) ?? [];
    followers.delete(subject);
    return items;
  };
  next.items = [
    ...takeFollowers(undefined),
    ...next.items.flatMap((item) => [item, ...takeFollowers(subjectOf(item))]),
  ];
}
