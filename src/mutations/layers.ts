// The optimistic changes on one entity. They lie over its confirmed fields and never mix with them,
// so taking one back is dropping a layer.
import type { Fields } from '../graph/index.js';
import {
  PRESENCE,
  append,
  comparable,
  contest,
  copyFields,
  release,
  retainWritten,
  setField,
  type Changeset,
  type Entity,
  type FieldName,
  type Key,
  type Overlay,
  type Redo,
  type Statement,
} from '../groups/index.js';
import { Layer } from './layer.js';
import type { Run } from './run.js';
import { withdraw } from './withdraw.js';

export class Layers implements Overlay {
  readonly #entity: Entity;
  /** In the order they were made. An offline edit may add thousands, so the usual steps visit only their own. */
  #layers: Layer[] = [];
  /** The latest layer to touch each field. If that has become confirmed, it still covers those below. */
  readonly #top = new Map<FieldName, Layer>();
  /** By the age of their run. */
  readonly #byRun = new Map<number, Layer[]>();
  /** How many belong to runs that have ended. */
  #endedCount = 0;

  static of(entity: Entity): Layers {
    return (entity.overlay ??= new Layers(entity)) as Layers;
  }

  constructor(entity: Entity) {
    this.#entity = entity;
    entity.addRetainer(this);
  }

  /** For the inspector. */
  get label(): string {
    return this.runs.map(({ label }) => label).join(', ');
  }

  get presence(): boolean | undefined {
    const layer = this.#top.get(PRESENCE);
    return layer?.isOpen(PRESENCE) ? !!layer.values.get(PRESENCE) : undefined;
  }

  get mayExist(): boolean {
    return this.#layers.some((layer) => layer.values.get(PRESENCE) && layer.isOpen(PRESENCE));
  }

