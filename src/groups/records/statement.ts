import type { Fields } from '../../graph/index.js';
import type { Id, UpdateSource } from '../public-types.js';
import type { Entity } from './entity.js';
import type { Key } from './ids.js';
import type { Version } from './stamps.js';

/** What one load or write says of one entity. */
export interface Statement {
  readonly entity: Entity;
  /** Relations hold shapes. An `undefined` member clears its field. */
  readonly fields: Fields;
  /** Whether the entity exists, if it says. */
  readonly presence: boolean | undefined;
  /** For a removal, the id as it was given. */
  readonly id?: Id;
  readonly version?: Version;
  /** How many levels of cyclic relations the data had. */
  readonly depth?: number;
  /** Only fills in what nothing else has given. */
  readonly isWeak?: boolean;
  /** Set if it has all of the entity's fields: any other is cleared, except for these. */
  clearsAllBut?: readonly string[] | undefined;
  /** The replaced id by which a write named the entity. */
  oldKey?: Key | undefined;
}

/** An entity shows differently. */
export interface Change {
  readonly entity: Entity;
  readonly previous: Fields | undefined;
  readonly value: Fields | undefined;
  readonly source: UpdateSource;
  /** It came from a fetch or the cache, so what it shows for the first time is no news. */
  readonly isSighting: boolean;
  /** What is known of an entity that was never shown here. */
  readonly unseen?: Unseen | undefined;
  /** It stands for several changes, so `previous` is no state that the entity ever had. */
  readonly isCompound?: boolean;
}

export interface Unseen {
  /** Its id, as a removal gave it. */
  readonly id?: Id | undefined;
  /** What the changed fields were before. */
  readonly earlier?: Fields;
}
