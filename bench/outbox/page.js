// Runs in Chromium. `send` answers in a task of its own with no network, so what is timed is the client's work.
import { asyncProvider, createContainer, group, settled } from 'headwaters';
import { outbox, queuedMutation, queuedWrites, tempId } from 'headwaters/offline';
import { indexedDbStorage, persist } from 'headwaters/persist';

const notes = group('notes');
const noteOf = (id, text) => ({ id, text });
let sent = 0;

async function answer(note) {
  await scheduler.postTask(() => sent++);
  return note;
}

const edit = queuedMutation('edit', {
  optimistic: (tx, note) => void notes.update(tx.optimistic, note.id, note),
  send: async (tx, note) => notes.put(tx, await answer(note)),
});
const add = queuedMutation('add', {
  optimistic: (tx, note) => void notes.put(tx.optimistic, note),
  send: async (tx, note) =>
    notes.put(tx, await answer({ ...note, id: `real ${note.text}` }), { replaces: note.id }),
});

const workloads = {
  'one edit a row': (target, index) => edit.enqueue(target, noteOf(index, 'edited')),
  'edits of one row': (target, index) => edit.enqueue(target, noteOf(0, `edit ${index}`)),
  'new rows': (target, index) => add.enqueue(target, noteOf(tempId(), index)),
};

function start(size) {
  const container = createContainer({ onError: reportError });
  const storage = indexedDbStorage();
  const rows = asyncProvider(async () => Array.from({ length: size }, (_, id) => noteOf(id, 'old')), {
    name: 'rows',
    restorable: true,
    keepAlive: true,
    group: notes,
  });
  persist(container, { storage });
  const box = outbox(container, { storage, mutations: [edit, add] });
  box.pause();
  container.listen(queuedWrites, () => {});
  return { container, box, ready: Promise.all([box.restored, container.read(rows.future)]) };
}

function check(isRight, what) {
  if (!isRight) throw new Error(`Wrong result: ${what}.`);
}

let app;

globalThis.openApp = async (size, queued) => {
  await (app = start(size)).ready;
  check(app.container.read(queuedWrites).length === queued, 'not every write was restored');
};

globalThis.enqueue = async (workload, size) => {
  const enqueueOne = (_, index) => workloads[workload](app.container, index).saved;
  await Promise.all(Array.from({ length: size }, enqueueOne));
};

globalThis.drain = async (size) => {
  app.box.resume();
  await settled(app.container);
  check(sent === size && !app.container.read(queuedWrites).length, `${sent} writes were sent`);
};
