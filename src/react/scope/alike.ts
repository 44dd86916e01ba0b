import { isValidElement } from 'react';
import { isPlainObject, type Fields } from '../../graph/index.js';

/** Deeper data, and so circular data, counts as different. */
const MAX_LEVELS = 30;

/** Whether two props have the same content: arrays, plain objects and elements are looked into. */
export function isAlike(a: unknown, b: unknown, level: number = 0): boolean {
  if (Object.is(a, b)) return true;
  if (level > MAX_LEVELS) return false;
  if (isValidElement(a) && isValidElement(b)) {
    return a.type === b.type && a.key === b.key && isAlike(a.props, b.props, level + 1);
  }
  if (Array.isArray(a) ? !Array.isArray(b) : !isPlainObject(a) || !isPlainObject(b)) return false;
  const [left, right] = [a, b] as [Fields, Fields];
  const names = Object.keys(left);
  return (
    names.length === Object.keys(right).length &&
    names.every((name) => Object.hasOwn(right, name) && isAlike(left[name], right[name], level + 1))
  );
}
