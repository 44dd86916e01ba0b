export { beforeReset } from './before-reset.js';
export { keepPrevious, type Shown } from './keep-previous.js';
