// Gives an entity with a temporary id the server's.
import { relationShapes, type Commit } from './changeset.js';
import { Entity } from '../records/entity.js';
import { copyFields, getField, setField } from '../records/fields.js';
import { setRows } from '../membership/rows.js';
import { Collection, Envelope, Ghost, Pair, Row, entitiesIn, shows, type Shape } from '../records/shape.js';

/** Puts `real` where `temporary` is. In a collection that has both, the temporary row's place wins. */
export function substitute(shape: Shape, temporary: Entity, real: Entity): Shape {
  const swap = (part: Shape): Shape => substitute(part, temporary, real);
  if (shape === temporary) return real;
  if (shape instanceof Row) shape.entity = swap(shape.entity) as Entity;
  else if (shape instanceof Pair) [shape.key, shape.value] = [swap(shape.key), swap(shape.value)];
  else if (shape instanceof Ghost) shape.shape = swap(shape.shape);
  else if (shape instanceof Envelope) {
    for (const name of shape.names) shape.template[name] = swap(shape.template[name] as Shape);
  } else if (shape instanceof Collection && entitiesIn(shape).includes(temporary)) {
    const { items, edits } = shape;
    const hasRow = items.some((item) => shows(item, temporary));
    setRows(shape, items.filter((item) => !hasRow || !shows(item, real)).map(swap));
    if (edits?.has(temporary)) edits.set(real, [...(edits.get(real) ?? []), ...edits.get(temporary)!]);
    edits?.delete(temporary);
  }
  return shape;
}

/** Makes `real` take over all that `temporary` had: its fields, optimistic changes, places and id. */
export function succeed(commit: Commit, temporary: Entity, real: Entity): void {
  const { table } = real;
  commit.touch(real, temporary.depth, temporary.value ?? real.value);
  inheritFields(temporary, real);
  temporary.overlay?.moveTo(real);
  table.store.pending.replace(temporary, real);

  for (const owner of temporary.owners) {
    if (!(owner instanceof Entity)) owner.replace(temporary, real);
    else {
      // A single relation follows `successor` by itself.
      for (const shape of relationShapes(owner)) substitute(shape, temporary, real);
      commit.touch(owner);
    }
  }
  table.retireView(temporary);
  table.store.collector.free(temporary);
  temporary.extras.successor = real;
  real.extras.aliases = [...(temporary.aliases ?? []), temporary.key, ...(real.aliases ?? [])];
  for (const alias of real.extras.aliases) table.aliases.set(alias, real);
}

function inheritFields(temporary: Entity, real: Entity): void {
  const { idField, store } = real.table;
  const { confirmed, status, age, stamps } = temporary;
  if (real.status === 'unknown') {
    Object.assign(real, { status, age });
    real.extras.stamps = stamps;
    if (idField) stamps?.byField.delete(idField);
    store.collector.watch(real);
  }
  if (!confirmed || real.status === 'removed') return;
  const fields = (real.confirmed = copyFields(real.confirmed ?? {}, confirmed));
  for (const name of Object.keys(confirmed)) {
    if (name !== idField && getField(fields, name) === undefined) setField(fields, name, confirmed[name]);
  }
}
