// The parts of an entity's record that only a race, a run, a cycle or a temporary id needs.
import type { Fields } from '../../graph/index.js';
import type { Entity, FieldName, Statement } from './entity.js';
import type { Key } from './ids.js';
import type { Stamp } from '../merge/precedence.js';

/** The optimistic changes on top of an entity's confirmed fields. */
export interface Overlay {
  cover(confirmed: Fields | undefined, isPresent: boolean): { fields: Fields; isVisible: boolean };
  /** If the run changed the field optimistically, the values that it had before. */
  priorsOf(run: number, name: FieldName): unknown[] | undefined;
  /** The run has given the server's word. */
  answer(run: number, statement: Statement): void;
  /** A change that may yet be confirmed says that the entity exists. */
  readonly mayExist: boolean;
  /** Each run's changes, for the inspector. */
  describe(): { run: string; fields: string[] }[];
  moveTo(real: Entity): void;
}

/** Ages by field, kept only while one age for the entity would not do. */
export interface Stamps {
  /** For the fields that have none of their own. */
  readonly rest: Stamp;
  readonly byField: Map<FieldName, Stamp>;
  /** The counter at the last write. What starts later is newer than all of them. */
  writtenAt: number;
}

/** A view at one depth of cyclic relations. */
export interface CutView {
  readonly view: Fields;
  isStale: boolean;
}

/** Made when first written to, so that most entities have no room for any of it. */
export class Extras {
  stamps: Stamps | undefined;
  overlay: Overlay | undefined;
  depth = 0;
  views: Map<number, CutView> | undefined;
  successor: Entity | undefined;
  aliases: readonly Key[] | undefined;
  isFreed = false;
}
