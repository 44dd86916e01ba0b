export { injectContainer, provideHeadwaters } from './container.js';
export { injectWatch } from './inject-watch.js';
