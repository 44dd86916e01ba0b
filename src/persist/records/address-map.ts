import type { Key } from '../../groups/extension/records.js';
import type { Address } from '../snapshot/link.js';

/** A map whose keys are entities' addresses. */
export class AddressMap<T> {
  readonly #groups = new Map<string, Map<Key, T>>();

  get isEmpty(): boolean {
    return !this.#groups.size;
  }

  get({ group, key }: Address): T | undefined {
    return this.#groups.get(group)?.get(key);
  }

  set({ group, key }: Address, value: T): void {
    if (!this.#groups.get(group)?.set(key, value)) this.#groups.set(group, new Map([[key, value]]));
  }

  delete({ group, key }: Address): void {
    const values = this.#groups.get(group);
    if (values?.delete(key) && !values.size) this.#groups.delete(group);
  }

  *[Symbol.iterator](): Generator<[Address, T]> {
    for (const [group, values] of this.#groups)
      for (const [key, value] of values) yield [{ group, key }, value];
  }
}
