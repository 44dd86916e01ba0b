import type { Change } from '../../groups/extension/records.js';
import type { BoundProvider } from '../../groups/extension/store.js';

/** Tells a provider's `where` rules and its `handleGroupUpdate` of changes that its seed does not know of. */
export function catchUp(provider: BoundProvider, changes: readonly Change[]): void {
  provider.node.scheduler.batch(() => {
    provider.catchUp(changes);
    provider.markRowsMoved();
  });
}
