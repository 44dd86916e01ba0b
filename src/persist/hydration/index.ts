export { dehydrate } from './dehydrate.js';
export { hydrate, isFromBeforeReset, receive, retire, serve } from './hydration.js';
export { AwaitedProviders, snapshotOfOne, streamedName } from './streaming.js';
