import type { AnyFamily, AnyProvider } from '../../graph/index.js';
import type { KeyValueStorage } from '../shared/key-value-storage.js';

export interface PersistOptions {
  storage: KeyValueStorage;
  /** Default: 'headwaters'. */
  key?: string;
  /** A snapshot of another version is left out. Change it when saved values no longer fit the app. */
  version?: string | number;
  /** In ms. Default: 7 days. */
  maxAge?: number;
  /** In characters. Above it, the fetched results that were used longest ago leave the storage. Default: none. */
  maxSize?: number;
}

export interface Persistence {
  /** Resolves when the snapshot shows, or is known to be missing or bad. Never rejects. */
  restored: Promise<void>;
  /** Saves now what has changed. Never rejects. */
  flush(): Promise<void>;
  /** Stops saving. What has changed since the last save is not saved, unless `flush` was called. */
  stop(): void;
  /** Takes a provider, or all of a family, out of the storage. One that is open is saved again when it changes. */
  forget(what: AnyProvider | AnyFamily): Promise<void>;
}
