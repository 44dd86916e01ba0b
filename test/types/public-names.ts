/** What each entry exports. A name that leaves this list breaks someone's app. */
export const publicNames = {
  headwaters: {
    values: [
      'AsyncNotifier',
      'AsyncValue',
      'HeadwatersError',
      'Notifier',
      'PaginatedNotifier',
      'asyncProvider',
      'createContainer',
      'family',
      'group',
      'mutation',
      'notifierProvider',
      'paginatedProvider',
      'provider',
      'stateProvider',
      'streamProvider',
      'toObservable',
    ],
    types: [
      'AnyProvider',
      'AsyncOptions',
      'AsyncProvider',
      'Binding',
      'ByIdOptions',
      'Container',
      'ContainerOptions',
      'Family',
      'Group',
      'GroupBinding',
      'GroupListener',
      'GroupOptions',
      'GroupUpdate',
      'Id',
      'ListenOptions',
      'Listenable',
      'Mutation',
      'MutationState',
      'Observer',
      'ObserverEvent',
      'Optimistic',
      'Override',
      'Page',
      'Pages',
      'PaginatedOptions',
      'Provider',
      'ProviderOptions',
      'Recipe',
      'Ref',
      'Retry',
      'StateProvider',
      'Subscription',
      'Target',
      'Transaction',
      'UpdateSource',
      'WithNotifier',
    ],
  },
  'headwaters/react': {
    values: [
      'Consumer',
      'Pause',
      'ProviderScope',
      'useConsumerRef',
      'useContainer',
      'useListen',
      'useSuspenseWatch',
      'useWatch',
    ],
    types: ['ConsumerRef'],
  },
  'headwaters/persist': {
    values: ['dehydrate', 'hydrate', 'indexedDbStorage', 'persist', 'syncTabs'],
    types: ['KeyValueStorage'],
  },
  'headwaters/devtools': { values: ['mountInspector'], types: [] },
};

export type Entry = keyof typeof publicNames;

export const entries = Object.keys(publicNames) as Entry[];

export function namesOf(entry: Entry): string[] {
  return [...publicNames[entry].values, ...publicNames[entry].types].sort();
}
