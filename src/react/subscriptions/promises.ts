// What React's `use` needs of a promise: the same one at each attempt, and to know that it has settled.
import {
  Failure,
  checkSharedLater,
  isThenable,
  unwrap,
  type AsyncNode,
  type Node,
  type Scope,
  type Selection,
} from '../../graph/index.js';
import { attempt } from '../../watching/index.js';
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

/** The promise of a load, as a component gets it. If the load has ended, `use` reads it without suspending. */
export function handOut(scope: Scope, node: AsyncNode, { step }: Selection, value: unknown): unknown {
  node.holdUntilSettled();
  const promise = checkSharedLater(scope, node, value);
  const { isSettled, outcome } = node.future;
  // What `select` makes of a promise is the app's own.
  if (!isSettled || step?.equals || (promise as Tagged).status) return promise;
  const result = step ? attempt(() => step.selector(unwrap(outcome) as never)) : outcome;
  if (isThenable(result)) return promise;
  const tag =
    result instanceof Failure
      ? { status: 'rejected', reason: result.error }
      : { status: 'fulfilled', value: result };
  return Object.assign(promise as Tagged, tag);
}

/** Reads a promise made by a selector, for a render that has no committed one to keep it from. */
export function readSelectedPromise(node: Node, selection: Selection, standIn: Node | undefined): Reading {
  const { selector } = selection.step!;
  const { future } = (standIn ?? node) as AsyncNode;
  if (!readings.has(future)) readings.set(future, [new WeakMap(), new Map()]);
  const [bySelector, byText] = readings.get(future)!;
  const earlier = bySelector.get(selector) ?? byText.get(String(selector));
  const reading = new Reading(node, selection, earlier?.node === node ? earlier : undefined, standIn);
  bySelector.set(selector, reading);
  byText.set(String(selector), reading);
  return reading;
}
