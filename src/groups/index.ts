export type * from './api.js';
export type { Audience, Change } from './change.js';
export { Commit } from './commit.js';
export { contest } from './confirm.js';
export { Entity, PRESENCE, type FieldName, type Statement } from './entity.js';
export type { Overlay } from './extras.js';
export { copyFields, getField, isSameData, isSameList, setField } from './fields.js';
export { GroupDefinition, group } from './group.js';
export { Holder } from './holder.js';
export { Holdings } from './holdings.js';
export { checkedKey, isId, toKey, type Key } from './ids.js';
export { Intake } from './intake.js';
export { Landing } from './landing.js';
export { Load } from './load.js';
export { HYDRATED, INITIAL, RESTORED, type Arrival, type Version } from './precedence.js';
export { assemble } from './render.js';
export { succeed } from './replace.js';
export { dropRepeats, indexOfRow, lastEdit, placeAtEnd, setRows, undoRow } from './rows.js';
export {
  Collection,
  Constant,
  Envelope,
  Ghost,
  Pair,
  Row,
  entitiesIn,
  entitiesInAll,
  isHidden,
  subjectOf,
  type Shape,
} from './shape.js';
export { Tables, storeOf, tableOf, type Store } from './store.js';
export type { Table } from './table.js';
export { keepWritten, type Redo, type RunContext } from './writes.js';
