// Compares what the container would save of a provider or an entity with what a snapshot has.
import { isObject, isPlainObject, type Fields } from '../../graph/index.js';
import { getField } from '../../groups/extension/records.js';
import { encode } from '../snapshot/codec.js';
import type { SavedProvider } from '../snapshot/format.js';
import { Link } from '../snapshot/link.js';

/** Whether a link leads to an entity that was removed here, and so to no row. */
export type IsRemoved = (link: Link) => boolean;

/** Compares rows and plain data, but not the fields of the entities that they link to. */
export function isSameValue(held: unknown, saved: unknown, isRemoved: IsRemoved): boolean {
  const compared = new Map<object, object>();
  const rowsOf = (items: Iterable<unknown>): unknown[] =>
    [...items].filter((item) => !(item instanceof Link && isRemoved(item)));
  const haveSame = (a: object, b: object, names: readonly string[]): boolean =>
    names.every((name) => isSame(getField(a as Fields, name), getField(b as Fields, name)));

  function isSame(a: unknown, b: unknown): boolean {
    if (!isObject(a) || !isObject(b)) return Object.is(a, b);
    // The data may be circular.
    if (a === b || compared.get(a) === b) return true;
    compared.set(a, b);
    if (isPlainObject(a) && isPlainObject(b)) return haveSame(a, b, Object.keys({ ...a, ...b }));
    if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
    if (a instanceof Link) {
      const [ours, theirs] = [Link.addressOf(a), Link.addressOf(b as never)];
      return ours.group === theirs.group && ours.key === theirs.key && haveSame(a, b, Object.keys(a));
    }
    if (!(Array.isArray(a) || a instanceof Set || a instanceof Map)) return encode(a) === encode(b);
    const [ours, theirs] = [rowsOf(a), rowsOf(b as never)];
    return ours.length === theirs.length && ours.every((item, index) => isSame(item, theirs[index]));
  }

  return isSame(held, saved);
}

/** Two lists with a different number of pages agree if the longer starts with the shorter. */
export function isSameProvider(held: SavedProvider, saved: SavedProvider, isRemoved: IsRemoved): boolean {
  if (!held.paging || !saved.paging) return isSameValue(held.value, saved.value, isRemoved);
  const [ours, theirs] = [held, saved].map(({ value }) => value as unknown[]) as [unknown[], unknown[]];
  const hasOtherPages = held.paging.pages.length !== saved.paging.pages.length;
  const length = hasOtherPages ? Math.min(ours.length, theirs.length) : Infinity;
  return (
    held.paging.total === saved.paging.total &&
    isSameValue(ours.slice(0, length), theirs.slice(0, length), isRemoved)
  );
}
