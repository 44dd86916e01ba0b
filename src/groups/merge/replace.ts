// Gives an entity with a temporary id the server's.
import { pendingOf } from '../changes/pending.js';
import { createRowSpeller } from '../denormalise/row-content.js';
import { Entity } from '../records/entity.js';
import { copyFields, getField, setField } from '../records/fields.js';
import type { Key } from '../records/ids.js';
import { Box, Collection, Entry, Wrapper, type Shape } from '../records/shape.js';
import type { Arrival } from '../records/stamps.js';
import type { Statement } from '../records/statement.js';
import { relationShapes, shows } from '../records/walk.js';
import { collectorOf } from '../retention/collector.js';
import type { Changeset } from './changeset.js';

/** Puts `real` where `temporary` is. In a collection that has both, the temporary row's place wins. */
export function substitute(shape: Shape, temporary: Entity, real: Entity): Shape {
  const swap = (part: Shape): Shape => substitute(part, temporary, real);
  if (shape === temporary) return real;
  if (shape instanceof Box) shape.inner = swap(shape.inner as Shape);
  else if (shape instanceof Entry) [shape.key, shape.value] = [swap(shape.key), swap(shape.value)];
  else if (shape instanceof Wrapper) {
    for (const name of shape.names) shape.template[name] = swap(shape.template[name] as Shape);
  } else if (shape instanceof Collection) substituteRows(shape, temporary, real);
  return shape;
}

function substituteRows(list: Collection, temporary: Entity, real: Entity): void {
  const { items, edits } = list;
  const renamed = items.filter((item) => shows(item, temporary));
  // A pending change has taken the temporary row out, and that goes for its double too.
  const isOut = edits?.get(temporary)?.at(-1)?.isListed === false;
  const rivals =
    renamed.length || isOut ? items.filter((item) => shows(item, real) && !renamed.includes(item)) : [];
  const swapped = items.map((item) => substitute(item, temporary, real));
  if (edits?.has(temporary)) edits.set(real, [...(edits.get(real) ?? []), ...edits.get(temporary)!]);
  edits?.delete(temporary);
  if (!renamed.length && !isOut) return;
  const spell = createRowSpeller();
  // Two wrappers with different data are two rows, whatever entity they share.
  const repeats = rivals.filter(
    (rival) => !(rival instanceof Wrapper) || renamed.some((row) => spell(row) === spell(rival)),
  );
  list.items = repeats.length ? swapped.filter((_, index) => !repeats.includes(items[index])) : swapped;
}

/** Makes `real` take over all that `temporary` had: its fields, optimistic changes, places and id. */
export function succeed(changeset: Changeset, temporary: Entity, real: Entity): void {
  const { table, extras } = real;
  const { store } = table;
  changeset.touchAsSuccessor(real, temporary);
  inheritFields(temporary, real);
  temporary.overlay?.moveTo(real);
  pendingOf(store).replace(temporary, real);
  if (real.shown && temporary.status !== 'present') pendingOf(store).markNew(real);

  for (const retainer of temporary.retainers) {
    if (!(retainer instanceof Entity)) retainer.replace(temporary, real);
    else {
      // A single relation follows `successor` by itself.
      for (const shape of relationShapes(retainer)) substitute(shape, temporary, real);
      changeset.touch(retainer);
    }
  }
  const { aliases = [], renderKey = String(temporary.key), waiting, keepsLastValue } = temporary.extras;
  const inherited = aliases.filter((key) => table.aliases.get(key)?.entity === temporary);
  for (const key of inherited) table.aliases.set(key, { entity: real, age: table.aliases.get(key)!.age });
  table.retireView(temporary);
  collectorOf(store).free(temporary);
  temporary.extras.successor = real;

  table.aliases.delete(real.key);
  extras.aliases = [...inherited, ...(extras.aliases ?? [])].filter((key) => key !== real.key);
  addAlias(temporary.key, real);
  table.renderKeys.delete(extras.renderKey!);
  table.renderKeys.add((extras.renderKey = renderKey));
  extras.keepsLastValue ||= keepsLastValue;
  if (waiting) extras.waiting = [...waiting, ...(extras.waiting ?? [])];
}

export function addAlias(key: Key, entity: Entity): void {
  const { table, extras } = entity;
  table.aliases.set(key, { entity, age: ++table.store.clock });
  table.replacements++;
  if (!extras.aliases?.includes(key)) extras.aliases = [...(extras.aliases ?? []), key];
}

function inheritFields(temporary: Entity, real: Entity): void {
  const { idField, store } = real.table;
  const { confirmed, status, age, stamps } = temporary;
  if (real.status === 'unknown') {
    Object.assign(real, { status, age });
    real.extras.stamps = stamps;
    if (idField) stamps?.byField.delete(idField);
    collectorOf(store).watch(real);
  }
  if (!confirmed || real.status === 'removed') return;
  const fields = (real.confirmed = copyFields(real.confirmed ?? {}, confirmed));
  for (const name of Object.keys(confirmed)) {
    if (name !== idField && getField(fields, name) === undefined) setField(fields, name, confirmed[name]);
  }
}

/** Comes before a confirmed write that named its entity by a replaced id. */
export function noteOverwrite({ entity, fields, presence, oldKey }: Statement, { run }: Arrival): void {
  const alias = entity.table.aliases.get(oldKey!);
  if (!alias) return;
  if (presence) alias.overwrite = { run, before: entity.confirmed ?? {}, written: fields };
  else if (alias.overwrite) alias.overwrite.written = { ...alias.overwrite.written, ...fields };
}

/** A replaced id is replaced again, so what this run has put under it was a new entity: `real`. */
export function undoOverwrite(changeset: Changeset, oldKey: Key, real: Entity, arrival: Arrival): void {
  const { table } = real;
  const { entity, overwrite } = table.aliases.get(oldKey) ?? {};
  if (!entity || overwrite?.run !== arrival.run) return;
  const { before, written } = overwrite;
  const names = Object.keys(written).filter((name) => name !== table.idField);
  const isIntact = (name: string): boolean =>
    Object.is(table.storedField(entity.confirmed, name), table.storedField(written, name));
  const restored = names.filter(isIntact).map((name) => [name, table.storedField(before, name)]);
  changeset.confirm({ entity, fields: Object.fromEntries(restored), presence: undefined }, arrival);
  const fields = (real.confirmed = copyFields(real.confirmed ?? {}));
  for (const name of names) if (getField(fields, name) === undefined) setField(fields, name, written[name]);
}
