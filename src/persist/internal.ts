// What the package's other entries use of this one. None of it is public.
export { decode, encode } from './snapshot/codec.js';
export { flushAll, whenRestored } from './shared/coordination.js';
export type { KeyValueStorage } from './shared/key-value-storage.js';
