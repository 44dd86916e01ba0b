// All that the outbox uses of groups and runs beyond their public API.
export { changesBy, groupNamed, idOf } from '../../groups/index.js';
export { openRun, type GroupWrite, type OpenRun } from '../../mutations/index.js';
