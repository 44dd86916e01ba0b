// The app under test, written as the manual says, with no glue.
import { asyncProvider, createContainer, group, stateProvider, type FailureEvent } from 'headwaters';
import { outbox, queuedMutation, queuedWrites, tempId, type QueuedMutation } from 'headwaters/offline';
import { persist, syncTabs, type KeyValueStorage } from 'headwaters/persist';
import type { Command, Note } from './notes-server.js';

export interface Api {
  user(): string | null;
  list(): Promise<Note[]>;
  send(command: Command, key: string): Promise<Note>;
}

export interface AppOptions {
  /** The names of the mutations that this release lacks. */
  lacks?: string[];
  /** More mutations. */
  also?: QueuedMutation<any, unknown>[];
  hasAccount?: boolean;
  persists?: boolean;
  syncs?: boolean;
  classify?: Parameters<typeof outbox>[1]['classify'];
}

export const notes = group<Note>('notes');

function mutationsOf(api: Api) {
  const save = (tx: { idempotencyKey: string }, command: Command) => api.send(command, tx.idempotencyKey);
  return {
    add: queuedMutation('add', {
      optimistic: (tx, note: Note) => void notes.put(tx.optimistic, note),
      send: async (tx, { id, text, parentId }) =>
        notes.put(tx, await save(tx, { type: 'add', text, parentId }), { replaces: id }),
    }),
    edit: queuedMutation('edit', {
      optimistic: (tx, { id, text }: { id: string; text: string }) => void notes.update(tx.optimistic, id, { text }),
      send: async (tx, { id, text }) => notes.put(tx, await save(tx, { type: 'edit', id, text })),
    }),
    like: queuedMutation('like', {
      optimistic: (tx, id: string) => void notes.update(tx.optimistic, id, (note) => void note.likes++),
      send: async (tx, id) => notes.put(tx, await save(tx, { type: 'like', id })),
    }),
    remove: queuedMutation('remove', {
      optimistic: (tx, id: string) => notes.remove(tx.optimistic, id),
      send: async (tx, id) => void (await save(tx, { type: 'remove', id })),
    }),
  };
}

export function startApp(api: Api, storage: KeyValueStorage, options: AppOptions = {}) {
  const { lacks = [], also = [], hasAccount = true, persists = true, syncs = false, classify } = options;
  const errors: any[] = [];
  const failures: FailureEvent[] = [];
  const container = createContainer({
    onError: (error) => errors.push(error),
    onFailure: (failure) => failure.kind === 'run' && failures.push(failure),
  });
  const account = stateProvider(() => api.user());
  const list = asyncProvider(() => api.list(), {
    name: 'notes',
    restorable: true,
    retry: false,
    group: notes.where(() => true, { insert: 'end' }),
  });
  const own = mutationsOf(api);
  const mutations = [...Object.values(own), ...also].filter(({ name }) => !lacks.includes(name));
  const persistence = persists ? persist(container, { storage }) : undefined;
  if (syncs) syncTabs(container, [notes], { reset: true });
  const box = outbox(container, { storage, mutations, account: hasAccount ? account : undefined, classify });

  const rows = () => container.read(list).value ?? [];
  /** Every list that has shown. */
  const history: (readonly Note[])[] = [];
  container.listen(list, ({ value }) => value && history.push(value), { fireImmediately: true });

  return {
    ...{ container, box, persistence, account, list, errors, failures, history, rows, mutations: own },
    texts: () => rows().map(({ text }) => text),
    writes: () => container.read(queuedWrites),
    statuses: () => container.read(queuedWrites).map(({ name, status }) => `${name} ${status}`),
    add(text: string, parentId?: string, noteId = tempId()) {
      const note = { id: noteId, text, likes: 0, ...(parentId && { parentId }) };
      return { noteId, ...own.add.enqueue(container, note) };
    },
    edit: (id: string, text: string) => own.edit.enqueue(container, { id, text }),
    like: (id: string) => own.like.enqueue(container, id),
    remove: (id: string) => own.remove.enqueue(container, id),
  };
}

export type App = ReturnType<typeof startApp>;

export function httpError(status: number, headers: Record<string, string> = {}) {
  return Object.assign(new Error(`HTTP ${status}`), { status, headers });
}
