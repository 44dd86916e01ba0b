import { openDB, type IDBPDatabase, type IDBPTransaction } from 'idb';

/** The one object store. A second would need an upgrade, which an open tab of an older release blocks. */
const STORE = 'snapshots';

export type Transaction = IDBPTransaction<unknown, [typeof STORE], 'readwrite'>;

/** A connection that is opened when it is needed, and gives way when the database is deleted. */
export class Database {
  #connection: IDBPDatabase | undefined;
  #opening: Promise<IDBPDatabase> | undefined;

  constructor(readonly name: string) {}

  /**
   * Runs `work` in a new transaction, and resolves when that is committed. `work` starts within the call
   * if the database is open: a page that is closing has no later turn.
   */
  async transact<T>(work: (transaction: Transaction) => T | Promise<T>): Promise<T> {
    const transaction = (this.#connection ?? (await this.#open())).transaction(STORE, 'readwrite');
    transaction.done.catch(() => {});
    try {
      const result = await work(transaction);
      await transaction.done;
      return result;
    } catch (error) {
      const cause = transaction.error ?? error;
      abort(transaction);
      throw cause;
    }
  }

  #open(): Promise<IDBPDatabase> {
    const close = (): void => {
      this.#connection?.close();
      this.#connection = undefined;
    };
    return (this.#opening ??= openDB(this.name, undefined, {
      upgrade: (database) => void database.createObjectStore(STORE),
      blocking: close,
      terminated: close,
    })
      .then((connection) => (this.#connection = connection))
      .finally(() => (this.#opening = undefined)));
  }
}

/** Without this a transaction waits for the page to see its last result, which a closing page never does. */
export function commit(transaction: Transaction): void {
  transaction.commit?.();
}

/** Returns false if it is too late. */
export function abort(transaction: Transaction): boolean {
  try {
    transaction.abort();
    return true;
  } catch {
    return false;
  }
}
