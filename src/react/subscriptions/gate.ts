import type { Scope, Subscription } from '../../graph/index.js';

/** What a `Pause` gives the components below. It is no React state, so a toggle renders none of them. */
export class Gate {
  /** Told when `isPaused` may have changed. */
  readonly followers = new Set<() => void>();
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
    const tell = (): void => this.followers.forEach((follower) => follower());
    if (scope) scope.batch(tell);
    else tell();
  }

  /** Pauses and resumes a subscription with this gate and those above. Returns the function that stops that. */
  control(subscription: Subscription<unknown>): () => void {
    const follower = (): void => (this.isPaused ? subscription.pause() : subscription.resume());
    const gates: Gate[] = [this];
    for (const gate of gates) {
      gate.followers.add(follower);
      if (gate.parent) gates.push(gate.parent);
    }
    if (this.isPaused) subscription.pause();
    return () => gates.forEach((gate) => gate.followers.delete(follower));
  }
}
