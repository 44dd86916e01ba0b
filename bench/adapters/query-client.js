// The queries that TanStack Query and normy share. Data never goes stale, so no timers run, and observers
// are told of `data` alone, as a component that reads only that is. Observers are called directly, without
// the timeout by which the React adapter batches renders.
import { QueryClient, QueryObserver } from '@tanstack/query-core';

export function createClient({ structuralSharing }) {
  const queries = { staleTime: Infinity, gcTime: Infinity, notifyOnChangeProps: ['data'], structuralSharing };
  // A finished mutation is dropped at once, so that thousands of them do not slow the later ones.
  return new QueryClient({ defaultOptions: { queries, mutations: { gcTime: 0 } } });
}

export function observeQueries(client, { server, screen, listCount, detailIds }) {
  function observe(queryKey, queryFn, show) {
    const observer = new QueryObserver(client, { queryKey, queryFn });
    observer.subscribe(({ data }) => show(data));
    return observer;
  }

  const lists = Array.from({ length: listCount }, (_, index) =>
    observe(
      ['list', index],
      () => server.list(index),
      (page) => screen.showList(index, page?.items),
    ),
  );
  for (const id of detailIds) {
    observe(
      ['details', id],
      () => server.details(id),
      (book) => screen.showDetails(id, book),
    );
  }
  return { reloadList: (index) => lists[index].refetch(), close: () => client.clear() };
}
