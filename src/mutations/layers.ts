// The optimistic changes on one entity. They lie over its confirmed fields and never mix with them,
// so taking one back is dropping a layer.
import type { Fields } from '../graph/index.js';
import {
  PRESENCE,
  confirm,
  copyFields,
  getField,
  keepWritten,
  setField,
  type Commit,
  type Entity,
  type FieldName,
  type Overlay,
  type Redo,
  type Statement,
} from '../groups/index.js';
import type { Run } from './run.js';

type Values = Map<FieldName, unknown>;

/** One optimistic write. */
interface Layer {
  readonly run: Run;
  /** The fields that it touched. */
  values: Values;
  /** What showed when it was made. */
  base: Fields | undefined;
  /** What was confirmed then. */
  readonly beneath: Fields | undefined;
  /** The object that was written, for its prototype. */
  readonly model: Fields;
  readonly redo: Redo | undefined;
  /** What the run has since written for real. */
  readonly answers: Values;
  /** The touched fields that became confirmed as they were, when the run succeeded. */
  readonly promoted: Set<FieldName>;
}

function valuesOf(fields: Fields, presence?: boolean): Values {
  const values: Values = new Map(Object.entries(fields));
  return presence === undefined ? values : values.set(PRESENCE, presence);
}

/** Lays a layer on what shows. A field that has become confirmed still covers the layers below. */
function stack(showing: Values, { values, answers, promoted }: Layer): void {
  for (const [name, value] of values) {
    if (answers.has(name) || promoted.has(name)) showing.delete(name);
    else showing.set(name, value);
  }
}

export class Layers implements Overlay {
  #entity: Entity;
  /** In the order they were made. */
  #layers: Layer[] = [];

  static of(entity: Entity): Layers {
    entity.table.store.overlaid.add(entity);
    return (entity.overlay ??= new Layers(entity)) as Layers;
  }

  constructor(entity: Entity) {
    this.#entity = entity;
  }

