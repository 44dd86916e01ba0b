import type { Node } from '../nodes/node.js';
import type { Scope } from '../nodes/scope.js';

/** Forgets all that a container and its descendants own. Unless disposing, what is listened to loads again. */
export function tearDown(top: Scope, isDisposing: boolean): void {
  const scopes = top.subtree;
  for (const scope of scopes) {
    scope.services.forEach((service) => service.willClear?.(isDisposing));
    scope.resets++;
  }
  const allNodes = (): Node[] => scopes.flatMap((scope) => scope.nodes.values());
  // Every callback runs first, because it may read the state that is about to go.
  for (const node of allNodes()) node.ref?.end();
  if (isDisposing) for (const scope of scopes) scope.subscriptions.forEach((each) => each.unsubscribe());

  const nodes = allNodes();
  // Decided for all at once, because forgetting one lets go of what it watches.
  const kept = new Set(
    isDisposing ? [] : nodes.filter((node) => node.usage.mode !== 'idle' || node.listeners.size),
  );
  for (const node of nodes) {
    if (kept.has(node)) node.forget();
    else node.dispose();
  }
  for (const scope of scopes) {
    scope.services.forEach((service) => service.clear(isDisposing));
    scope.isDisposed = isDisposing;
  }
}

/** Lets a ref read from a container that is disposed, and leaves nothing behind. */
export function whileRevived<T>({ lineage }: Scope, read: () => T): T {
  const disposed = lineage.filter((scope) => scope.isDisposed);
  for (const scope of disposed) scope.isDisposed = false;
  try {
    return read();
  } finally {
    for (const scope of disposed) scope.dispose();
  }
}
