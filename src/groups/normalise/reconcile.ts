// Lets a new shape take over from an old one, so that equal content keeps its identity.
import { Entity } from '../records/entity.js';
import { getField, isSameData, isSameList, setField } from '../records/fields.js';
import { Collection, Constant, Envelope, Pair, Row, isHidden, subjectOf, type Shape } from '../records/shape.js';

/**
 * Gives `previous` if `next` says the same, and otherwise `next` with the parts that they share.
 * `isEdit` says that `next` was made from what `previous` showed, and so lacks its hidden rows.
 */
export function reconcile(next: Shape, previous: Shape, isEdit: boolean): Shape {
  if (next instanceof Entity) return next;
  if (next instanceof Collection && previous instanceof Collection && next.kind === previous.kind) {
    return reconcileCollection(next, previous, isEdit);
  }
  if (next instanceof Envelope && previous instanceof Envelope)
    return reconcileEnvelope(next, previous, isEdit);
  if (next instanceof Row && previous instanceof Row) {
    return next.entity === previous.entity && isSameData(next.locals, previous.locals) ? previous : next;
  }
  if (next instanceof Pair && previous instanceof Pair) {
    next.key = reconcile(next.key, previous.key, isEdit);
    next.value = reconcile(next.value, previous.value, isEdit);
    return next.key === previous.key && next.value === previous.value ? previous : next;
  }
  if (next instanceof Constant && previous instanceof Constant && isSameData(next.value, previous.value))
    return previous;
  return next;
}

function reconcileEnvelope(next: Envelope, previous: Envelope, isEdit: boolean): Envelope {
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
  let bySubject: Map<Entity | undefined, Shape> | undefined;
  next.items.forEach((item, index) => {
    if (item instanceof Entity) return;
    const subject = subjectOf(item);
    let counterpart = previous.items[index];
    if (subject && subject !== subjectOf(counterpart)) {
      bySubject ??= new Map(previous.items.map((each) => [subjectOf(each), each]));
      counterpart = bySubject.get(subject);
    }
    next.items[index] = reconcile(item, counterpart, isEdit);
  });
  if (isEdit) keepHidden(next, previous);
  if (isSameList(next.items, previous.items)) return previous;
  if (isEdit) next.edits = previous.edits;
  next.parts = previous.parts;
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
    else if (isHidden(item)) followers.set(anchor, [...(followers.get(anchor) ?? []), item]);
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
