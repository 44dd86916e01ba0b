// `setNormalizedData` with only the changed field, its way to update without a mutation, and
// `optimisticData` for the like. Structural sharing stays on: normy rebuilds every row of a query that it
// updates, and only the sharing gives unchanged rows their identity back.
import { createQueryNormalizer } from '@normy/query-core';
import { MutationObserver } from '@tanstack/query-core';
import { createClient, observeQueries } from '../query-client.js';

// Keys must be unique across types, and only authors have a name.
const getNormalizationObjectKey = ({ id, name }) =>
  id === undefined ? undefined : `${name === undefined ? 'book' : 'author'}:${id}`;

export function open(scene) {
  const client = createClient({ structuralSharing: true });
  const normalizer = createQueryNormalizer(client, { getNormalizationObjectKey });
  normalizer.subscribe();
  const queries = observeQueries(client, scene);

  const like = new MutationObserver(client, {
    mutationFn: ({ send }) => send(),
    onMutate: ({ id, likes }) => ({ optimisticData: { id, likes } }),
  });

  return {
    setLikes: (id, likes) => normalizer.setNormalizedData({ id, likes }),
    renameAuthor: (id, name) => normalizer.setNormalizedData({ id, name }),
    reloadList: queries.reloadList,
    likeOptimistically: (id, likes, send) => like.mutate({ id, likes, send }),
    close() {
      // First, or it would take the queries out one by one.
      normalizer.unsubscribe();
      queries.close();
    },
  };
}
