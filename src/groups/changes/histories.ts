import type { Entity } from '../records/entity.js';
import { isSameData } from '../records/fields.js';
import type { Change } from '../records/statement.js';
import { isOptimistic } from './updates.js';

/** Each entity's missed changes in order, less those rolled back, and ending on its present value. */
export function historiesOf(missed: readonly Change[]): Map<Entity, Change[]> {
  const byEntity = new Map<Entity, Change[]>();
  const beforeRenaming = new Map<unknown, Change['previous']>();
  for (const change of missed) {
    const { entity, previous, value, source } = change;
    const isRenaming = beforeRenaming.has(previous);
    const origin = isRenaming ? beforeRenaming.get(previous) : previous;
    // What happened under a temporary id becomes one change, ahead of those under the real one.
    if (entity.successor) {
      if (value) beforeRenaming.set(value, origin);
      continue;
    }
    const changes = byEntity.get(entity) ?? [];
    const last = changes.at(-1);
    const undoesLast =
      source === 'rollback' && last && isOptimistic(last) && isSameData(last.previous, value);
    if (isRenaming)
      changes.unshift({
        ...change,
        previous: origin,
        value: changes.find((each) => each.previous)?.previous ?? value,
      });
    else if (undoesLast) changes.pop();
    else changes.push(change);
    byEntity.set(entity, changes);
  }
  for (const [entity, changes] of byEntity) {
    if (changes.length && !entity.isFreed) changes.push({ ...changes.pop()!, value: entity.value });
    else byEntity.delete(entity);
  }
  return byEntity;
}
