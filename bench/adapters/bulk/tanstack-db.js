// Confirmed writes are one transaction of the sync interface, and the optimistic ones are one `update` of
// many keys. The list of all rows subscribes to the collection itself, and the others are live queries with a
// single `eq`, resolved as `useLiveQuery` resolves them. An unsorted list applies the deltas to its own rows.
import { Query, createCollection, createOptimisticAction, eq, resolveLiveQueryValue } from '@tanstack/db';

export function openInbox({ server, screen, lists }) {
  let sync;
  const messages = createCollection({
    getKey: (message) => message.id,
    startSync: true,
    sync: {
      sync(parameters) {
        sync = parameters;
        sync.markReady();
      },
    },
  });

  function write(items, toChange) {
    sync.begin();
    for (const item of items) sync.write(toChange(item));
    sync.commit();
  }
  const put = (rows) => write(rows, (value) => ({ type: 'insert', value }));

  function followDeltas(name, source) {
    const rows = new Map();
    return source.subscribeChanges(
      (changes) => {
        for (const change of changes) {
          if (change.type === 'delete') rows.delete(change.key);
          else rows.set(change.key, change.value);
        }
        screen.showList(name, [...rows.values()]);
      },
      { includeInitialState: true },
    );
  }

  const unread = new Query().from({ message: messages }).where(({ message }) => eq(message.isRead, false));
  const subscribe = {
    all: () => followDeltas('all', messages),
    unread: () => followDeltas('unread', resolveLiveQueryValue(unread)),
    sorted() {
      const view = resolveLiveQueryValue(unread.orderBy(({ message }) => message.sentAt));
      const show = () =>
        screen.showList(
          'sorted',
          Array.from(view.entries(), ([, row]) => row),
        );
      show();
      return view.subscribeChanges(show);
    },
  };
  const subscriptions = lists.map((name) => subscribe[name]());
  // The first list has every row, so the others need no request.
  server.list(lists[0]).then(({ items }) => put(items));

  const marking = createOptimisticAction({
    onMutate: ({ ids }) =>
      void messages.update(ids, (drafts) => {
        for (const draft of drafts) draft.isRead = true;
      }),
    mutationFn: ({ send }) => send(),
  });

  return {
    markRead: (ids) => write(ids, (id) => ({ type: 'update', value: { id, isRead: true } })),
    markReadOptimistically: (ids, send) => marking({ ids, send }).isPersisted.promise,
    remove: (ids) => write(ids, (key) => ({ type: 'delete', key })),
    put,
    close() {
      for (const subscription of subscriptions) subscription.unsubscribe();
      messages.cleanup();
    },
  };
}
