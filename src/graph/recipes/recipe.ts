import { Immer, enableMapSet, isDraftable, type Draft } from 'immer';
import { isObject } from '../data/plain-data.js';
import { isThenable } from '../data/promises.js';
import { check, checkFunction } from '../errors.js';
import { draftableCopy, hasHiddenState } from './instances.js';
import { ObservedDrafts } from './observed-drafts.js';
import { UndoLog } from './undo-log.js';

/** Changes a draft in place, or returns a new value. */
export type Recipe<T> = (draft: Draft<T>) => T | void;

// An instance of our own leaves the app's settings alone. Freezing would reach the caller's objects.
const immer = /* @__PURE__ */ new Immer({ autoFreeze: false });

/** A class instance is drafted as a whole state, though not as a part of one. */
function sourceFor<T>(base: T): T {
  const isInstance = isObject(base) && !isDraftable(base) && !hasHiddenState(base);
  return isInstance ? draftableCopy(base, Object.getPrototypeOf(base) as object) : base;
}

const orElse = <T>(returned: T | undefined, base: T): T => (returned === undefined ? base : returned);

/** What a recipe makes of `base`, which stays as it was, even if the recipe throws. */
export function applyRecipe<T>(base: T, recipe: Recipe<T>): T {
  checkFunction(recipe, 'A recipe');
  enableMapSet();
  const source = sourceFor(base);
  let log: UndoLog | undefined;
  const drafts = new ObservedDrafts((value) => (log ??= new UndoLog()).remember(value));
  const run = (draft: Draft<T>): Draft<T> => {
    const returned = recipe(drafts.wrap(draft));
    check(!isThenable(returned), 'A recipe', 'synchronous (await first, then update)');
    log?.resolveDrafts();
    return drafts.unwrap(returned) as Draft<T>;
  };
  try {
    const canDraft = !isObject(source) || isDraftable(source);
    const produced = canDraft ? immer.produce(source, run) : orElse(run(source as Draft<T>) as T, source);
    const result = log ? log.withCopies(produced) : produced;
    return result === source ? base : result;
  } finally {
    log?.undo();
  }
}
