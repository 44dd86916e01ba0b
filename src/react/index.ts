'use client';

export { Consumer, useConsumerRef, type ConsumerRef } from './hooks/consumer.js';
export { useContainer } from './scope/context.js';
export { Pause } from './scope/pause.js';
export { ProviderScope } from './scope/provider-scope.js';
export { useListen } from './hooks/use-listen.js';
export { useSuspenseWatch } from './hooks/use-suspense-watch.js';
export { useWatch } from './hooks/use-watch.js';
