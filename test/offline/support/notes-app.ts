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
  opensList?: boolean;
  /** With 0, the list is fetched again on reconnect. */
  staleTime?: number;
  classify?: Parameters<typeof outbox>[1]['classify'];
}

export const notes = group<Note>('notes');

interface Tagged {
  id: string;
  tag?: string | undefined;
}

function mutationsOf(api: Api) {
  const save = (tx: { idempotencyKey: string }, command: Command) => api.send(command, tx.idempotencyKey);
  return {
    add: queuedMutation('add', {
      optimistic: (tx, { tag, ...note }: Note & Tagged) => void notes.put(tx.optimistic, note),
      send: async (tx, { id, text, parentId, tag }) =>
        notes.put(tx, await save(tx, { type: 'add', text, parentId, tag }), { replaces: id }),
    }),
    edit: queuedMutation('edit', {
      optimistic: (tx, { id, text }: Tagged & { text: string }) =>
        void notes.update(tx.optimistic, id, { text }),
      send: async (tx, args) => notes.put(tx, await save(tx, { type: 'edit', ...args })),
    }),
    like: queuedMutation('like', {
      optimistic: (tx, { id }: Tagged) => void notes.update(tx.optimistic, id, (note) => void note.likes++),
      send: async (tx, args) => notes.put(tx, await save(tx, { type: 'like', ...args })),
    }),
    remove: queuedMutation('remove', {
      optimistic: (tx, { id }: Tagged) => notes.remove(tx.optimistic, id),
      send: async (tx, args) => void (await save(tx, { type: 'remove', ...args })),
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
    staleTime: options.staleTime,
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
  if (options.opensList !== false)
    container.listen(list, ({ value }) => value && history.push(value), { fireImmediately: true });

  return {
    ...{ container, box, persistence, account, list, errors, failures, history, rows, lacks, mutations: own },
    texts: () => rows().map(({ text }) => text),
    writes: () => container.read(queuedWrites),
    statuses: () => container.read(queuedWrites).map(({ name, status }) => `${name} ${status}`),
    knowsOf: (noteId: string) => history.some((shown) => shown.some(({ id }) => id === noteId)),
    add(text: string, parentId?: string, noteId = tempId(), tag?: string) {
      const note = { id: noteId, text, likes: 0, ...(parentId && { parentId }), ...(tag && { tag }) };
      return { noteId, ...own.add.enqueue(container, note) };
    },
    edit: (id: string, text: string, tag?: string) =>
      own.edit.enqueue(container, { id, text, ...(tag && { tag }) }),
    like: (id: string, tag?: string) => own.like.enqueue(container, { id, tag }),
    remove: (id: string, tag?: string) => own.remove.enqueue(container, { id, tag }),
  };
}

export type App = ReturnType<typeof startApp>;

export function httpError(status: number, headers: Record<string, string> = {}) {
  return Object.assign(new Error(`HTTP ${status}`), { status, headers });
}
