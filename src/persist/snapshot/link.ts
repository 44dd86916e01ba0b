import { isObject, isPlainObject, type Fields } from '../../graph/index.js';
import { setField, type Key } from '../../groups/extension/records.js';
import type { Id } from '../../groups/index.js';

export interface Address {
  readonly group: string;
  key: Key;
  /** In a link: the entity shows there as this id alone. */
  bareId?: Id | undefined;
}

/** Stands for an entity in a snapshot. Its own members are the row's local fields. */
export class Link {
  readonly #address: Address;

  static addressOf(link: Link): Address {
    return link.#address;
  }

  constructor(group: string, key: Key, locals?: Fields, bareId?: Id) {
    this.#address = { group, key, bareId };
    if (locals)
      for (const name of Object.keys(locals)) setField(this as unknown as Fields, name, locals[name]);
  }
}

/** A value, which may be circular, and the objects anywhere in it. */
export function objectsIn(value: unknown): unknown[] {
  const reached = new Set([value]);
  for (const each of reached) for (const part of partsOf(each)) if (isObject(part)) reached.add(part);
  return [...reached];
}

export function linksIn(value: unknown): Link[] {
  return objectsIn(value).filter((each) => each instanceof Link);
}

export function partsOf(value: unknown): Iterable<unknown> {
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) return value;
  return isPlainObject(value) ? Object.values(value) : [];
}
