export { getContainer, setContainer } from './container.js';
export { watch } from './watch.js';
