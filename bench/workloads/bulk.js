import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { randomFor, range } from '../harness/catalogue.js';
import { measureTime } from '../harness/measure.js';
import { assertShows } from '../harness/scene.js';
import { createScreen } from '../harness/screen.js';
import { createServer, parsed } from '../harness/server.js';

/** Unread messages, each sent at a time of its own, in no order of time. */
function createMessages({ size, seed }) {
  const random = randomFor(seed, 0);
  const times = range(size);
  for (let index = size - 1; index > 0; index--) {
    const other = random(index + 1);
    [times[index], times[other]] = [times[other], times[index]];
  }
  return times.map((sentAt, index) => ({
    id: index + 1,
    subject: `Message ${index}`,
    sentAt,
    isRead: false,
  }));
}

/** A rollback may put the rows of a list that has no order back in another one. */
const byId = (rows) => rows.toSorted((first, second) => first.id - second.id);
const asRead = (messages) => messages.map((message) => ({ ...message, isRead: true }));

function assertRows(shown, expected) {
  assert.equal(shown.length, expected.length, 'The list has the wrong number of rows.');
  expected.forEach((row, index) => assertShows(shown[index], row));
}

/**
 * Times one change to every row, in an inbox that is opened anew for each sample. An adapter's
 * `openInbox({ server, screen, lists })` listens to the lists named 'all', 'unread' or 'sorted', and returns
 * `markRead(ids)`, `markReadOptimistically(ids, send)`, `remove(ids)`, `put(rows)` and `close()`.
 */
function bulkWorkload(name, title, { lists, startsEmpty }, plan) {
  function measure(job) {
    const messages = createMessages(job);
    const ids = messages.map(({ id }) => id);
    const loaded = startsEmpty ? [] : messages;
    return measureTime(async () => {
      const server = createServer();
      const screen = createScreen();
      for (const list of lists) server.prepareList(list, loaded);
      const inbox = job.adapter.openInbox({ server, screen, lists });
      const shown = (list) => screen.lists.get(list);
      await screen.until(() => lists.every((list) => shown(list)?.length === loaded.length));
      // What the load has left for the end of its tick is no part of the change.
      await setImmediate();
      const { run, check } = plan({ inbox, messages, ids, shown, screen });
      return {
        run,
        check() {
          check();
          inbox.close();
        },
      };
    }, job);
  }
  return { name, title, suite: 'bulk', measure };
}

function planRollback({ inbox, messages, ids, shown, screen }) {
  const refusal = new Error('Refused');
  let refuse;
  let guessed;
  const reply = new Promise((_, reject) => (refuse = reject));
  return {
    async run() {
      const ended = inbox.markReadOptimistically(ids, () => reply);
      await screen.until(() => shown('all')[0].isRead);
      guessed = shown('all');
      refuse(refusal);
      await assert.rejects(ended, refusal);
    },
    check() {
      assertRows(byId(guessed), asRead(messages));
      assertRows(byId(shown('all')), messages);
    },
  };
}

export const bulkWorkloads = [
  bulkWorkload('mark-all', 'Mark all as read', { lists: ['all'] }, ({ inbox, messages, ids, shown }) => ({
    run: () => inbox.markRead(ids),
    check: () => assertRows(byId(shown('all')), asRead(messages)),
  })),
  bulkWorkload(
    'mark-all-where',
    'The same, with an "unread" `where` list open',
    { lists: ['all', 'unread'] },
    ({ inbox, messages, ids, shown }) => ({
      run: () => inbox.markRead(ids),
      check() {
        assertRows(byId(shown('all')), asRead(messages));
        assertRows(shown('unread'), []);
      },
    }),
  ),
  bulkWorkload('remove-all', 'Remove all', { lists: ['all'] }, ({ inbox, ids, shown }) => ({
    run: () => inbox.remove(ids),
    check: () => assertRows(shown('all'), []),
  })),
  bulkWorkload(
    'put-all',
    'Put all into a sorted `where` list',
    { lists: ['sorted'], startsEmpty: true },
    ({ inbox, messages, shown }) => {
      const rows = parsed(messages);
      const expected = messages.toSorted((first, second) => first.sentAt - second.sentAt);
      return { run: () => inbox.put(rows), check: () => assertRows(shown('sorted'), expected) };
    },
  ),
  bulkWorkload(
    'roll-back-all',
    'Change all optimistically, then roll back',
    { lists: ['all'] },
    planRollback,
  ),
];
