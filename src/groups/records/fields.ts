// Reading, copying and comparing users' data, in which `__proto__` and `constructor` are names like any other.
import {
  HeadwatersError,
  MAX_DEPTH,
  checkCopyable,
  draftableCopy,
  isObject,
  isPlainObject,
  type Fields,
} from '../../graph/index.js';

export function getField(fields: Fields | undefined, name: string): unknown {
  return fields && Object.hasOwn(fields, name) ? fields[name] : undefined;
}

/** `undefined` clears the field. */
export function setField(fields: Fields, name: string, value: unknown): void {
  if (value === undefined) delete fields[name];
  else if (name !== '__proto__') fields[name] = value;
  else Object.defineProperty(fields, name, { value, enumerable: true, writable: true, configurable: true });
}

/** A shallow copy with the prototype of the first of the two objects that is a class instance. */
export function copyFields(fields: Fields, other: Fields = fields): Fields {
  const model = !isPlainObject(fields) ? fields : other !== fields && !isPlainObject(other) && other;
  return model ? draftableCopy(fields, Object.getPrototypeOf(model) as object) : { ...fields };
}

/**
 * `copyFields` for an entity as it comes in. V8 copies quickly and compactly only at a spread that
 * has seen few kinds of object, so these have one of their own.
 */
export function copyIncoming(data: Fields): Fields {
  if (isPlainObject(data)) return { ...data };
  checkCopyable(data);
  return copyFields(data);
}

export function countFields(fields: Fields): number {
  let count = 0;
  for (const _ in fields) count++;
  return count;
}

/** `push` for a list that usually gets one item, where V8 would make room for seventeen. Use the result. */
export function append<T>(list: T[], item: T): T[] {
  if (!list.length) return [item];
  list.push(item);
  return list;
}

export function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (!Object.is(a[index], b[index])) return false;
  return true;
}

function isMapOrSet(value: object): value is Map<unknown, unknown> | Set<unknown> {
  return value.constructor === Map || value.constructor === Set;
}

/** Compares plain data, dates, maps and sets by content, and anything else by identity. */
export function isSameData(a: unknown, b: unknown, depth: number = 0): boolean {
  if (Object.is(a, b)) return true;
  if (!isObject(a) || !isObject(b) || depth > MAX_DEPTH) return false;
  if (a instanceof Date) return b instanceof Date && Object.is(a.getTime(), b.getTime());
  if (Array.isArray(a)) {
    return (
      Array.isArray(b) &&
      a.length === b.length &&
      a.every((item, index) => isSameData(item, b[index], depth + 1))
    );
  }
  if (!isPlainObject(a) || !isPlainObject(b))
    return (
      isMapOrSet(a) &&
      a.constructor === (b as object).constructor &&
      isSameData([...a], [...(b as never as [])], depth + 1)
    );
  const names = Object.keys(a);
  return (
    names.length === Object.keys(b).length &&
    names.every((name) => Object.hasOwn(b, name) && isSameData(a[name], b[name], depth + 1))
  );
}

export function tooDeep(label: string): HeadwatersError {
  return new HeadwatersError(
    'too-deep',
    `${label}: the data is circular or nests more than ${MAX_DEPTH} levels. Pass a finite tree.`,
  );
}

export type Seal = <T>(value: T) => T;

/** Freezes what is exposed in development. In production that would slow every copy. */
export function chooseSeal(): Seal {
  try {
    if (process.env.NODE_ENV !== 'production') return Object.freeze;
  } catch {
    // Unbundled in a browser, there is no `process`.
  }
  return (value) => value;
}

export interface CopyOptions {
  /** Names the provider or the write in errors. */
  readonly label: string;
  readonly seal: Seal;
  /** Nobody goes on editing an answer, so its dates, maps and sets may stay themselves. */
  readonly isLoad?: boolean;
}

/** A copy of plain data, dates, maps and sets that the caller cannot reach. What equals its part of `held` is that part. */
export function copyData(value: unknown, held: unknown, options: CopyOptions, depth: number = 0): unknown {
  if (!isObject(value)) return value;
  if (isSameData(value, held)) return held;
  const { label, seal, isLoad } = options;
  if (depth > MAX_DEPTH) throw tooDeep(label);
  const copyPart = (part: unknown, name: string | number): unknown =>
    copyData(part, isObject(held) ? getField(held, name as string) : undefined, options, depth + 1);
  if (Array.isArray(value)) return seal(value.map(copyPart));
  if (isPlainObject(value))
    return seal(
      Object.fromEntries(Object.entries(value).map(([name, part]) => [name, copyPart(part, name)])),
    );
  // An instance is the same inside Vue's proxy as outside it.
  const instance = ((value as Fields).__v_raw ?? value) as object;
  if (isLoad) return instance;
  if (instance.constructor === Date) return new Date(+instance);
  if (!isMapOrSet(instance)) return instance;
  if (instance instanceof Set) return new Set(instance);
  return new Map(Array.from(instance, ([key, part]) => [key, copyPart(part, '')]));
}
