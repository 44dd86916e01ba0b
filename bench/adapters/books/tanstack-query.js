// Hand-written `setQueriesData`, as its guides advise for updates from a mutation's reply. A `predicate`
// picks the pages that show the book, which spares every other page the hashing of its key for a write.
// Structural sharing keeps a reloaded page's array, so it is on, except for the long list: the guides say
// to turn it off for large responses, and there it would be most of an update's cost.
import { MutationObserver } from '@tanstack/query-core';
import { createClient, observeQueries } from '../query-client.js';

export function open(scene) {
  const client = createClient({ structuralSharing: scene.kind !== 'longList' });

  function updateBook(id, fields) {
    // The filter finds the row, so that the updater need not search again: a book is on one page.
    let row;
    function predicate({ state }) {
      const found = state.data.items?.findIndex((book) => book.id === id) ?? -1;
      if (found >= 0) row = found;
      return found >= 0;
    }
    client.setQueriesData({ predicate }, (page) => {
      const items = page.items.slice();
      items[row] = { ...items[row], ...fields };
      return { ...page, items };
    });
    client.setQueryData(['details', id], (book) => book && { ...book, ...fields });
  }

  function renameAuthor(id, name) {
    const isTheirs = (book) => book.author.id === id;
    const renamed = (book) => (isTheirs(book) ? { ...book, author: { ...book.author, name } } : book);
    // One pass over the cache serves both lists and details.
    client.setQueriesData(
      { predicate: ({ state: { data } }) => (data.items ? data.items.some(isTheirs) : isTheirs(data)) },
      (data) => (data.items ? { ...data, items: data.items.map(renamed) } : renamed(data)),
    );
  }

  // No snapshot is taken for a rollback and no query is cancelled, which only makes it faster.
  const like = new MutationObserver(client, {
    mutationFn: ({ send }) => send(),
    onMutate: ({ id, likes }) => updateBook(id, { likes }),
    onSuccess: (book) => updateBook(book.id, book),
  });

  return {
    ...observeQueries(client, scene),
    setLikes: (id, likes) => updateBook(id, { likes }),
    renameAuthor,
    likeOptimistically: (id, likes, send) => like.mutate({ id, likes, send }),
  };
}
