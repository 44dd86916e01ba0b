import type { Scope, Service } from '../graph/index.js';

class ResetCallbacks implements Service {
  readonly callbacks = new Set<() => void>();

  willClear(): void {
    this.callbacks.forEach((callback) => callback());
  }

  clear(): void {}
}

/**
 * Calls back ahead of each `reset`, in time to stop listening to a provider that should not load again.
 * Returns the function that stops it.
 */
export function beforeReset(scope: Scope, callback: () => void): () => void {
  const { callbacks } = scope.service(ResetCallbacks);
  callbacks.add(callback);
  return () => void callbacks.delete(callback);
}
