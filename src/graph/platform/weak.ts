// Some engines, such as older React Native, have no weak references. There everything is held
// strongly, so a container that is dropped without `dispose` stays in memory for longer.

export interface Weak<T> {
  deref(): T | undefined;
}

export function weakly<T extends object>(target: T): Weak<T> {
  return typeof WeakRef === 'function' ? new WeakRef(target) : { deref: () => target };
}

const registry = /* @__PURE__ */ (() =>
  typeof FinalizationRegistry === 'function'
    ? new FinalizationRegistry<() => unknown>((cleanUp) => cleanUp())
    : undefined)();

/**
 * Cleans up when `target` is collected, or else when the returned function is called.
 * That function keeps `target` alive, and `cleanUp` must not.
 */
export function finalise(target: object, cleanUp: () => unknown): () => void {
  registry?.register(target, cleanUp, target);
  return () => {
    registry?.unregister(target);
    cleanUp();
  };
}

/** Objects that can be listed, and that leave the list when they are collected. */
export class WeakList<T extends object> {
  readonly #items = new Set<Weak<T>>();

  get items(): T[] {
    return [...this.#items].flatMap((item) => item.deref() ?? []);
  }

  /** Returns the function that takes the object out again. */
  add(item: T): () => void {
    const weak = weakly(item);
    this.#items.add(weak);
    return finalise(item, () => this.#items.delete(weak));
  }
}
