// Which value of a field is the latest.
import { isSameData } from '../records/fields.js';
import { INITIAL, NEVER, type Arrival, type Claim, type Stamp } from '../records/stamps.js';

/** The place of a write's run among runs. */
function placeOf({ run, turnAt }: Arrival): number {
  return turnAt ?? run;
}

/** Whether a reply merely repeats what a field was before an overlapping run changed it. */
function echoes(reply: Claim, { arrival, priors }: Claim): boolean {
  if (reply.priors || reply.isRemoval || reply.arrival.run === arrival.run) return false;
  const overlaps = placeOf(reply.arrival) < arrival.age;
  return overlaps && !!priors?.some((prior) => prior === undefined || isSameData(prior, reply.value));
}

/** Between two runs the later wins, unless it only echoes. */
function beatsRuns(claim: Claim, { run: latest = 0, written, intended }: Stamp): boolean {
  const run = placeOf(claim.arrival);
  if (intended && (run < placeOf(intended.arrival) || echoes(claim, intended))) return false;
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

/** A stamp, had a run's claim come before the load that beats it. Earlier runs' replies then lose too. */
export function withOvertaken(claim: Claim, held: Stamp): Stamp {
  const run = placeOf(claim.arrival);
  return run > (held.run ?? 0) ? { ...held, run, written: claim, intended: undefined } : held;
}

/** The stamp that a winning claim leaves. */
export function stampOf(claim: Claim, held: Stamp | undefined): Stamp {
  const { arrival, version } = claim;
  const { run, isLocal } = arrival;
  const age = Math.max(arrival.age, held?.age ?? NEVER);
  const written = !run
    ? held?.written
    : age === arrival.age
      ? claim
      : { ...claim, arrival: { ...arrival, age } };
  return {
    age,
    version: claim.isRemoval ? undefined : (version ?? held?.version),
    // A write outside any run edits the version that is held; a server's answer may be of a later one.
    isUnversioned: version === undefined && (!isLocal || run > 0 || held?.isUnversioned),
    run: Math.max(placeOf(arrival), held?.run ?? 0),
    written,
    intended: run && (claim.priors || claim.isRemoval) ? written : held?.intended,
  };
}
