export { checkContainer, getterOf, missingContainer, type Source } from './arguments.js';
export { attempt } from './attempt.js';
export { beforeReset } from './before-reset.js';
export { keepPrevious, type Shown } from './keep-previous.js';
export { RenderGuard } from './render-guard.js';
export { Watcher, anyChange } from './watcher.js';
