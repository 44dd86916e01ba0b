import { check, type Container } from '../../graph/index.js';
import { scopeOf } from '../seeding/scope-of.js';
import type { PersistOptions, Persistence } from './options.js';
import { Persister } from './persister.js';
import { checkStorage } from '../shared/key-value-storage.js';

/** Keeps the restorable providers in a storage, and shows what was saved there until they have loaded. */
export function persist(container: Container, options: PersistOptions): Persistence {
  const scope = scopeOf(container);
  const { storage, key = '', maxAge = 0, maxSize = 0 } = options ?? {};
  checkStorage(storage);
  check(typeof key === 'string', 'key', 'a string');
  check(maxAge >= 0, 'maxAge', '0 ms or more');
  check(typeof maxSize === 'number' && maxSize >= 0, 'maxSize', '0 characters or more');
  const { restored, flush, stop, forget } = new Persister(scope, options);
  return { restored, flush, stop, forget };
}
