import { count } from './report/format.js';

/** A suite has an adapter for each library, and a table for each size or, if it has no sizes, one table. */
export const suites = {
  books: { hasSizes: true, title: (size) => `${count(size)} books` },
  bulk: { hasSizes: true, title: (size) => `${count(size)} rows in one batch` },
  graph: { hasSizes: false, title: () => 'Graph' },
  futures: { hasSizes: false, title: () => 'Many loads at once' },
  scroll: { hasSizes: true, title: (size) => `Scrolling through ${count(size)} books` },
  snapshots: { hasSizes: true, title: (size) => `Snapshots of ${count(size)} books` },
};
