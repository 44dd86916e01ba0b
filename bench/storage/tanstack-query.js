// The IndexedDB persister that its guide gives: the dehydrated client as one value, with idb-keyval. That skips
// JSON, and `persistQueryClientSave` is called once where its subscription would call it for every cache event.
import { QueryClient } from '@tanstack/query-core';
import { persistQueryClientRestore, persistQueryClientSave } from '@tanstack/query-persist-client-core';
import { del, get, set } from 'idb-keyval';

const persister = {
  persistClient: (client) => set('client', client),
  restoreClient: () => get('client'),
  removeClient: () => del('client'),
};

export function open(load) {
  const queryClient = new QueryClient({ defaultOptions: { queries: { gcTime: Infinity } } });
  return {
    restored: persistQueryClientRestore({ queryClient, persister }),
    show(index) {
      const loaded = load(index);
      if (Array.isArray(loaded)) queryClient.setQueryData(['page', index], loaded);
      return queryClient.getQueryData(['page', index]);
    },
    change: (index, id, fields) =>
      queryClient.setQueryData(['page', index], (rows) =>
        rows.map((row) => (row.id === id ? { ...row, ...fields } : row)),
      ),
    save: () => persistQueryClientSave({ queryClient, persister }),
    stop() {},
  };
}
