import type { BoundProvider, Change } from '../../groups/index.js';

/** Tells a provider's `where` rules and its `handleGroupUpdate` of changes that its seed does not know of. */
export function catchUp(provider: BoundProvider, changes: readonly Change[]): void {
  provider.node.scheduler.batch(() => {
    provider.catchUp(changes);
    provider.markRowsMoved();
  });
}
