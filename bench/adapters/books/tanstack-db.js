// One collection, written through its sync interface: confirmed data then needs no transaction or query
// cache. Every view is a live query with a single `eq`, resolved as `useLiveQuery` resolves it. Such queries
// share one partition of the collection, so a change visits only the views that show it, where
// `createLiveQueryCollection` gives each view a pipeline that sees every change. A join would lose that, so
// the author stays inside the row and a rename writes the rows that an index finds. A listener applies the
// deltas of `subscribeChanges` to its own rows, which is faster than the snapshot that React's hook reads.
import {
  BasicIndex,
  Query,
  createCollection,
  createOptimisticAction,
  eq,
  resolveLiveQueryValue,
} from '@tanstack/db';

/** A live query selects by the row's fields, so the row says which page it is on. */
export const shapeBook = (book, page) => ({ ...book, page });

export function open({ kind, server, screen, listCount, detailIds }) {
  let sync;
  const books = createCollection({
    getKey: (book) => book.id,
    startSync: true,
    sync: {
      sync(parameters) {
        sync = parameters;
        sync.markReady();
      },
    },
  });
  const byAuthor = kind === 'pages' && books.createIndex((book) => book.author.id, { indexType: BasicIndex });

  function write(rows) {
    sync.begin();
    for (const value of rows) sync.write({ type: books.has(value.id) ? 'update' : 'insert', value });
    sync.commit();
  }

  const subscriptions = [];
  function observe(field, value, show) {
    const query = new Query().from({ book: books }).where(({ book }) => eq(book[field], value));
    const rows = new Map();
    const subscription = resolveLiveQueryValue(query).subscribeChanges((changes) => {
      for (const change of changes) {
        if (change.type === 'delete') rows.delete(change.key);
        else rows.set(change.key, change.value);
      }
      show([...rows.values()]);
    });
    subscriptions.push(subscription);
  }

  const loadList = async (index) => write((await server.list(index)).items);
  for (let index = 0; index < listCount; index++) {
    observe(kind.startsWith('libraries') ? 'libraryId' : 'page', index, (rows) =>
      screen.showList(index, rows),
    );
    loadList(index);
  }
  for (const id of detailIds) {
    observe('id', id, ([book]) => book?.summary && screen.showDetails(id, book));
    server.details(id).then((book) => write([book]));
  }

  const like = createOptimisticAction({
    onMutate: ({ id, likes }) => void books.update(id, (book) => void (book.likes = likes)),
    mutationFn: async ({ send }) => write([await send()]),
  });

  return {
    setLikes: (id, likes) => write([{ id, likes }]),
    renameAuthor(authorId, name) {
      const author = { id: authorId, name };
      write(Array.from(byAuthor.lookup('eq', authorId), (id) => ({ id, author })));
    },
    moveBook: (id, libraryId) => write([{ id, libraryId }]),
    reloadList: loadList,
    likeOptimistically: (id, likes, send) => like({ id, likes, send }).isPersisted.promise,
    close() {
      for (const subscription of subscriptions) subscription.unsubscribe();
      books.cleanup();
    },
  };
}
