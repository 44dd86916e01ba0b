export { dehydrate } from './dehydrate.js';
export { hydrate } from './hydration.js';
