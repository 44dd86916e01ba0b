// The public part of groups, and what mutations and pagination build on. Sub-folders, each of which
// imports only from those before it:
//   records      ids, an entity's record, a table, a value's shape: data that knows nothing of its users
//   retention    what keeps an entity, and freeing it
//   denormalise  a shape becomes a value again
//   normalise    data becomes a shape, and a statement about each entity
//   changes      who hears that an entity shows differently
//   merge        which value wins; replaced ids
//   membership   `where`, `handleGroupUpdate`, and rows that move and move back
//   pipeline.ts  calls those steps in order
//   providers    a provider's value goes in and comes out
//   writes       `put`, `update` and `remove`
//   api          `group`, bindings, `oneOf`, `byId`
export type * from './public-types.js';
export { GroupDefinition, group } from './api/group.js';
export { oneOf } from './api/one-of.js';
export { syncState } from './api/sync-state.js';

// Records, and the data in them.
export { Entity } from './records/entity.js';
export type { Overlay } from './records/extras.js';
export { append, copyFields, getField, isSameData, isSameList, setField } from './records/fields.js';
export { checkedKey, isId, toKey, type Key } from './records/ids.js';
export type { BindingSchema, GroupSchema, Leaf, Route } from './records/route.js';
export { Collection, LocalRow, PlainData, RowPlaceholder, type End, type Shape } from './records/shape.js';
export {
  HYDRATED,
  INITIAL,
  PRESENCE,
  RESTORED,
  timeOf,
  type Arrival,
  type FieldName,
  type Version,
} from './records/stamps.js';
export type { Change, Statement } from './records/statement.js';
export { storeOf, type Store } from './records/store.js';
export type { Table } from './records/table.js';
export { entitiesIn, entitiesInAll, isHidden, subjectOf } from './records/walk.js';
export { Tables, tableOf } from './tables.js';

// Bringing data in and out.
export { confirmedValue, type LinkTo } from './denormalise/confirmed-value.js';
export { render } from './denormalise/render.js';
export { createRowSpeller } from './denormalise/row-content.js';
export type { Changeset } from './merge/changeset.js';
export { contest } from './merge/confirm.js';
export { succeed } from './merge/replace.js';
export { normalise } from './normalise/normalise.js';
export { comparable } from './normalise/references.js';
export { Splitter } from './normalise/splitter.js';
export { commit } from './pipeline.js';

// Extension points.
export { feedOf, type ChangeListener } from './changes/feed.js';
export { pendingOf } from './changes/pending.js';
export type { ListWindow, SortedMove } from './membership/list-owner.js';
export {
  addRow,
  hasRow,
  lastEdit,
  liftRows,
  placeAtEnd,
  rowsOf,
  settleRows,
  undoEdit,
} from './membership/rows.js';
export { BoundProvider, providersOf } from './providers/bound-provider.js';
export { Load } from './providers/load.js';
export { collectorOf, recordFor, release } from './retention/collector.js';
export { RetainedEntities } from './retention/retained-entities.js';
export { retainWritten } from './retention/temporary-retainer.js';
export type { GroupWrite, Redo, RunContext, RunHooks } from './writes/aim.js';
export { ServerIds } from './api/by-id.js';
export { groupNamed, idOf } from './api/look-up.js';
export { changesBy } from './writes/recipe-changes.js';