  get mayExist(): boolean {
    return this.#layers.some(
      ({ values, answers, promoted }) =>
        values.get(PRESENCE) && !answers.has(PRESENCE) && !promoted.has(PRESENCE),
    );
  }

  add(run: Run, { fields, presence }: Statement, redo: Redo | undefined): void {
    const values = valuesOf(fields, presence);
    const { shown: base, confirmed: beneath } = this.#entity;
    this.#layers.push({
      run,
      values,
      base,
      beneath,
      model: fields,
      redo,
      answers: new Map(),
      promoted: new Set(),
    });
    run.layerCount++;
  }

  cover(confirmed: Fields = {}, isPresent: boolean): { fields: Fields; isVisible: boolean } {
    const showing: Values = new Map();
    for (const layer of this.#layers) stack(showing, layer);
    const fields = copyFields(confirmed, this.#layers[0]?.model);
    for (const [name, value] of showing) if (name !== PRESENCE) setField(fields, name, value);
    return { fields, isVisible: (showing.get(PRESENCE) as boolean | undefined) ?? isPresent };
  }

  priorsOf(age: number, name: FieldName): unknown[] | undefined {
    const own = this.#layers.filter(({ run, values }) => run.age === age && values.has(name));
    if (!own.length) return;
    if (name === PRESENCE) return [true];
    return own.flatMap(({ base, beneath }) =>
      [base, beneath].flatMap((each) => (each ? [this.#entity.table.storedField(each, name)] : [])),
    );
  }

  answer(age: number, { fields, presence }: Statement): void {
    for (const { run, answers } of this.#layers) {
      if (run.age !== age) continue;
      for (const [name, value] of valuesOf(fields, presence)) answers.set(name, value);
    }
  }

  describe(): { run: string; fields: string[] }[] {
    return this.#layers.map(({ run, values }) => ({
      run: run.label,
      fields: Array.from(values, ([name, value]) =>
        name !== PRESENCE ? name : value ? '(put)' : '(removed)',
      ),
    }));
  }

  moveTo(real: Entity): void {
    const target = Layers.of(real);
    for (const { values } of this.#layers) values.delete(real.table.idField!);
    target.#layers = [...this.#layers, ...target.#layers];
    this.#entity.overlay = undefined;
  }

  /** Takes back, or confirms, the changes of a run that has ended. */
  settle(run: Run, commit: Commit): void {
    if (run.outcome === 'failed')
      for (const layer of this.#layers) if (layer.run === run) this.#withdraw(layer);
    this.#promote(commit);
    if (run.outcome === 'succeeded') this.#reserve(run);
    this.#dropSpent();
    commit.touch(this.#entity);
  }

  /** Empties a layer, and runs the later recipes again from what it started from. */
  #withdraw(failed: Layer): void {
    /** For each field, what the later layers saw and what they should have. */
    const corrections = new Map<string, { from: unknown; to: unknown }>();
    for (const [name, from] of failed.values) {
      if (failed.answers.has(name)) continue;
      failed.values.delete(name);
      if (name !== PRESENCE) corrections.set(name, { from, to: getField(failed.base, name) });
    }
    for (const layer of this.#layers.slice(this.#layers.indexOf(failed) + 1)) {
      const { values: before, base: baseBefore } = layer;
      const wrong = [...corrections].filter(([name, { from }]) =>
        Object.is(getField(layer.base, name), from),
      );
      if (wrong.length) this.#redo(layer, wrong);
      for (const name of new Set([
        ...before.keys(),
        ...layer.values.keys(),
        ...wrong.map(([name]) => name),
      ])) {
        if (name === PRESENCE) continue;
        const valueIn = (values: Values): unknown =>
          values.has(name) ? values.get(name) : getField(layer.base, name);
        const to = layer.answers.has(name) ? layer.answers.get(name) : valueIn(layer.values);
        corrections.set(name, { from: before.has(name) ? before.get(name) : getField(baseBefore, name), to });
        if (!Object.is(before.get(name), layer.values.get(name))) layer.promoted.delete(name);
      }
    }
  }

  #redo(layer: Layer, corrections: [string, { to: unknown }][]): void {
    const base = (layer.base = copyFields(layer.base ?? {}));
    for (const [name, { to }] of corrections) setField(base, name, to);
    if (!layer.redo || layer.run.outcome === 'failed') return;
    // A recipe that cannot run from the new base has nothing left to show.
    const values = valuesOf(this.#entity.table.scope.guard(() => layer.redo!(this.#entity, base)) ?? {});
    for (const [name, value] of layer.values) {
      if (layer.answers.has(name)) values.set(name, value);
      // Its run has claimed the field already, so it must now confirm the value that it leaves there.
      else if (layer.run.outcome && !values.has(name)) values.set(name, getField(base, name as string));
    }
    layer.values = values;
  }

  /** Confirms what successful runs left unanswered, unless it was computed from a change still pending. */
  #promote(commit: Commit): void {
    const entity = this.#entity;
    const showing: Values = new Map();
    for (const layer of this.#layers) {
      const { run, values, answers, promoted, redo, model } = layer;
      const isDue = (name: FieldName): boolean =>
        !answers.has(name) && !promoted.has(name) && !(redo && showing.has(name));
      const due = run.outcome === 'succeeded' ? [...values].filter(([name]) => isDue(name)) : [];
      if (due.length) {
        const named = due.filter((entry): entry is [string, unknown] => entry[0] !== PRESENCE);
        const presence = new Map(due).get(PRESENCE) as boolean | undefined;
        commit.confirm(
          { entity, fields: copyFields(Object.fromEntries(named), model), presence },
          run.ending!,
        );
        for (const [name] of due) promoted.add(name);
        if (presence !== undefined) keepWritten(entity);
      }
      stack(showing, layer);
    }
  }

  /** Claims the fields whose values must wait, so that loads and replies meanwhile are judged against the run. */
  #reserve(run: Run): void {
    const entity = this.#entity;
    for (const { values, answers, promoted } of this.#layers.filter((layer) => layer.run === run)) {
      const waiting = [...values.keys()].filter(
        (name) => !answers.has(name) && !promoted.has(name),
      ) as string[];
      const fields = Object.fromEntries(waiting.map((name) => [name, getField(entity.confirmed, name)]));
      if (waiting.length) confirm({ entity, fields, presence: undefined }, run.ending!);
    }
  }

  /** An ended run's layer stays while it covers an earlier one, or may have to run again. */
  #dropSpent(): void {
    const kept: Layer[] = [];
    for (const layer of this.#layers) {
      const names = [...layer.values.keys()];
      const covers = kept.some(({ values }) => names.some((name) => values.has(name)));
      const mayRedo =
        kept.length > 0 && layer.redo && !(names.length && names.every((name) => layer.answers.has(name)));
      if (!layer.run.outcome || covers || mayRedo) kept.push(layer);
      else layer.run.layerDropped();
    }
    this.#layers = kept;
    if (kept.length) return;
    this.#entity.overlay = undefined;
    this.#entity.table.store.overlaid.delete(this.#entity);
  }
}
