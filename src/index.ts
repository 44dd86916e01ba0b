export {
  AsyncNotifier,
  AsyncValue,
  HeadwatersError,
  Notifier,
  activity,
  asyncProvider,
  createContainer,
  family,
  preload,
  provider,
  refetch,
  settled,
  stateProvider,
  streamProvider,
  toObservable,
} from './graph/index.js';
export type {
  AnyProvider,
  AsyncOptions,
  AsyncProvider,
  Binding,
  Container,
  ContainerOptions,
  FailureEvent,
  Family,
  ListenOptions,
  Listenable,
  Observer,
  ObserverEvent,
  Override,
  Provider,
  ProviderOptions,
  Recipe,
  Ref,
  Retry,
  StateProvider,
  Subscription,
  Target,
  WithNotifier,
} from './graph/index.js';
export { group, oneOf, syncState } from './groups/index.js';
export type {
  ByIdOptions,
  Group,
  GroupBinding,
  GroupListener,
  GroupOptions,
  GroupUpdate,
  Id,
  Optimistic,
  UpdateSource,
} from './groups/index.js';
export { mutation } from './mutations/index.js';
export type { Mutation, MutationState, Transaction } from './mutations/index.js';
export { notifierProvider } from './notifier-provider.js';
export { PaginatedNotifier, paginatedProvider } from './pagination/index.js';
export type { Page, Pages, PaginatedOptions } from './pagination/index.js';
