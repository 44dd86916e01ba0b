// The parts of an entity's record that only a race, a run, a cycle or a temporary id needs.
import type { Fields } from '../../graph/index.js';
import type { Entity } from './entity.js';
import type { Key } from './ids.js';
import type { Arrival, FieldName, Stamp, Stamps } from './stamps.js';
import type { Statement } from './statement.js';

/** The optimistic changes on top of an entity's confirmed fields. */
export interface Overlay {
  cover(confirmed: Fields | undefined): Fields;
  /** Whether the entity exists, if a change that shows says. */
  readonly presence: boolean | undefined;
  /** A change that may yet be confirmed says that the entity exists. */
  readonly mayExist: boolean;
  /** Some change has neither been answered nor confirmed. */
  readonly isOpen: boolean;
  /** If the run changed the field optimistically, the values that it had before. */
  priorsOf(run: number, name: FieldName): unknown[] | undefined;
  /** The run has given the server's word. */
  answer(run: number, statement: Statement): void;
  /** Each run's changes, for the inspector. */
  describe(): { run: string; fields: string[] }[];
  moveTo(real: Entity): void;
}

/** An update that was made before anything had given the entity. */
export interface WaitingUpdate {
  /** It beats the loads that started before this. */
  readonly age: number;
  /** Told of each load or write that gives the entity. Returns whether it goes on waiting. */
  hear(entity: Entity, arrival: Arrival): boolean;
}

/** A view at one depth of cyclic relations. */
export interface CutView {
  readonly view: Fields;
  isStale: boolean;
}

/** Made when first written to, so that most entities have no room for any of it. */
export class Extras {
  stamps: Stamps | undefined;
  /** The stamp of the fields that the entity lacks, if some answer had all of them. */
  absence: Stamp | undefined;
  overlay: Overlay | undefined;
  depth = 0;
  views: Map<number, CutView> | undefined;
  /** An object that is no entity relates to it, and shows its last value after a removal. */
  keepsLastValue = false;
  /** They hear of an arrival after its commit. */
  waiting: WaitingUpdate[] | undefined;
  successor: Entity | undefined;
  aliases: readonly Key[] | undefined;
  /** What `keyOf` gives, if that is not the id. */
  renderKey: string | undefined;
  isFreed = false;
}
