// Which value of a field is the latest. Ages come from the store's counter, never from a clock.

/** The ages of what was not fetched or written here, weakest first. The counter starts at 1. */
export const NEVER = -4;
export const INITIAL = -3;
export const RESTORED = -2;
export const HYDRATED = -1;

export type Version = number | string | undefined;

/** A load or a write. */
export interface Arrival {
  /** When a load started, or when a write was made. */
  readonly age: number;
  /** When the run that it was aimed at started, or 0. */
  readonly run: number;
  /** Made in this container, not answered by a server or sent by a tab. */
  readonly isLocal: boolean;
  /** By the wall clock, for `staleTime` alone. */
  readonly time: number;
}

/** An arrival's bid for one field. */
export interface Claim {
  readonly arrival: Arrival;
  readonly version: Version;
  /** Its run changed this field optimistically, so the run is about this field. */
  readonly isIntended: boolean;
  readonly isRemoval: boolean;
}

/** What is known of how a field got its value. */
export interface Stamp {
  readonly age: number;
  readonly version: Version;
  /** The value came with no version: it is at least as new as `version`, and may be newer. */
  readonly isUnversioned?: boolean | undefined;
  /** The value is a run's. */
  readonly isFromRun?: boolean;
  /** The latest run to write the field, whatever has loaded since. */
  readonly run?: number;
  /** The latest run to write it on purpose, and the age of that write. */
  readonly intent?: number | undefined;
  readonly intentAge?: number | undefined;
}

export function wins({ arrival, version, isIntended, isRemoval }: Claim, held: Stamp): boolean {
  const { age, run } = arrival;
  if (version !== undefined && held.version !== undefined) {
    if (version < held.version) return false;
    if (version > held.version && !held.isUnversioned) return true;
  }
  if (run && held.run) {
    const { intent = 0, intentAge = 0 } = held;
    // A reply merely echoes a field that an overlapping run was about.
    const isEcho = !isRemoval && intent !== run && run < intentAge;
    if (isIntended ? run < intent : run < held.run || isEcho) return false;
    if (held.isFromRun) return true;
  }
  return age > held.age || (age === held.age && age !== INITIAL);
}

/** The stamp that a winning claim leaves. */
export function stampOf({ arrival, version, isIntended, isRemoval }: Claim, held: Stamp | undefined): Stamp {
  const { age, run, isLocal } = arrival;
  const isOnPurpose = run > 0 && (isIntended || isRemoval);
  return {
    age: Math.max(age, held?.age ?? NEVER),
    version: version ?? held?.version,
    // A write outside any run edits the version that is held; a server's answer may be of a later one.
    isUnversioned: version === undefined && (!isLocal || run > 0 || held?.isUnversioned),
    isFromRun: run > 0,
    run: Math.max(run, held?.run ?? 0),
    intent: isOnPurpose ? run : held?.intent,
    intentAge: isOnPurpose ? age : held?.intentAge,
  };
}
