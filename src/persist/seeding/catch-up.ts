import type { Change, Holder } from '../../groups/index.js';

/** Tells a provider's `where` rules and its `handleGroupUpdate` of changes that its seed does not know of. */
export function catchUp(holder: Holder, changes: readonly Change[]): void {
  const byEntity = new Map(changes.map((change) => [change.entity, [change]]));
  for (const rule of holder.rules) holder.node.scope.guard(() => rule.catchUp(byEntity, new Map()));
  holder.refresh();
  holder.hook?.catchUp([...changes]);
}
