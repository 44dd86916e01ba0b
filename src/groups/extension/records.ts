// For any feature: reading records, ids and fields.
export { Entity } from '../records/entity.js';
export { append, copyFields, getField, isSameData, isSameList, setField } from '../records/fields.js';
export { checkedKey, isId, toKey, type Key } from '../records/ids.js';
export type { Shape } from '../records/shape.js';
export type { Arrival } from '../records/stamps.js';
export type { Change, Statement } from '../records/statement.js';
export type { Table } from '../records/table.js';
export { entitiesIn } from '../records/walk.js';
