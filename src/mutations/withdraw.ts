// Takes a failed change out from under later ones: two `likes += 1` from 10 become one.
import { copyFields, getField, setField, type Entity } from '../groups/extension/records.js';
import { PRESENCE } from '../groups/extension/runs.js';
import { valuesOf, type Layer } from './layer.js';

/** What the next layers saw in a field, and what they should have. */
type Corrections = Map<string, { readonly from: unknown; readonly to: unknown }>;

const isNamed = (name: unknown): name is string => name !== PRESENCE;

/** Empties a layer, and runs the later recipes again from what it started from. */
export function withdraw(entity: Entity, failed: Layer, later: readonly Layer[]): void {
  const corrections: Corrections = new Map();
  for (const name of failed.openNames) {
    if (isNamed(name))
      corrections.set(name, { from: failed.outputOf(name), to: getField(failed.base, name) });
    failed.values.delete(name);
  }
  for (const layer of later) correct(entity, layer, corrections);
}

/** Corrects one layer, and passes on to the next what that has changed. */
function correct(entity: Entity, layer: Layer, corrections: Corrections): void {
  // A layer that saw another value started from a load or a reply, and owes nothing to the failed one.
  const wrong = [...corrections].filter(([name, { from }]) => Object.is(getField(layer.base, name), from));
  const { values: oldValues, base: oldBase } = layer;
  if (wrong.length) {
    layer.base = copyFields(oldBase ?? {});
    for (const [name, { to }] of wrong) setField(layer.base, name, to);
    redo(entity, layer);
  }
  const wrongNames = wrong.map(([name]) => name);
  for (const name of [...oldValues.keys(), ...layer.values.keys(), ...wrongNames].filter(isNamed)) {
    const from = oldValues.has(name) ? oldValues.get(name) : getField(oldBase, name);
    const output = layer.outputOf(name);
    const hasChanged = !Object.is(from, output);
    if (hasChanged) layer.promoted?.delete(name);
    if (!hasChanged && !wrongNames.includes(name)) corrections.delete(name);
    else corrections.set(name, { from, to: layer.answers?.has(name) ? layer.answers.get(name) : output });
  }
}

function redo(entity: Entity, layer: Layer): void {
  const { run, base, answers } = layer;
  if (!layer.redo || run.outcome === 'failed') return;
  // A recipe that cannot run from the new base has nothing left to show.
  const values = valuesOf(entity.table.scope.guard(() => layer.redo!(entity, base!)) ?? {});
  for (const [name, value] of layer.values) {
    if (answers?.has(name)) values.set(name, value);
    // An ended run has claimed the field already, so it must now confirm the value that it leaves there.
    else if (run.outcome && !values.has(name)) values.set(name, getField(base, name as string));
  }
  layer.values = values;
}
