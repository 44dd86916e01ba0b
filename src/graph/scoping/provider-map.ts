import type { Override } from '../api/types.js';
import type { Blueprint, Definition } from '../nodes/definition.js';
import { Opaque } from '../data/opaque.js';

/** The key of an override that covers a whole family or group. No arguments are spelled like it. */
export const EVERY_MEMBER = '*';

export class Replacement extends Opaque implements Override {
  readonly kind = 'override';

  constructor(
    readonly owner: object,
    readonly key: string,
    readonly blueprintFor?: (definition: Definition) => Blueprint,
  ) {
    super();
  }
}

/** A map under the pair that identifies a provider. */
export class ProviderMap<V> {
  readonly #owners = new Map<object, Map<string, V>>();

  get isEmpty(): boolean {
    return !this.#owners.size;
  }

  get(owner: object, key: string): V | undefined {
    return this.#owners.get(owner)?.get(key);
  }

  set(owner: object, key: string, value: V): void {
    this.#owners.set(owner, (this.#owners.get(owner) ?? new Map<string, V>()).set(key, value));
  }

  delete(owner: object, key: string): void {
    const members = this.#owners.get(owner);
    if (members?.delete(key) && !members.size) this.#owners.delete(owner);
  }

  membersOf(owner: object): V[] {
    return [...(this.#owners.get(owner)?.values() ?? [])];
  }

  values(): V[] {
    return [...this.#owners.keys()].flatMap((owner) => this.membersOf(owner));
  }
}
