// `watchQuery` over a link that answers from memory. A change is `client.writeFragment` of the one field,
// which tells the queries at once; after `cache.modify` they would wait for a timeout. The memoisation
// limits are raised as its memory guide advises: with the defaults, 100,000 books would evict each other.
import { ApolloClient, ApolloLink, InMemoryCache, gql } from '@apollo/client';
import { cacheSizes } from '@apollo/client/utilities';
import { from } from 'rxjs';

for (const memo of ['executeSelectionSet', 'executeSubSelectedArray', 'maybeBroadcastWatch']) {
  cacheSizes[`inMemoryCache.${memo}`] = 10_000_000;
}

// Without `keyArgs`, the arrival of one page makes every other page read itself again.
const typePolicies = { Query: { fields: { list: { keyArgs: ['index'] }, details: { keyArgs: ['id'] } } } };

const row = 'id title year rating likes isFavorite libraryId cover author { id name }';
const listQuery = gql(`query List($index: Int!) { list(index: $index) { total items { ${row} } } }`);
const detailsQuery = gql(`query Details($id: Int!) { details(id: $id) { ${row} summary } }`);
const likeMutation = gql(`mutation Like($id: Int!) { like(id: $id) { ${row} } }`);
const likesFragment = gql('fragment Likes on Book { likes }');
const nameFragment = gql('fragment Name on Author { name }');

export const shapeBook = (book) => ({
  ...book,
  __typename: 'Book',
  author: { ...book.author, __typename: 'Author' },
});

export function open({ server, screen, listCount, detailIds }) {
  async function answer({ operationName, variables, getContext }) {
    if (operationName === 'Details') return { data: { details: await server.details(variables.id) } };
    if (operationName === 'Like') return { data: { like: await getContext().send() } };
    return { data: { list: { ...(await server.list(variables.index)), __typename: 'Page' } } };
  }
  const client = new ApolloClient({
    cache: new InMemoryCache({ typePolicies }),
    link: new ApolloLink((operation) => from(answer(operation))),
    // Spares each query an emission for its loading state.
    defaultOptions: { watchQuery: { notifyOnNetworkStatusChange: false } },
  });

  function watch(query, variables, show) {
    const watched = client.watchQuery({ query, variables });
    watched.subscribe(({ data }) => show(data));
    return watched;
  }
  const lists = Array.from({ length: listCount }, (_, index) =>
    watch(listQuery, { index }, (data) => screen.showList(index, data?.list.items)),
  );
  for (const id of detailIds) watch(detailsQuery, { id }, (data) => screen.showDetails(id, data?.details));

  return {
    setLikes: (id, likes) =>
      void client.writeFragment({ id: `Book:${id}`, fragment: likesFragment, data: { likes } }),
    renameAuthor: (id, name) =>
      void client.writeFragment({ id: `Author:${id}`, fragment: nameFragment, data: { name } }),
    reloadList: (index) => lists[index].refetch(),
    likeOptimistically: (id, likes, send) =>
      client.mutate({
        mutation: likeMutation,
        variables: { id },
        context: { send },
        // A guess must have every field that the mutation selects.
        optimisticResponse: { like: { ...screen.details.get(id), likes } },
      }),
    close: () => client.stop(),
  };
}
