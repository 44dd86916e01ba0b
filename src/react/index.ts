'use client';

export { Consumer, useConsumerRef, type ConsumerRef } from './consumer.js';
export { useContainer } from './context.js';
export { Pause } from './pause.js';
export { ProviderScope } from './provider-scope.js';
export { useListen } from './use-listen.js';
export { useSuspenseWatch } from './use-suspense-watch.js';
export { useWatch } from './use-watch.js';
