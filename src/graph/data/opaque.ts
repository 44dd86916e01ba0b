/**
 * The base of every object that has an identity or private state, and that an app may hold.
 * Reactive frameworks wrap objects in proxies, which have neither. Svelte wraps only plain
 * objects and arrays; Vue wraps instances too, but none that has a tag of its own.
 */
export class Opaque {
  /** @internal */
  get [Symbol.toStringTag](): string {
    return 'Headwaters';
  }
}
