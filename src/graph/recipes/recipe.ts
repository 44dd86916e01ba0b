import { Immer, enableMapSet, immerable, isDraftable, type Draft } from 'immer';
import { check, checkFunction } from '../errors.js';
import { isObject } from '../data/plain-data.js';
import { isThenable } from '../data/promises.js';

/** Changes a draft in place, or returns a new value. */
export type Recipe<T> = (draft: Draft<T>) => T | void;

// An instance of our own leaves the app's settings alone. Freezing would reach the caller's objects.
const immer = /* @__PURE__ */ new Immer({ autoFreeze: false });

/** A shallow copy of a class instance, which recipes can draft. */
export function draftableCopy<T extends object>(instance: T, prototype: object | null): T {
  return Object.defineProperty(Object.setPrototypeOf({ ...instance }, prototype), immerable, { value: true });
}

export function applyRecipe<T>(base: T, recipe: Recipe<T>): T {
  checkFunction(recipe, 'A recipe');
  enableMapSet();
  const needsCopy = isObject(base) && !isDraftable(base) && !(base instanceof Date);
  const source = needsCopy ? draftableCopy(base, Object.getPrototypeOf(base) as object) : base;
  const result = immer.produce(source, (draft: Draft<T>) => {
    const returned = recipe(draft);
    check(!isThenable(returned), 'A recipe', 'synchronous (await first, then update)');
    return returned as Draft<T>;
  });
  return result === source ? base : result;
}
