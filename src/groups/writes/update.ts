import { check, isObject, type Fields } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import { checkedKey } from '../records/ids.js';
import { entityFor, type Aim } from './aim.js';
import { applyEdit, type Edit } from './edit.js';
import { waitForEntity } from './waiting-edit.js';

/** Returns the entity as it now shows. */
export function update(aim: Aim, id: Id, change: unknown): Fields | undefined {
  const { table, run } = aim;
  const key = checkedKey(id, table.group);
  const isValid = typeof change === 'function' || (isObject(change) && !Array.isArray(change));
  check(isValid, 'A change', 'an object of fields or a recipe');
  const entity = entityFor(table, key, run);
  const edit: Edit = {
    aim,
    change: change as Edit['change'],
    oldKey: entity?.key === key ? undefined : entity && key,
  };

  if (entity && !entity.isGone) applyEdit(entity, edit);
  else waitForEntity(entity?.key ?? key, edit);
  return entity?.value;
}
