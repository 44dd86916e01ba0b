import { check, type Container } from '../../graph/index.js';
import { scopeOf } from '../seeding/scope-of.js';
import { Persister } from './persister.js';
import type { KeyValueStorage } from '../shared/key-value-storage.js';

export interface PersistOptions {
  storage: KeyValueStorage;
  /** Default: 'headwaters'. */
  key?: string;
  /** A snapshot of another version is left out. Change it when saved values no longer fit the app. */
  version?: string | number;
  /** In ms. Default: 7 days. */
  maxAge?: number;
}

export interface Persistence {
  /** Resolves when the snapshot shows, or is known to be missing or bad. Never rejects. */
  restored: Promise<void>;
  /** Saves now what has changed. Never rejects. */
  flush(): Promise<void>;
  /** Stops saving. What has changed since the last save is not saved, unless `flush` was called. */
  stop(): void;
}

/** Keeps the restorable providers in a storage, and shows what was saved there until they have loaded. */
export function persist(container: Container, options: PersistOptions): Persistence {
  const scope = scopeOf(container);
  const { storage, key = '', maxAge = 0 } = options ?? {};
  const methods = [storage?.getItem, storage?.setItem, storage?.removeItem];
  check(
    methods.every((each) => typeof each === 'function'),
    'storage',
    'an object with getItem, setItem and removeItem',
  );
  check(typeof key === 'string', 'key', 'a string');
  check(maxAge >= 0, 'maxAge', '0 ms or more');
  const { restored, flush, stop } = new Persister(scope, options);
  return { restored, flush, stop };
}
