import { HeadwatersError } from './errors.js';
import { MAX_DEPTH, isPlainObject } from './plain-data.js';

/**
 * Makes the function that spells a list of arguments, so that equal arguments are spelled alike.
 * Whatever compares by identity is spelled `#` and a number.
 */
export function createSpeller(): (values: readonly unknown[]) => string {
  const objects = new WeakMap<object, string>();
  // Not every engine can hold a symbol weakly.
  const symbols = new Map<unknown, string>();
  let count = 0;

  function spell(value: unknown, depth: number): string {
    if (typeof value === 'string') return JSON.stringify(value);
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value !== 'symbol' && Object(value) !== value) return String(value);
    if (depth > MAX_DEPTH) {
      throw new HeadwatersError('too-deep', 'An argument is circular or nests too deep. Pass an id instead.');
    }
    if (value instanceof Date) return `Date(${value.getTime()})`;
    if (Array.isArray(value)) return `[${Array.from(value, (item) => spell(item, depth + 1))}]`;
    if (isPlainObject(value)) {
      const keys = Object.keys(value).filter((key) => value[key] !== undefined);
      return `{${keys.sort().map((key) => `${spell(key, 0)}:${spell(value[key], depth + 1)}`)}}`;
    }
    const known = typeof value === 'symbol' ? symbols : objects;
    if (!known.has(value as object)) known.set(value as object, `#${++count}`);
    return known.get(value as object)!;
  }

  return (values) => {
    let length = values.length;
    while (length && values[length - 1] === undefined) length--;
    return values
      .slice(0, length)
      .map((value) => spell(value, 0))
      .join();
  };
}

/** Whether a spelling means the same arguments in another process. */
export function isPortable(spelling: string): boolean {
  return !spelling.replace(/"(?:[^"\\]|\\.)*"/g, '').includes('#');
}
