import { check } from '../../graph/index.js';
import type { KeyValueStorage } from '../shared/key-value-storage.js';
import { Database, commit, type Transaction } from './database.js';

type Call = (store: Transaction['store']) => Promise<unknown>;

/** The database behind each method that `indexedDbStorage` has made. */
const databases = new WeakMap<object, Database>();

/** A storage in IndexedDB, which is opened at its first use. */
export function indexedDbStorage(database: string = 'headwaters'): KeyValueStorage {
  check(typeof database === 'string', "A database's name", 'a string');
  const opened = new Database(database);
  let batch: { calls: Call[]; results: Promise<unknown[]> } | undefined;

  /** Calls that are made together share a transaction, which costs far more than a call. */
  async function request(call: Call): Promise<unknown> {
    if (!batch) {
      const calls: Call[] = [];
      batch = { calls, results: Promise.resolve(calls).then(run) };
    }
    const index = batch.calls.push(call) - 1;
    return (await batch.results)[index];
  }

  function run(calls: readonly Call[]): Promise<unknown[]> {
    batch = undefined;
    return opened.transact((transaction) => {
      const { store } = transaction;
      const results = Promise.all(calls.map(async (call) => call(store)));
      commit(transaction);
      return results;
    });
  }

  const storage: KeyValueStorage = {
    getItem: (key) => request((store) => store.get(key)) as Promise<string | undefined>,
    setItem: async (key, value) => void (await request((store) => store.put(value, key))),
    removeItem: async (key) => void (await request((store) => store.delete(key))),
  };
  for (const method of Object.values(storage)) databases.set(method, opened);
  return storage;
}

/** The database that a storage is, unless the app has put a method of its own in the way, as to encrypt. */
export function databaseOf({ getItem, setItem, removeItem }: KeyValueStorage): Database | undefined {
  const database = databases.get(getItem);
  return databases.get(setItem) === database && databases.get(removeItem) === database ? database : undefined;
}
