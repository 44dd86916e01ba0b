// How to read, rewrite and copy each kind of object that can be changed in place.
import { isObject, type Fields } from '../data/plain-data.js';

/** What an object holds, in a row: each key and then its value, where it has keys. */
export type Contents = ArrayLike<unknown>;

export interface Kind<T = object> {
  read(value: T): Contents;
  write(value: T, contents: Contents): void;
  /** Another object of the class, which `write` then fills. */
  create(value: T): T;
}

interface Pairs extends Iterable<[unknown, unknown]> {
  delete(key: unknown): unknown;
  set(key: unknown, value: unknown): unknown;
  append?(key: unknown, value: unknown): unknown;
}

function eachPair(contents: Contents, visit: (key: unknown, value: unknown) => unknown): void {
  for (let index = 0; index < contents.length; index += 2) visit(contents[index], contents[index + 1]);
}

const construct = <T extends object>(value: T, ...args: unknown[]): T =>
  Reflect.construct(value.constructor, args) as T;

const bytesOf = (value: ArrayBuffer | Uint8Array): Uint8Array =>
  ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value);

const fields: Kind<Fields> = {
  read(value) {
    const contents: unknown[] = [];
    for (const name of Object.keys(value)) {
      const field = Object.getOwnPropertyDescriptor(value, name)!;
      // An accessor is not run, and is not state.
      if ('value' in field) contents.push(name, field.value);
    }
    return contents;
  },
  write(value, contents) {
    const left = new Set<unknown>();
    eachPair(fields.read(value), (name) => left.add(name));
    eachPair(contents, (name, part) => {
      left.delete(name);
      const field = { value: part, enumerable: true, writable: true, configurable: true };
      if (!Reflect.defineProperty(value, name as string, field)) Reflect.set(value, name as string, part);
    });
    for (const name of left) delete value[name as string];
  },
  create(value) {
    const copy = Object.create(Object.getPrototypeOf(value) as object) as Fields;
    for (const name of Reflect.ownKeys(value)) {
      const field = Object.getOwnPropertyDescriptor(value, name)!;
      Object.defineProperty(copy, name, { ...field, configurable: true });
    }
    return copy;
  },
};

const array: Kind<unknown[]> = {
  read: (value) => [...value],
  write(value, contents) {
    value.length = contents.length;
    Object.assign(value, contents);
  },
  create: (value) => value.slice(),
};

const pairs: Kind<Pairs> = {
  read: (value) => [...value].flat(),
  write(value, contents) {
    for (const [key] of [...value]) value.delete(key);
    eachPair(contents, (key, part) => (value.append ?? value.set).call(value, key, part));
  },
  create: construct,
};

const set: Kind<Set<unknown>> = {
  read: (value) => [...value],
  write(value, contents) {
    value.clear();
    Array.from(contents, (member) => value.add(member));
  },
  create: construct,
};

const date: Kind<Date> = {
  read: (value) => [+value],
  write: (value, contents) => value.setTime(contents[0] as number),
  create: (value) => construct(value, value),
};

const url: Kind<URL> = {
  read: (value) => [value.href],
  write: (value, contents) => (value.href = contents[0] as string),
  create: (value) => construct(value, value),
};

const bytes: Kind<ArrayBuffer | Uint8Array> = {
  read: (value) => bytesOf(value).slice(),
  write: (value, contents) => bytesOf(value).set(contents as Uint8Array),
  // The `slice` of Node's Buffer shares its memory.
  create: (value) => (ArrayBuffer.isView(value) ? value.map((each) => each) : value.slice(0)),
};

const BY_TAG: Record<string, object> = {
  Object: fields,
  Array: array,
  Map: pairs,
  Set: set,
  Date: date,
  URL: url,
  URLSearchParams: pairs,
  Headers: pairs,
  FormData: pairs,
  ArrayBuffer: bytes,
};

/** Nothing for what is not data, such as an element, a promise, a socket or a container. */
export function kindOf(value: unknown): Kind | undefined {
  if (!isObject(value)) return;
  // The usual one, ahead of the slower way that knows every realm's.
  if (value instanceof Date) return date as object as Kind;
  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1);
  return (ArrayBuffer.isView(value) && tag !== 'DataView' ? bytes : BY_TAG[tag]) as Kind | undefined;
}

/** Whether its state is in its fields, unless its class hides some. */
export const hasFields = (value: unknown): boolean => kindOf(value) === (fields as object);

/** The objects among some contents that have contents of their own. */
export function partsOf(contents: Contents): object[] {
  return Array.isArray(contents) ? (contents.filter(kindOf) as object[]) : [];
}

export function isSameContents(a: Contents, b: Contents): boolean {
  let index = a.length;
  if (index !== b.length) return false;
  while (index--) if (!Object.is(a[index], b[index])) return false;
  return true;
}

/** Swaps the parts of an object in place. */
export function mapParts(value: object, contents: Contents, map: (part: unknown) => unknown): void {
  const kind = kindOf(value)!;
  const mapped = Array.isArray(contents) ? contents.map(map) : contents;
  if (!isSameContents(kind.read(value), mapped)) kind.write(value, mapped);
}
