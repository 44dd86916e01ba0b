import type { Id } from '../public-types.js';
import { checkedKey } from '../records/ids.js';
import { ownRecordFor } from '../retention/collector.js';
import { entityFor, type Aim } from './aim.js';
import { Write } from './write.js';

export function remove(aim: Aim, id: Id): void {
  const { table, run } = aim;
  const key = checkedKey(id, table.group);
  const entity = entityFor(table, key, run) ?? ownRecordFor(table, key);
  const oldKey = entity.key === key ? undefined : key;
  new Write(aim, { statements: [{ entity, fields: {}, presence: false, id, oldKey }] }).make();
}
