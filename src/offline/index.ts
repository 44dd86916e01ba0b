// The sub-folders, each of which imports only from those before it:
//   api       the public types
//   platform  locks, page events, and a storage that neither throws nor hangs
//   records   the stored format, and temporary ids
//   journal   keeps this tab's copy of the queue, the storage and the other tabs in step
//   queue     which write waits for which
//   showing   optimistic steps, and other tabs' answers
//   sending   which tab sends, attempts, retries, and deleting what is answered
//   running   an outbox in a container: accounts, enqueuing and the list
export type { QueuedMutation, QueuedWrite } from './api/types.js';
export { outbox } from './outbox.js';
export { queuedMutation } from './queued-mutation.js';
export { tempId } from './records/temp-ids.js';
export { queuedWrites } from './running/queued-writes.js';
