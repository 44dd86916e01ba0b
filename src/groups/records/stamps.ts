// When a value came. Ages are from the store's counter, never from a clock.

/** The ages of what was not fetched or written here, weakest first. The counter starts at 1. */
export const NEVER = -4;
export const INITIAL = -3;
export const RESTORED = -2;
export const HYDRATED = -1;

/** Whether an entity exists is decided like one more field, under this name. */
export const PRESENCE: unique symbol = Symbol();
export type FieldName = string | typeof PRESENCE;

export type Version = number | bigint | string | undefined;

/** A load or a write. */
export interface Arrival {
  /** When a load started, or when a write was made. */
  readonly age: number;
  /** When the run that it was aimed at started, or 0. */
  readonly run: number;
  /** When that run's turn came, if it took one. It sent its request then, so that is its place among runs. */
  readonly turnAt?: number;
  /** Made in this container, not answered by a server or sent by a tab. */
  readonly isLocal: boolean;
  /** When it first gave an entity, by the wall clock. For `staleTime` alone. */
  time: number | undefined;
}

export function timeOf(arrival: Arrival): number {
  return (arrival.time ??= Date.now());
}

/** An arrival's bid for one field. */
export interface Claim {
  readonly arrival: Arrival;
  readonly version: Version;
  readonly value?: unknown;
  /** If its run changed the field optimistically: the values that the field had before. */
  readonly priors?: readonly unknown[] | undefined;
  readonly isRemoval?: boolean;
}

/** What is known of how a field got its value. */
export interface Stamp {
  readonly age: number;
  readonly version: Version;
  /** The value came with no version: it is at least as new as `version`, and may be newer. */
  readonly isUnversioned?: boolean | undefined;
  /** The latest run to have written the field, whatever has loaded since. */
  readonly run?: number;
  /** The last write by any run. */
  readonly written?: Claim | undefined;
  /** The last write by a run that was about this field. */
  readonly intended?: Claim | undefined;
}

/** Ages by field, kept only while one age for the entity would not do. */
export interface Stamps {
  /** For the fields that have none of their own. */
  readonly rest: Stamp;
  readonly byField: Map<FieldName, Stamp>;
  /** The counter at the last write. What starts later is newer than all of them. */
  writtenAt: number;
}
