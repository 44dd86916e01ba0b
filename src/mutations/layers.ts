// The optimistic changes on one entity. They lie over its confirmed fields and never mix with them,
// so taking one back is dropping a layer.
import type { Fields } from '../graph/index.js';
import {
  copyFields,
  getField,
  setField,
  type Entity,
  type Key,
  type Statement,
} from '../groups/extension/records.js';
import {
  PRESENCE,
  comparable,
  contest,
  release,
  retainWritten,
  type FieldName,
  type Overlay,
} from '../groups/extension/runs.js';
import type { Changeset } from '../groups/extension/store.js';
import { LayerStack } from './layer-stack.js';
import type { Layer } from './layer.js';
import type { Run } from './run.js';
import { withdraw } from './withdraw.js';

export class Layers implements Overlay {
  readonly #entity: Entity;
  readonly #stack = new LayerStack();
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
    return this.#stack.presence;
  }

  get mayExist(): boolean {
    return this.#stack.all.some(({ mayCreate }) => mayCreate);
  }

  get isOpen(): boolean {
    return [...this.#stack.names].some((name) => this.#stack.showing(name));
  }

  get runs(): Run[] {
    return [...new Set(this.#stack.all.map(({ run }) => run))];
  }

  madeBy({ age }: Pick<Run, 'age'>): readonly Layer[] {
    return this.#stack.madeBy(age);
  }

  add(layer: Layer): void {
    this.#stack.push(layer);
    layer.run.layerCount++;
  }

  cover(confirmed: Fields = {}): Fields {
    const fields = copyFields(confirmed, this.#stack.all[0]?.model);
    for (const name of this.#stack.names) {
      const layer = this.#stack.showing(name);
      if (layer && name !== PRESENCE) setField(fields, name, layer.values.get(name));
    }
    const { table, shown, key } = this.#entity;
    // A `put` that has moved here has no id of its own, and may outlast the confirmed fields.
    if (table.idField && fields[table.idField] === undefined)
      setField(fields, table.idField, getField(shown, table.idField) ?? key);
    return fields;
  }

  priorsOf(age: number, name: FieldName): unknown[] | undefined {
    let priors: unknown[] | undefined;
    for (const { values, base, beneath, hasWaited } of this.#stack.madeBy(age)) {
      if (!values.has(name)) continue;
      if (name === PRESENCE) return [true];
      priors ??= [];
      if (hasWaited) continue;
      for (const each of [base, beneath])
        if (each) priors.push(comparable(this.#entity.table.storedField(each, name)));
    }
    return priors;
  }

  answer(age: number, statement: Statement): void {
    for (const layer of this.#stack.madeBy(age)) layer.answer(statement);
  }

  describe(): { run: string; fields: string[] }[] {
    return this.#stack.all.map(({ run, values }) => ({
      run: run.label,
      fields: Array.from(values, ([name, value]) =>
        name !== PRESENCE ? name : value ? '(put)' : '(removed)',
      ),
    }));
  }

  moveTo(real: Entity): void {
    const target = Layers.of(real);
    for (const layer of this.#stack.all) {
      layer.values.delete(real.table.idField!);
      layer.oldKey ??= this.#entity.key;
      layer.run.noteSuccessor(this.#entity.key, real);
    }
    target.#stack.reset([...this.#stack.all, ...target.#stack.all]);
    target.#endedCount += this.#endedCount;
    this.#close();
  }

  /** Puts the latest layers beneath the others. They are the entity's creation, which came first. */
  sink(count: number): void {
    const { all } = this.#stack;
    const sunk = all.slice(-count);
    let base: Fields | undefined;
    for (const layer of sunk) {
      layer.base = base;
      base = { ...base, ...layer.statementOf(this.#entity, layer.openNames).fields };
    }
    this.#stack.reset([...sunk, ...all.slice(0, -count)]);
  }

  /** `moveTo` has done it. */
  replace(): void {}

  followRestart(formerAge: number, age: number): void {
    this.#stack.followRestart(formerAge, age);
  }

  /** Takes back what a run did under a replaced id, and what later ones did under it. Gives that for `real`. */
  takeCreation(run: Run, oldKey: Key, real: Entity, changeset: Changeset): [Run, Statement][] {
    const taken = creationAmong(
      this.#stack.all.filter((layer) => layer.oldKey === oldKey),
      run,
    );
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
    for (const layer of own) {
      if (!layer.hasEnded) this.#endedCount++;
      layer.hasEnded = true;
    }
    if (this.#stack.all.length === 1) return this.#settleSole(own[0]!, changeset);
    if (run.outcome === 'failed') {
      const wasCreating = own.some(({ values }) => values.get(PRESENCE));
      for (const layer of own) this.#withdraw(layer);
      if (wasCreating && this.#entity.status !== 'present') this.#loseCreation();
    }
    this.#tidy(changeset, own);
  }

  /** Tells the runs whose changes now have no entity under them. A `put` makes its own. */
  #loseCreation(): void {
    for (const { run, mayCreate } of this.#stack.all) {
      if (mayCreate) return;
      run.lostCreation ??= this.#entity;
    }
  }

  /** The usual case: nothing lies over the layer or under it. */
  #settleSole(layer: Layer, changeset: Changeset): void {
    if (layer.run.outcome === 'succeeded') this.#confirm(layer, layer.openNames, changeset);
    layer.run.layerDropped();
    this.#close();
    changeset.touch(this.#entity);
  }

  #withdraw(layer: Layer): void {
    const { all } = this.#stack;
    const place = all.lastIndexOf(layer);
    const names = layer.openNames;
    withdraw(this.#entity, layer, all.slice(place + 1));
    if (!layer.values.size && layer.hasEnded) this.#endedCount--;
    this.#stack.uncover(place, names);
  }

  #tidy(changeset: Changeset, ended: readonly Layer[]): void {
    const stack = this.#stack;
    let span = 0;
    for (let due = this.#endedCount; due; span++) if (stack.all[span]!.hasEnded) due--;
    const layers = stack.all.slice(0, span);
    this.#promote(layers, changeset);
    for (const layer of ended) this.#reserve(layer);
    const kept = withoutSpent(layers);
    this.#endedCount -= span - kept.length;
    stack.keep(span, kept);
    if (!stack.all.length) this.#close();
    changeset.touch(this.#entity);
  }

  /** Confirms what successful runs left unanswered, unless it was computed from a change still pending. */
  #promote(layers: readonly Layer[], changeset: Changeset): void {
    const showing = new Set<FieldName>();
    for (const layer of layers) {
      const { run, values, redo, hasEnded } = layer;
      const due = hasEnded && run.outcome === 'succeeded' ? layer.openNames : [];
      this.#confirm(layer, redo ? due.filter((name) => !showing.has(name)) : due, changeset);
      for (const name of values.keys()) showing[layer.isOpen(name) ? 'add' : 'delete'](name);
    }
  }

  #confirm(layer: Layer, names: readonly FieldName[], changeset: Changeset): void {
    if (!names.length) return;
    changeset.confirm(layer.statementOf(this.#entity, names), layer.run.ending!);
    layer.promoted = new Set([...(layer.promoted ?? []), ...names]);
    if (names.includes(PRESENCE)) retainWritten(this.#entity);
  }

  /** Claims the fields whose values must wait, so that loads and replies meanwhile are judged against the run. */
  #reserve(layer: Layer): void {
    const { openNames, run } = layer;
    if (openNames.length)
      contest({ ...layer.statementOf(this.#entity, openNames), presence: undefined }, run.ending!);
  }

  #close(): void {
    this.#entity.overlay = undefined;
    release(this.#entity, this);
  }
}

/** Of the layers that were made under one id, a run's latest creation and the pending changes to it. */
function creationAmong(layers: readonly Layer[], run: Run): Layer[] {
  const own = layers.filter((layer) => layer.run === run && !layer.isPlaced);
  const first = own.find(({ values }) => values.get(PRESENCE)) ?? own[0];
  const rest = first ? layers.slice(layers.indexOf(first)) : [];
  const end = rest.findIndex(({ isPlaced }) => isPlaced);
  return (end < 0 ? rest : rest.slice(0, end)).filter((layer) => !layer.run.outcome);
}

/** An ended run's layer stays while it covers an earlier one, or may have to run again. */
function withoutSpent(layers: readonly Layer[]): Layer[] {
  const kept: Layer[] = [];
  const below = new Set<FieldName>();
  for (const layer of layers) {
    const names = [...layer.values.keys()];
    const mayRedo =
      kept.length > 0 && layer.redo && !(names.length && names.every((name) => layer.answers?.has(name)));
    if (layer.hasEnded && !mayRedo && !names.some((name) => below.has(name))) continue;
    kept.push(layer);
    for (const name of names) below.add(name);
  }
  return kept;
}
