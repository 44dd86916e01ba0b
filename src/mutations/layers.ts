// The optimistic changes on one entity. They lie over its confirmed fields and never mix with them,
// so taking one back is dropping a layer.
import type { Fields } from '../graph/index.js';
import {
  PRESENCE,
  contest,
  copyFields,
  keepWritten,
  setField,
  type Commit,
  type Entity,
  type FieldName,
  type Overlay,
  type Redo,
  type Statement,
} from '../groups/index.js';
import { Layer, valuesOf, type Values } from './layer.js';
import type { Run } from './run.js';
import { withdraw } from './withdraw.js';

export class Layers implements Overlay {
  #entity: Entity;
  /** In the order they were made. */
  #layers: Layer[] = [];

  static of(entity: Entity): Layers {
    entity.table.store.overlaid.add(entity);
    return (entity.extras.overlay ??= new Layers(entity)) as Layers;
  }

  constructor(entity: Entity) {
    this.#entity = entity;
  }

  get mayExist(): boolean {
    return this.#layers.some((layer) => layer.values.get(PRESENCE) && layer.isOpen(PRESENCE));
  }

  add(run: Run, statement: Statement, redo: Redo | undefined): void {
    this.#layers.push(new Layer(run, statement, redo));
    run.layerCount++;
  }

  cover(confirmed: Fields = {}, isPresent: boolean): { fields: Fields; isVisible: boolean } {
    const showing: Values = new Map();
    for (const layer of this.#layers) layer.stackOn(showing);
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
    this.#entity.extras.overlay = undefined;
  }

  /** Takes back, or confirms, the changes of a run that has ended. */
  settle(run: Run, commit: Commit): void {
    const own = this.#layers.filter((layer) => layer.run === run);
    for (const layer of run.outcome === 'failed' ? own : []) {
      withdraw(this.#entity, layer, this.#layers.slice(this.#layers.indexOf(layer) + 1));
    }
    this.#promote(commit);
    for (const layer of own) this.#reserve(layer);
    this.#dropSpent();
    commit.touch(this.#entity);
  }

  /** Confirms what successful runs left unanswered, unless it was computed from a change still pending. */
  #promote(commit: Commit): void {
    const entity = this.#entity;
    const showing: Values = new Map();
    for (const layer of this.#layers) {
      const { run, values, promoted, redo, model } = layer;
      const due =
        run.outcome === 'succeeded' ? layer.openNames.filter((name) => !(redo && showing.has(name))) : [];
      if (due.length) {
        const named = due.filter((name) => name !== PRESENCE).map((name) => [name, values.get(name)]);
        const presence = due.includes(PRESENCE) ? !!values.get(PRESENCE) : undefined;
        commit.confirm(
          { entity, fields: copyFields(Object.fromEntries(named), model), presence },
          run.ending!,
        );
        for (const name of due) promoted.add(name);
        if (presence !== undefined) keepWritten(entity);
      }
      layer.stackOn(showing);
    }
  }

  /** Claims the fields whose values must wait, so that loads and replies meanwhile are judged against the run. */
  #reserve({ openNames, values, run }: Layer): void {
    const fields = Object.fromEntries(openNames.map((name) => [name, values.get(name)]));
    if (openNames.length) contest({ entity: this.#entity, fields, presence: undefined }, run.ending!);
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
    this.#entity.extras.overlay = undefined;
    this.#entity.table.store.overlaid.delete(this.#entity);
  }
}