  get isOpen(): boolean {
    return [...this.#top].some(([name, layer]) => layer.isOpen(name));
  }

  get runs(): Run[] {
    return Array.from(this.#byRun.values(), ([layer]) => layer!.run);
  }

  madeBy({ age }: Pick<Run, 'age'>): readonly Layer[] {
    return this.#byRun.get(age) ?? [];
  }

  add(run: Run, statement: Statement, redo: Redo | undefined): void {
    const layer = new Layer(run, statement, redo);
    this.#layers = append(this.#layers, layer);
    this.#index(layer);
    run.layerCount++;
  }

  cover(confirmed: Fields = {}): Fields {
    const fields = copyFields(confirmed, this.#layers[0]?.model);
    for (const [name, layer] of this.#top)
      if (name !== PRESENCE && layer.isOpen(name)) setField(fields, name, layer.values.get(name));
    return fields;
  }

  priorsOf(age: number, name: FieldName): unknown[] | undefined {
    const own = this.#byRun.get(age)?.filter(({ values }) => values.has(name));
    if (!own?.length) return;
    if (name === PRESENCE) return [true];
    const priors: unknown[] = [];
    for (const { base, beneath } of own)
      for (const each of [base, beneath])
        if (each) priors.push(comparable(this.#entity.table.storedField(each, name)));
    return priors;
  }

  answer(age: number, { fields, presence }: Statement): void {
    for (const { answers } of this.madeBy({ age })) {
      for (const name of Object.keys(fields)) answers.set(name, fields[name]);
      if (presence !== undefined) answers.set(PRESENCE, presence);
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
    for (const layer of this.#layers) {
      layer.values.delete(real.table.idField!);
      layer.oldKey ??= this.#entity.key;
    }
    target.#layers = [...this.#layers, ...target.#layers];
    target.#reindex();
    this.#close();
  }

  /** `moveTo` has done it. */
  replace(): void {}

  followRestart(formerAge: number, age: number): void {
    this.#byRun.set(age, this.#byRun.get(formerAge)!).delete(formerAge);
  }

  /** Takes back what a run did under a replaced id, and what later ones did under it. Gives that for `real`. */
  takeCreation(run: Run, oldKey: Key, real: Entity, changeset: Changeset): [Run, Statement][] {
    const start = this.#layers.findIndex((layer) => layer.run === run && layer.oldKey === oldKey);
    const taken = this.#layers
      .slice(start)
      .filter((layer) => start >= 0 && layer.oldKey === oldKey && !layer.run.outcome);
    const moved = taken.map((layer): [Run, Statement] => {
      const names = layer.openNames.filter((name) => name !== real.table.idField);
      return [layer.run, { ...layer.statementOf(real, names), oldKey }];
    });
    for (const layer of taken.reverse()) this.#withdraw(layer);
    if (taken.length) this.#tidy(changeset, []);
    return moved;
  }

  /** Takes back, or confirms, the changes of a run that has ended. */
  settle(run: Run, changeset: Changeset): void {
    const own = this.madeBy(run);
    this.#endedCount += own.length;
    if (run.outcome === 'failed') {
      const wasCreating = own.some(({ values }) => values.get(PRESENCE));
      for (const layer of own) this.#withdraw(layer);
      if (wasCreating && this.#entity.status === 'unknown' && !this.mayExist)
        for (const { run: later } of this.#layers) later.lostCreation ??= this.#entity;
    }
    this.#tidy(changeset, own);
  }

  #withdraw(layer: Layer): void {
    const layers = this.#layers;
    const index = layers.lastIndexOf(layer);
    const names = layer.openNames;
    withdraw(this.#entity, layer, layers.slice(index + 1));
    const isLast = index === layers.length - 1;
    if (!layer.values.size) {
      layers.splice(index, 1);
      this.#forget(layer);
    }
    // A later recipe that has run again may touch other fields.
    if (!isLast) return this.#reindex();
    for (const name of names) {
      let below = index - 1;
      while (below >= 0 && !layers[below]!.values.has(name)) below--;
      if (below < 0) this.#top.delete(name);
      else this.#top.set(name, layers[below]!);
    }
  }

  #tidy(changeset: Changeset, ended: readonly Layer[]): void {
    let span = 0;
    for (let due = this.#endedCount; due; span++) if (this.#layers[span]!.run.outcome) due--;
    const layers = this.#layers.slice(0, span);
    this.#promote(layers, changeset);
    for (const layer of ended) this.#reserve(layer);
    const kept = this.#withoutSpent(layers);
    if (kept.length) this.#layers = kept.concat(this.#layers.slice(span));
    else this.#layers.splice(0, span);
    if (!this.#layers.length) this.#close();
    changeset.touch(this.#entity);
  }

  /** Confirms what successful runs left unanswered, unless it was computed from a change still pending. */
  #promote(layers: readonly Layer[], changeset: Changeset): void {
    const showing = new Set<FieldName>();
    for (const layer of layers) {
      const { run, values, promoted, redo } = layer;
      const due =
        run.outcome === 'succeeded' ? layer.openNames.filter((name) => !(redo && showing.has(name))) : [];
      if (due.length) {
        changeset.confirm(layer.statementOf(this.#entity, due), run.ending!);
        for (const name of due) promoted.add(name);
        if (due.includes(PRESENCE)) retainWritten(this.#entity);
      }
      for (const name of values.keys()) showing[layer.isOpen(name) ? 'add' : 'delete'](name);
    }
  }

  /** Claims the fields whose values must wait, so that loads and replies meanwhile are judged against the run. */
  #reserve(layer: Layer): void {
    const { openNames, run } = layer;
    if (openNames.length)
      contest({ ...layer.statementOf(this.#entity, openNames), presence: undefined }, run.ending!);
  }

  /** An ended run's layer stays while it covers an earlier one, or may have to run again. */
  #withoutSpent(layers: readonly Layer[]): Layer[] {
    const kept: Layer[] = [];
    const below = new Set<FieldName>();
    for (const layer of layers) {
      const names = [...layer.values.keys()];
      const mayRedo =
        kept.length > 0 && layer.redo && !(names.length && names.every((name) => layer.answers.has(name)));
      if (!layer.run.outcome || mayRedo || names.some((name) => below.has(name))) {
        kept.push(layer);
        for (const name of names) below.add(name);
      } else {
        for (const name of names) if (this.#top.get(name) === layer) this.#top.delete(name);
        this.#forget(layer);
      }
    }
    return kept;
  }

  #index(layer: Layer): void {
    const { run, values } = layer;
    for (const name of values.keys()) this.#top.set(name, layer);
    this.#byRun.set(run.age, append(this.#byRun.get(run.age) ?? [], layer));
    if (run.outcome) this.#endedCount++;
  }

  #reindex(): void {
    this.#top.clear();
    this.#byRun.clear();
    this.#endedCount = 0;
    for (const layer of this.#layers) this.#index(layer);
  }

  #forget(layer: Layer): void {
    const { run } = layer;
    const others = this.madeBy(run).filter((each) => each !== layer);
    if (others.length) this.#byRun.set(run.age, others);
    else this.#byRun.delete(run.age);
    if (run.outcome) this.#endedCount--;
    run.layerDropped();
  }

  #close(): void {
    this.#entity.overlay = undefined;
    release(this.#entity, this);
  }
}
