import type { Scope } from '../../graph/index.js';

/** What a `Pause` gives the components below. It is no React state, so a toggle renders none of them. */
export class Gate {
  readonly #followers = new Set<() => void>();
  #isClosed: boolean;

  constructor(
    readonly parent: Gate | undefined,
    isClosed: boolean,
  ) {
    this.#isClosed = isClosed;
  }

  get isPaused(): boolean {
    return this.#isClosed || !!this.parent?.isPaused;
  }

  setClosed(isClosed: boolean, scope: Scope | undefined): void {
    if (this.#isClosed === isClosed) return;
    this.#isClosed = isClosed;
    const tell = (): void => this.#followers.forEach((follower) => follower());
    if (scope) scope.batch(tell);
    else tell();
  }

  /** Calls back when this gate or one above opens or closes. Returns the function that stops that. */
  follow(follower: () => void): () => void {
    this.#followers.add(follower);
    const leaveParent = this.parent?.follow(follower);
    return () => {
      this.#followers.delete(follower);
      leaveParent?.();
    };
  }
}
