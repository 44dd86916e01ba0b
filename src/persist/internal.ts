// What the package's other entries use of this one. None of it is public.
export { decode, encode } from './snapshot/codec.js';
export { flushAll, whenRestored } from './storage/persisters.js';
export type { KeyValueStorage } from './storage/storage.js';
