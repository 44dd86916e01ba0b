export { headwaters, provideContainer, useContainer } from './container.js';
export { useListen } from './use-listen.js';
export { useWatch } from './use-watch.js';
