export { dehydrate, hydrate } from './hydration.js';
export { persist } from './persist.js';
export { indexedDbStorage, type KeyValueStorage } from './storage.js';
export { syncTabs } from './sync-tabs.js';
