export type { QueuedMutation, QueuedWrite } from './api.js';
export { outbox } from './outbox.js';
export { queuedMutation } from './queued-mutation.js';
export { tempId } from './records/temp-ids.js';
export { queuedWrites } from './running/queued-writes.js';
