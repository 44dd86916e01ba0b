import { isObject, isPlainObject, type Fields } from '../../graph/index.js';
import { setField, type Key } from '../../groups/index.js';

export interface Address {
  readonly group: string;
  key: Key;
}

/** Stands for an entity in a snapshot. Its own members are the row's local fields. */
export class Link {
  readonly #address: Address;

  static addressOf(link: Link): Address {
    return link.#address;
  }

  constructor(group: string, key: Key, locals: Fields = {}) {
    this.#address = { group, key };
    for (const name of Object.keys(locals)) setField(this as unknown as Fields, name, locals[name]);
  }
}

/** The links anywhere in a value, which may be circular. */
export function linksIn(value: unknown): Link[] {
  const links: Link[] = [];
  const reached = new Set([value]);
  for (const each of reached) {
    if (each instanceof Link) links.push(each);
    else for (const part of partsOf(each)) if (isObject(part)) reached.add(part);
  }
  return links;
}

function partsOf(value: unknown): Iterable<unknown> {
  if (Array.isArray(value) || value instanceof Set || value instanceof Map) return value;
  return isPlainObject(value) ? Object.values(value) : [];
}
