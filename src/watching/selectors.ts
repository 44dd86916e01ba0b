// A selector may read props or other reactive state, which a framework tracks only if it sees it run.
// So a watcher runs the selectors itself at every read, and keeps each result's identity where it can.
import { isPlainObject, type Selection } from '../graph/index.js';

/** One call of `select`. */
interface Step {
  readonly selector: (value: unknown) => unknown;
  readonly equals: (a: unknown, b: unknown) => boolean;
}

/** What a step was given, and gave. */
export interface Selected {
  readonly step: Step;
  readonly input: unknown;
  readonly output: unknown;
}

/** Parts a listenable into the calls of `select` at its end, and what they were made on. */
export function splitSelection(selection: Selection): { base: Selection; steps: Step[] } {
  const steps: Step[] = [];
  let base = selection;
  for (; base.step?.equals; base = base.step.source) steps.unshift(base.step as unknown as Step);
  return { base, steps };
}

/** `last` is what this gave for the same provider before. */
export function runSelectors(steps: readonly Step[], state: unknown, last: readonly Selected[]): Selected[] {
  let output = state;
  return steps.map((step, index) => {
    const input = output;
    const before = last[index];
    output = step.selector(input);
    if (before && isUnchanged(before, { step, input, output })) output = before.output;
    return { step, input, output };
  });
}

function isUnchanged(before: Selected, { step, input, output }: Selected): boolean {
  if (Object.is(before.output, output)) return true;
  if (step.equals === Object.is) return Object.is(before.input, input) && hasSameParts(before.output, output);
  // After a condition changes, another selector may be in this place, with values of another type.
  return String(step.selector) === String(before.step.selector) && step.equals(before.output, output);
}

function hasSameParts(a: unknown, b: unknown): boolean {
  if (isPlainObject(a) && isPlainObject(b)) {
    return hasSameParts(Object.entries(a).flat(), Object.entries(b).flat());
  }
  if (!Array.isArray(a) || !Array.isArray(b)) return false;
  return a.length === b.length && a.every((part, index) => Object.is(part, b[index]));
}
