// For a run: laying optimistic changes over records, confirming them, and following its writes.
export { ServerIds } from '../api/by-id.js';
export { groupNamed, idOf } from '../api/look-up.js';
export { contest } from '../merge/confirm.js';
export { comparable } from '../normalise/references.js';
export type { Overlay } from '../records/extras.js';
export { PRESENCE, type FieldName } from '../records/stamps.js';
export { collectorOf, release } from '../retention/collector.js';
export { retainWritten } from '../retention/temporary-retainer.js';
export type { GroupWrite, Redo, RunContext, RunHooks } from '../writes/aim.js';
export { changesBy } from '../writes/recipe-changes.js';
