import { check } from '../../graph/index.js';

/** `localStorage` fits as it is. */
export interface KeyValueStorage {
  getItem(key: string): string | null | undefined | Promise<string | null | undefined>;
  setItem(key: string, value: string): void | Promise<void>;
  removeItem(key: string): void | Promise<void>;
}

export function checkStorage(storage: KeyValueStorage | undefined): void {
  check(
    [storage?.getItem, storage?.setItem, storage?.removeItem].every((each) => typeof each === 'function'),
    'storage',
    'an object with getItem, setItem and removeItem',
  );
}
