import type { Container } from 'headwaters';
import { outbox, queuedMutation, queuedWrites, type QueuedMutation } from 'headwaters/offline';
import type { KeyValueStorage } from 'headwaters/persist';
import { homePage } from './home.js';
import * as writes from './writes.js';

// The writes for an app that may be offline: each is stored, and sent in its turn until the server answers.

/** A queued write may outlive the book that it is about, so it carries the title or name to list it under. */
export interface Captioned {
  subject: string;
}

function queue<Args, Result>(
  name: string,
  write: writes.Write<Args, Result>,
): QueuedMutation<Args & Captioned, Result> {
  return queuedMutation<Args & Captioned, Result>(name, write);
}

/** The names are stored with the writes, so a later release must still know them. */
export const queued = {
  like: queue('like', writes.like),
  edit: queue('edit', writes.edit),
  add: queue('add', writes.add),
  remove: queue('remove', writes.remove),
  rename: queue('rename', writes.rename),
};

const pageShifts = queuedWrites.select(
  (all) => all.filter(({ name }) => name === queued.add.name || name === queued.remove.name).length,
);

/** Resolves once the writes that an earlier visit left are showing again. */
export function startOutbox(container: Container, storage: KeyValueStorage): Promise<void> {
  const { restored } = outbox(container, { storage, mutations: Object.values(queued) });
  // One book more or fewer moves the edge of every numbered page, and only the server knows where to.
  // The queue tells of that whichever tab sent the write, and after a reload too.
  container.listen(pageShifts, (left, before = 0) => {
    if (left < before) container.invalidate(homePage);
  });
  return restored;
}
