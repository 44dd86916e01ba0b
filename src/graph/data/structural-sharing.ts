import { MAX_DEPTH, hasSameMembers, isPlainObject, type Fields } from './plain-data.js';

const idOf = (row: unknown): unknown => (isPlainObject(row) ? row.id : undefined);

/**
 * `next`, with each part that equals the same part of `last` swapped for that. Changes neither.
 * A row is compared with the one that had its `id`, or else with the one that had its place.
 * `path` has the objects that `next` is inside.
 */
export function shareStructure(last: unknown, next: unknown, path: unknown[] = []): unknown {
  if (last === next || path.length > MAX_DEPTH || path.includes(next)) return next;
  if (last instanceof Date && next instanceof Date) return +last === +next ? last : next;
  const areArrays = Array.isArray(last) && Array.isArray(next);
  if (!areArrays && !(isPlainObject(last) && isPlainObject(next))) return next;

  const [before, after] = [last, next] as [Fields, Fields];
  const copy = (areArrays ? next.slice() : { ...after }) as Fields;
  const rows = areArrays ? new Map(last.map((row) => [idOf(row), row])) : undefined;
  const keys = Object.keys(copy);
  let isEqual = (!areArrays || last.length === next.length) && keys.length === Object.keys(before).length;
  path.push(next);
  for (const key of keys) {
    const isShared = Object.hasOwn(before, key);
    const placed = isShared ? before[key] : undefined;
    const id = rows && idOf(copy[key]);
    copy[key] = shareStructure((id !== idOf(placed) && rows?.get(id)) || placed, copy[key], path);
    isEqual &&= isShared && Object.is(copy[key], placed);
  }
  path.pop();
  return isEqual ? last : hasSameMembers(copy, after) ? next : copy;
}
