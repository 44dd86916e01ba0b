// Which value of a field is the latest. Ages come from the store's counter, never from a clock.
import { isSameData } from '../records/fields.js';

/** The ages of what was not fetched or written here, weakest first. The counter starts at 1. */
export const NEVER = -4;
export const INITIAL = -3;
export const RESTORED = -2;
export const HYDRATED = -1;

export type Version = number | bigint | string | undefined;

/** A load or a write. */
export interface Arrival {
  /** When a load started, or when a write was made. */
  readonly age: number;
  /** When the run that it was aimed at started, or 0. */
  readonly run: number;
  /** Made in this container, not answered by a server or sent by a tab. */
  readonly isLocal: boolean;
  /** When it first gave an entity, by the wall clock. For `staleTime` alone. */
  time: number | undefined;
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

/** Whether a reply merely repeats what a field was before an overlapping run changed it. */
function echoes(reply: Claim, { arrival, priors }: Claim): boolean {
  if (reply.priors || reply.isRemoval || reply.arrival.run === arrival.run) return false;
  const overlaps = reply.arrival.run < arrival.age;
  return overlaps && !!priors?.some((prior) => prior === undefined || isSameData(prior, reply.value));
}

/** Between two runs the later wins, unless it only echoes. */
function beatsRuns(claim: Claim, { run: latest = 0, written, intended }: Stamp): boolean {
  const { run } = claim.arrival;
  if (intended && (run < intended.arrival.run || echoes(claim, intended))) return false;
  if (run >= latest || !claim.priors) return run >= latest;
  return written === intended || echoes(written!, claim) || isSameData(written!.value, claim.value);
}

export function wins(claim: Claim, held: Stamp): boolean {
  const { version, arrival } = claim;
  const { age } = arrival;
  if (version !== undefined && held.version !== undefined) {
    if (version < held.version) return false;
    if (version > held.version && !held.isUnversioned) return true;
  }
  if (arrival.run && held.written) {
    if (!beatsRuns(claim, held)) return false;
    // Nothing has loaded or been written since the run that it beats.
    if (held.written.arrival.age === held.age) return true;
  }
  return age > held.age || (age === held.age && age !== INITIAL);
}

/** The stamp that a winning claim leaves. */
export function stampOf(claim: Claim, held: Stamp | undefined): Stamp {
  const { arrival, version } = claim;
  const { run, isLocal } = arrival;
  const age = Math.max(arrival.age, held?.age ?? NEVER);
  const written = run ? { ...claim, arrival: { ...arrival, age } } : held?.written;
  return {
    age,
    version: claim.isRemoval ? undefined : (version ?? held?.version),
    // A write outside any run edits the version that is held; a server's answer may be of a later one.
    isUnversioned: version === undefined && (!isLocal || run > 0 || held?.isUnversioned),
    run: Math.max(run, held?.run ?? 0),
    written,
    intended: run && (claim.priors || claim.isRemoval) ? written : held?.intended,
  };
}
