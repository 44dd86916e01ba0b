import { isValidElement, type ReactNode } from 'react';
import { isPlainObject, type Fields } from '../../graph/index.js';

/** Deeper data, and so circular data, counts as different. */
const MAX_LEVELS = 30;

/**
 * Whether two props have the same content: arrays, plain objects and elements are looked into.
 * With `byText`, so do two functions with the same source, as an inline handler has at each render.
 */
export function isAlike(a: unknown, b: unknown, byText: boolean = false, level: number = 0): boolean {
  if (Object.is(a, b)) return true;
  if (byText && typeof a === 'function' && typeof b === 'function') return String(a) === String(b);
  if (level > MAX_LEVELS) return false;
  if (isValidElement(a) && isValidElement(b)) {
    return a.type === b.type && a.key === b.key && isAlike(a.props, b.props, byText, level + 1);
  }
  if (Array.isArray(a) ? !Array.isArray(b) : !isPlainObject(a) || !isPlainObject(b)) return false;
  const [left, right] = [a, b] as [Fields, Fields];
  const names = Object.keys(left);
  return (
    names.length === Object.keys(right).length &&
    names.every((name) => Object.hasOwn(right, name) && isAlike(left[name], right[name], byText, level + 1))
  );
}

/** Whether two lists of children have the same components at the top, whatever their props. */
export function hasSameTypes(a: ReactNode, b: ReactNode): boolean {
  const typesOf = (children: unknown): unknown[] =>
    [children].flat().map((child) => isValidElement(child) && child.type);
  return isAlike(typesOf(a), typesOf(b));
}
