// What the package's other entries use of this one. None of it is public.
export { isFromBeforeReset, receive, retire, serve } from './hydration/hydration.js';
export { AwaitedProviders, snapshotOfOne, streamedName } from './hydration/streaming.js';
export {
  TEMP_ID_PREFIX,
  flushAll,
  holdRestore,
  isRelayedReset,
  unshared,
  whenRestored,
} from './shared/coordination.js';
export { openChannel } from './shared/environment.js';
export { checkStorage, type KeyValueStorage } from './shared/key-value-storage.js';
export { checksumOf, decode, encode } from './snapshot/codec.js';
