import { check, isObject, type Fields } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import { checkedKey } from '../records/ids.js';
import type { Aim } from './aim.js';
import { applyEdit, type Edit } from './edit.js';
import { waitForEntity } from './waiting-edit.js';

/** Returns the entity as it now shows. */
export function update(aim: Aim, id: Id, change: unknown): Fields | undefined {
  const { table, run, isOptimistic } = aim;
  const key = checkedKey(id, table.group);
  const isValid = typeof change === 'function' || (isObject(change) && !Array.isArray(change));
  check(isValid, 'A change', 'an object of fields or a recipe');
  const entity = table.lookUp(key);
  const edit: Edit = {
    aim,
    change: change as Edit['change'],
    oldKey: entity?.key === key ? undefined : entity && key,
  };

  if (entity?.isVisible || (entity?.status === 'present' && !isOptimistic)) applyEdit(entity, edit);
  else if (!entity || entity.status !== 'present') waitForEntity(key, edit);
  else if (isOptimistic) run!.intend(entity);
  return entity?.value;
}
