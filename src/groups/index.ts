export type * from './public-types.js';
export type { Audience, Change } from './changes/updates.js';
export { Commit } from './merge/changeset.js';
export { contest } from './merge/confirm.js';
export { Entity, PRESENCE, type FieldName, type Statement } from './records/entity.js';
export type { Overlay } from './records/extras.js';
export { copyFields, getField, isSameData, isSameList, setField } from './records/fields.js';
export { GroupDefinition, group } from './api/group.js';
export { Holder } from './providers/bound-provider.js';
export { Holdings } from './retention/retained-entities.js';
export { checkedKey, isId, toKey, type Key } from './records/ids.js';
export { Intake } from './normalise/normaliser.js';
export { Landing } from './providers/landing.js';
export { Load } from './providers/load.js';
export { HYDRATED, INITIAL, RESTORED, type Arrival, type Version } from './merge/precedence.js';
export { assemble } from './denormalise/render.js';
export { succeed } from './merge/replace.js';
export { dropRepeats, indexOfRow, lastEdit, placeAtEnd, setRows, undoRow } from './membership/rows.js';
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
} from './records/shape.js';
export { Tables, storeOf, tableOf, type Store } from './records/store.js';
export type { Table } from './records/table.js';
export { keepWritten, type Redo, type RunContext } from './writes/write.js';
