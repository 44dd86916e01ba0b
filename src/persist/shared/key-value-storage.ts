import { createStore, del, get, set, type UseStore } from 'idb-keyval';

/** `localStorage` fits as it is. */
export interface KeyValueStorage {
  getItem(key: string): string | null | undefined | Promise<string | null | undefined>;
  setItem(key: string, value: string): void | Promise<void>;
  removeItem(key: string): void | Promise<void>;
}

/** A storage in IndexedDB, which is opened at its first use. */
export function indexedDbStorage(database: string = 'headwaters'): KeyValueStorage {
  let store: UseStore | undefined;
  const open = (): UseStore => (store ??= createStore(database, 'snapshots'));
  return {
    getItem: async (key) => get<string>(key, open()),
    setItem: async (key, value) => set(key, value, open()),
    removeItem: async (key) => del(key, open()),
  };
}
