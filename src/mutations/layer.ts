import type { Fields } from '../graph/index.js';
import { copyFields, getField, type Entity, type Key, type Statement } from '../groups/extension/records.js';
import { PRESENCE, type FieldName, type Redo } from '../groups/extension/runs.js';
import type { Run } from './run.js';

export type Values = Map<FieldName, unknown>;

export function valuesOf(fields: Fields, presence?: boolean, values: Values = new Map()): Values {
  for (const name of Object.keys(fields)) values.set(name, fields[name]);
  return presence === undefined ? values : values.set(PRESENCE, presence);
}

/** One optimistic write to one entity. */
export class Layer {
  /** The fields that it touched. */
  values: Values;
  /** What showed when it was made. */
  base: Fields | undefined;
  /** What was confirmed then. */
  readonly beneath: Fields | undefined;
  /** The object that was written, for its prototype. */
  readonly model: Fields;
  /** What the run has since written for real. */
  answers: Values | undefined;
  /** The touched fields that became confirmed as they were, when the run succeeded. */
  promoted: Set<FieldName> | undefined;
  /** The id under which it was made, if that has been replaced. */
  oldKey: Key | undefined;
  /** Its own run has replaced that id, so it is on the entity that it was meant for. */
  isPlaced = false;
  /** Its run's end has been dealt with. An update that has waited may become a layer after that end. */
  hasEnded = false;

  constructor(
    readonly run: Run,
    { entity, fields, presence, oldKey }: Statement,
    readonly redo: Redo | undefined,
    /** It was made before the entity came, so what it lies on may be from after it. */
    readonly hasWaited: boolean,
  ) {
    this.values = valuesOf(fields, presence);
    this.base = entity.shown;
    this.beneath = entity.confirmed;
    this.model = fields;
    this.oldKey = oldKey;
  }

  /** The touched fields that are still only optimistic. */
  get openNames(): FieldName[] {
    return [...this.values.keys()].filter((name) => this.isOpen(name));
  }

  /** It is a `put` that may yet be confirmed. */
  get mayCreate(): boolean {
    return !!this.values.get(PRESENCE) && this.isOpen(PRESENCE);
  }

  isOpen(name: FieldName): boolean {
    return !this.answers?.has(name) && !this.promoted?.has(name);
  }

  answer({ fields, presence }: Statement): void {
    this.answers = valuesOf(fields, presence, this.answers);
  }

  /** What a field was after this write, by the write alone. */
  outputOf(name: string): unknown {
    return this.values.has(name) ? this.values.get(name) : getField(this.base, name);
  }

  /** What it says of some of its fields. */
  statementOf(entity: Entity, names: readonly FieldName[]): Statement {
    const named = names.filter((name) => name !== PRESENCE).map((name) => [name, this.values.get(name)]);
    const presence = names.includes(PRESENCE) ? !!this.values.get(PRESENCE) : undefined;
    return { entity, fields: copyFields(Object.fromEntries(named), this.model), presence };
  }
}
