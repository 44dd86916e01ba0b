// For any feature: finding tables and their providers, hearing changes, and committing its own.
export { GroupDefinition } from '../api/group.js';
export { feedOf, type ChangeListener } from '../changes/feed.js';
export { pendingOf } from '../changes/pending.js';
export type { Changeset } from '../merge/changeset.js';
export { commit } from '../pipeline.js';
export { BoundProvider, providersOf } from '../providers/bound-provider.js';
export { storeOf, type Store } from '../records/store.js';
export { RetainedEntities } from '../retention/retained-entities.js';
export { Tables, tableOf } from '../tables.js';
