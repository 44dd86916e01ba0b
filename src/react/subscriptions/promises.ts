// What React's `use` needs of a promise: the same one at each attempt, and to know that it has settled.
import { Failure, type AsyncNode, type Selection } from '../../graph/index.js';
import { Reading } from './reading.js';

type Tagged = Promise<unknown> & { status?: string };

const statuses = /* @__PURE__ */ new WeakMap<object, string>();
/** For each load, the last reading through each selector, and through each text of an inline one. */
const readings = /* @__PURE__ */ new WeakMap<object, [WeakMap<object, Reading>, Map<string, Reading>]>();

/** `pending` until it is known to be `fulfilled` or `rejected`. */
export function statusOf(promise: Tagged): string {
  if (!statuses.has(promise)) {
    statuses.set(promise, 'pending');
    const note = (status: string) => (): unknown => statuses.set(promise, status);
    promise.then(note('fulfilled'), note('rejected'));
  }
  const { status } = promise;
  return status === 'fulfilled' || status === 'rejected' ? status : statuses.get(promise)!;
}

/** Gives the promise of a load that has ended the fields by which `use` reads it without suspending. */
export function tagIfSettled(promise: unknown, { future: { isSettled, outcome } }: AsyncNode): void {
  if (!isSettled || (promise as Tagged).status) return;
  const tag =
    outcome instanceof Failure
      ? { status: 'rejected', reason: outcome.error }
      : { status: 'fulfilled', value: outcome };
  Object.assign(promise as object, tag);
}

/** Reads a promise made by a selector, for a render that has no committed one to keep it from. */
export function readSelectedPromise(node: AsyncNode, selection: Selection): Reading {
  const { selector } = selection.step!;
  if (!readings.has(node.future)) readings.set(node.future, [new WeakMap(), new Map()]);
  const [bySelector, byText] = readings.get(node.future)!;
  const reading = new Reading(node, selection, bySelector.get(selector) ?? byText.get(String(selector)));
  bySelector.set(selector, reading);
  byText.set(String(selector), reading);
  return reading;
}
