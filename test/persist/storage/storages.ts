import 'fake-indexeddb/auto';
import { stateProvider } from 'headwaters';
import { indexedDbStorage, type KeyValueStorage } from 'headwaters/persist';
import { openDB } from 'idb';
import { afterEach, beforeEach, describe, vi } from 'vitest';
import { memoryStorage, visit } from '../support.js';

// IndexedDB needs real timers.
beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: new Date('2026-01-01T00:00:00Z') }));
afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

export const later = (ms: number) => void vi.setSystemTime(Date.now() + ms);
export const tick = () => new Promise((resolve) => setTimeout(resolve, 5));
export const setting = <T>(name: string, initial: T) =>
  stateProvider(() => initial, { name, restorable: true });

type Options = Parameters<typeof visit>[1];

/** One browser profile's storage. */
function profile(connect: () => KeyValueStorage, contents: () => Promise<unknown[]>) {
  async function tab(options?: Options) {
    const opened = visit(connect(), options);
    await opened.restored;
    return opened;
  }
  return {
    connect,
    tab,
    /** All that is stored, as one text. */
    text: async () => (await contents()).join('\n'),
    /** A whole visit, which must have no error. */
    async visit<T>(use: (opened: Awaited<ReturnType<typeof tab>>) => T, options?: Options) {
      const opened = await tab(options);
      const result = await use(opened);
      await opened.flush();
      opened.stop();
      opened.container.dispose();
      if (opened.errors.length) throw opened.errors[0];
      return result;
    },
  };
}
export type Profile = ReturnType<typeof profile>;
export type Tab = Awaited<ReturnType<Profile['tab']>>;

export function textProfile(storage = memoryStorage()) {
  return {
    ...profile(
      () => storage,
      async () => [...storage.items.values()],
    ),
    storage,
  };
}

export function asyncTextProfile() {
  const { items, getItem, setItem, removeItem } = memoryStorage();
  const storage: KeyValueStorage = {
    getItem: async (key) => getItem(key),
    setItem: async (key, value) => setItem(key, value),
    removeItem: async (key) => removeItem(key),
  };
  return profile(
    () => storage,
    async () => [...items.values()],
  );
}

let databases = 0;

export function recordProfile() {
  const name = `database ${databases++}`;
  const open = () =>
    openDB(name, undefined, { upgrade: (database) => void database.createObjectStore('snapshots') });
  async function records(): Promise<[IDBValidKey, string][]> {
    const database = await open();
    const { store } = database.transaction('snapshots');
    const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()]);
    database.close();
    return keys.map((key, index) => [key, values[index]]);
  }
  /** Without a value, the record is deleted. */
  async function write(entries: readonly (readonly [IDBValidKey, string | undefined])[]) {
    const database = await open();
    for (const [key, value] of entries)
      await (value === undefined ? database.delete('snapshots', key) : database.put('snapshots', value, key));
    database.close();
  }
  const contents = async () => (await records()).map(([, value]) => value);
  return { ...profile(() => indexedDbStorage(name), contents), name, records, write };
}

export const inEachStorage = (define: (newProfile: () => Profile) => void) =>
  describe.each([
    ['a synchronous storage', () => textProfile()],
    ['an asynchronous storage', asyncTextProfile],
    ['IndexedDB', recordProfile],
  ])('in %s', (_, newProfile) => define(newProfile));
