export { dehydrate, hydrate } from './hydration/index.js';
export { persist } from './storage/persist.js';
export { indexedDbStorage } from './backends/indexed-db-storage.js';
export type { KeyValueStorage } from './shared/key-value-storage.js';
export { syncTabs } from './tabs/sync-tabs.js';
