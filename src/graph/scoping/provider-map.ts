/** The key of an override that covers a whole family or group. No arguments are spelled like it. */
export const EVERY_MEMBER = '*';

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
