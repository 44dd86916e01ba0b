import type { Scope, Service } from '../../graph/index.js';

/**
 * A read during render can rebuild a provider and so call its listeners, but React forbids updating
 * one component while another renders. The components' listeners therefore wait for a microtask.
 */
export class RenderGuard implements Service {
  readonly #waiting: (() => void)[] = [];
  readonly #scope: Scope;
  #depth = 0;

  static of(scope: Scope): RenderGuard {
    return scope.root.service(RenderGuard);
  }

  constructor(scope: Scope) {
    this.#scope = scope;
  }

  read<T>(work: () => T): T {
    this.#depth++;
    try {
      return work();
    } finally {
      this.#depth--;
    }
  }

  /** Calls back now, or after the render that is reading. */
  tell(callback: () => void): void {
    if (!this.#depth) callback();
    else if (this.#waiting.push(callback) === 1) void Promise.resolve().then(() => this.#flush());
  }

  clear(isDisposing: boolean): void {
    if (isDisposing) this.#waiting.length = 0;
  }

  #flush(): void {
    for (const callback of this.#waiting.splice(0)) this.#scope.guard(callback);
  }
}
