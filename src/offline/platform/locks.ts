export type Release = () => void;

/** Web Locks, or where there are none, locks that bind this tab alone. */
export class Locks {
  #manager: LockManager | undefined;
  /** The last turn that was asked for at each name. */
  readonly #turns = new Map<string, Promise<void>>();

  constructor(isShared: boolean) {
    this.#manager = isShared ? globalThis.navigator?.locks : undefined;
  }

  get isShared(): boolean {
    return !!this.#manager;
  }

  /** Waits for the lock. Gives nothing if `options` made it stop waiting. */
  acquire(name: string, options: LockOptions = {}): Promise<Release | undefined> {
    const manager = this.#manager;
    if (!manager) return this.#acquireHere(name);
    return new Promise((resolve) => {
      const hold = (lock: Lock | null): unknown =>
        lock === null ? resolve(undefined) : new Promise<void>((release) => resolve(release));
      manager.request(name, options, hold).catch(() => {
        if (options.signal?.aborted) return resolve(undefined);
        // A sandboxed frame has the API, and is refused every lock.
        this.#manager = undefined;
        resolve(this.#acquireHere(name));
      });
    });
  }

  async during<T>(name: string, work: () => T | Promise<T>): Promise<T> {
    const release = await this.acquire(name);
    try {
      return await work();
    } finally {
      release?.();
    }
  }

  async #acquireHere(name: string): Promise<Release> {
    const earlier = this.#turns.get(name);
    let release!: Release;
    const turn = new Promise<void>((resolve) => (release = resolve));
    this.#turns.set(name, turn);
    await earlier;
    return () => {
      if (this.#turns.get(name) === turn) this.#turns.delete(name);
      release();
    };
  }
}
