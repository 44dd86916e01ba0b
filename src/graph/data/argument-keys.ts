import { HeadwatersError, check } from '../errors.js';
import { MAX_DEPTH, hasSameMembers, isPlainObject, type Fields } from './plain-data.js';

/**
 * Makes the function that spells a list of arguments, so that equal arguments are spelled alike.
 * Whatever compares by identity is spelled `#` and a number.
 */
export function createSpeller(): (values: readonly unknown[]) => string {
  const objects = new WeakMap<object, string>();
  // Not every engine can hold a symbol weakly.
  const symbols = new Map<unknown, string>();
  let count = 0;

  /** `path` has the objects that `value` is inside. */
  function spell(value: unknown, path: readonly unknown[]): string {
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value !== 'symbol' && Object(value) !== value) return String(value);
    if (path.length > MAX_DEPTH || path.includes(value)) {
      throw new HeadwatersError('too-deep', 'An argument is circular or nests too deep. Pass an id instead.');
    }
    if (value instanceof Date) return `Date(${value.getTime()})`;
    const inside = [...path, value];
    if (Array.isArray(value)) return `[${Array.from(value, (item) => spell(item, inside))}]`;
    check(
      !(value as Fields).__v_isRef,
      'An argument',
      'a value, not a Vue ref: pass its .value, in a getter',
    );
    if (isPlainObject(value)) {
      const keys = Object.keys(value).filter((key) => value[key] !== undefined);
      return `{${keys.sort().map((key) => `${spell(key, path)}:${spell(value[key], inside)}`)}}`;
    }
    const known = typeof value === 'symbol' ? symbols : objects;
    // An instance is the same argument inside Vue's proxy as outside it.
    const identity = ((value as Fields).__v_raw ?? value) as object;
    if (!known.has(identity)) known.set(identity, `#${++count}`);
    return known.get(identity)!;
  }

  return (values) => {
    let last = values.length - 1;
    while (last >= 0 && values[last] === undefined) last--;
    let key = '';
    for (let index = 0; index <= last; index++) key += (index ? ',' : '') + spell(values[index], []);
    return key;
  };
}

/**
 * An argument as it is now, safe from what its owner does to it later. What compares by identity
 * stays itself, and so does what is frozen throughout, as an entity is.
 */
export function copyArgument<T>(value: T): T {
  // A subclass, such as a date with a time zone, keeps its methods and fields.
  if (value instanceof Date)
    return Object.assign(Object.setPrototypeOf(new Date(value), Object.getPrototypeOf(value)), value) as T;
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  const copy = (Array.isArray(value) ? value.slice() : { ...value }) as Fields;
  for (const key of Object.keys(copy)) copy[key] = copyArgument(copy[key]);
  return Object.isFrozen(value) && hasSameMembers(copy, value as Fields) ? value : (copy as T);
}

/** Whether a spelling means the same arguments in another process. */
export function isPortable(spelling: string): boolean {
  return !spelling.replace(/"(?:[^"\\]|\\.)*"/g, '').includes('#');
}
