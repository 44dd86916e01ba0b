// For a list that comes in parts: splitting a part into rows, and moving rows.
export { render } from '../denormalise/render.js';
export { createRowSpeller } from '../denormalise/row-content.js';
export type { ListWindow, SortedMove } from '../membership/list-owner.js';
export {
  addRow,
  hasRow,
  lastEdit,
  liftRows,
  placeAtEnd,
  rowsOf,
  settleRows,
  undoEdit,
} from '../membership/rows.js';
export { Splitter } from '../normalise/splitter.js';
export { Load } from '../providers/load.js';
export type { Leaf, Route } from '../records/route.js';
export { Collection, LocalRow, PlainData, RowPlaceholder, type End } from '../records/shape.js';
export { entitiesInAll, isHidden, subjectOf } from '../records/walk.js';
