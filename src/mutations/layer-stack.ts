import { append } from '../groups/extension/records.js';
import { PRESENCE, type FieldName } from '../groups/extension/runs.js';
import type { Layer } from './layer.js';

interface Index {
  /** The latest layer to touch each field. */
  readonly top: Map<FieldName, Layer>;
  /** By the age of their run. */
  readonly byRun: Map<number, Layer[]>;
}

/**
 * One entity's layers, in the order they were made. Most entities have one, and need no index.
 * Offline edits may add thousands, so the usual steps visit only their own.
 */
export class LayerStack {
  #all: Layer[] = [];
  #index: Index | undefined;

  get all(): readonly Layer[] {
    return this.#all;
  }

  /** The fields that some layer touches. */
  get names(): Iterable<FieldName> {
    return (this.#index?.top ?? this.#all[0]?.values)?.keys() ?? [];
  }

  get presence(): boolean | undefined {
    const layer = this.showing(PRESENCE);
    return layer && !!layer.values.get(PRESENCE);
  }

  /** The latest layer to touch a field, unless it has become confirmed. Even then it covers those below. */
  showing(name: FieldName): Layer | undefined {
    const layer = this.#index ? this.#index.top.get(name) : this.#all[0];
    return layer?.values.has(name) && layer.isOpen(name) ? layer : undefined;
  }

  madeBy(age: number): readonly Layer[] {
    if (this.#index) return this.#index.byRun.get(age) ?? [];
    const sole = this.#all[0];
    return sole?.run.age === age ? [sole] : [];
  }

  push(layer: Layer): void {
    this.#all = append(this.#all, layer);
    if (this.#index) enter(this.#index, layer);
    else if (this.#all.length > 1) this.reset(this.#all);
  }

  /** Starts again from these layers, or from its own once their fields have changed. */
  reset(layers: Layer[] = this.#all): void {
    this.#all = layers;
    this.#index = layers.length > 1 ? { top: new Map(), byRun: new Map() } : undefined;
    if (this.#index) for (const layer of layers) enter(this.#index, layer);
  }

  /** The layer at this place has ceased to touch these fields. One that touches none is dropped. */
  uncover(place: number, names: readonly FieldName[]): void {
    const all = this.#all;
    const layer = all[place]!;
    const isLast = place === all.length - 1;
    if (!layer.values.size) this.#leaveRun(all.splice(place, 1)[0]!);
    // A later recipe that has run again may touch other fields.
    if (!isLast || !this.#index) return this.reset();
    for (const name of names) {
      let below = place - 1;
      while (below >= 0 && !all[below]!.values.has(name)) below--;
      if (below < 0) this.#index.top.delete(name);
      else this.#index.top.set(name, all[below]!);
    }
  }

  /** Of the first `span` layers, leaves only `kept`. None of the others covers one that stays. */
  keep(span: number, kept: readonly Layer[]): void {
    const top = this.#index?.top;
    let next = 0;
    for (const layer of this.#all.splice(0, span)) {
      if (layer === kept[next]) next++;
      else {
        for (const name of layer.values.keys()) if (top?.get(name) === layer) top.delete(name);
        this.#leaveRun(layer);
      }
    }
    if (kept.length) this.#all = kept.concat(this.#all);
  }

  followRestart(formerAge: number, age: number): void {
    this.#index?.byRun.set(age, this.madeBy(formerAge).slice()).delete(formerAge);
  }

  #leaveRun(layer: Layer): void {
    const { run } = layer;
    const others = this.#index && this.madeBy(run.age).filter((each) => each !== layer);
    if (others?.length) this.#index!.byRun.set(run.age, others);
    else this.#index?.byRun.delete(run.age);
    run.layerDropped();
  }
}

function enter({ top, byRun }: Index, layer: Layer): void {
  const { run, values } = layer;
  for (const name of values.keys()) top.set(name, layer);
  byRun.set(run.age, append(byRun.get(run.age) ?? [], layer));
}
