import type { SlotList, Slotted } from '../data/slot-list.js';
import type { Usage } from './usage.js';

/** State that another layer keeps in a container. */
export interface Service {
  /** Called on `reset` and `dispose`, while all the state is still there. */
  willClear?(isDisposing: boolean): void;
  /** Called on `reset` and `dispose`, before any provider rebuilds. */
  clear(isDisposing: boolean): void;
}

interface Subscribed {
  /** The node whose build listens, if it is not the app that does. */
  readonly owner: OwnedNode | undefined;
  unsubscribe(): void;
}

/** What a teardown knows of a node. */
interface OwnedNode {
  readonly ref: { end(): void } | undefined;
  readonly usage: Usage;
  readonly listeners: SlotList<Slotted & Subscribed>;
  readonly dependents: Iterable<{ readonly dependent: OwnedNode }> | undefined;
  forget(): void;
  dispose(): void;
}

/** What a teardown knows of a container. */
interface NodeOwner {
  readonly nodes: { values(): OwnedNode[] };
  readonly services: ReadonlyMap<object, Service>;
  readonly subscriptions: ReadonlySet<Subscribed>;
  resets: number;
  isDisposed: boolean;
}

/** Ends each build after those that watch it or listen to it, since they may be using what it closes. */
function endBuilds(nodes: OwnedNode[]): void {
  const visited = new Set<OwnedNode>();
  // A node stays on the stack under its users. Ending a build twice does nothing.
  const stack = nodes.reverse();
  for (let node; (node = stack.at(-1));) {
    if (visited.has(node)) stack.pop()!.ref?.end();
    else {
      visited.add(node);
      for (const { dependent } of node.dependents ?? []) if (!visited.has(dependent)) stack.push(dependent);
      for (const each of node.listeners.items)
        if (each?.owner && !visited.has(each.owner)) stack.push(each.owner);
    }
  }
}

/** Forgets all that some containers own, children first. Unless disposing, what is listened to loads again. */
export function tearDown(scopes: readonly NodeOwner[], isDisposing: boolean): void {
  for (const scope of scopes) {
    scope.services.forEach((service) => service.willClear?.(isDisposing));
    scope.resets++;
  }
  const allNodes = (): OwnedNode[] => scopes.flatMap((scope) => scope.nodes.values());
  // Every callback runs first, because it may read the state that is about to go.
  endBuilds(allNodes());
  if (isDisposing) {
    for (const node of allNodes()) node.listeners.items.forEach((each) => each?.unsubscribe());
    for (const scope of scopes) scope.subscriptions.forEach((each) => each.unsubscribe());
  }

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

/** Lets a ref read from containers that are disposed, and leaves nothing behind. */
export function whileRevived<T>(
  scopes: readonly { isDisposed: boolean; dispose(): void }[],
  read: () => T,
): T {
  const disposed = scopes.filter((scope) => scope.isDisposed);
  for (const scope of disposed) scope.isDisposed = false;
  try {
    return read();
  } finally {
    for (const scope of disposed) scope.dispose();
  }
}
