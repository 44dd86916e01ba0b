// The sub-folders, each of which imports only from those before it:
//   data         plain values: arguments, structural sharing
//   recipes      immer's recipes, for any kind of object
//   platform     timers, weak references, page events, HTTP errors, streams
//   api          the public types, and AsyncValue
//   scheduling   batches, and what is under way
//   lifetime     who uses a node, and how it ends
//   propagation  which nodes a change reaches, and when they rebuild
//   scoping      which container holds a provider's state
//   nodes        definitions, containers, nodes and refs
//   loading      async nodes: futures, retries, freshness, streams
//   providers    the functions that define providers
//   tools        what an app may import besides
export { AsyncValue } from './api/async-value.js';
export type { Binding, Bindings, Checked, Known } from './api/binding-types.js';
export type * from './api/types.js';
export { createSpeller, isPortable } from './data/argument-keys.js';
export { Opaque } from './data/opaque.js';
export { MAX_DEPTH, hasSameMembers, isObject, isPlainObject, type Fields } from './data/plain-data.js';
export { isThenable, quiet } from './data/promises.js';
export { Failure, HeadwatersError, check, checkFunction, isSameOutcome, unwrap } from './errors.js';
export type { Service } from './lifetime/teardown.js';
export { AsyncDefinition } from './loading/async-definition.js';
export { AsyncNode } from './loading/async-node.js';
export type { BuildRef } from './nodes/build-ref.js';
export { Definition, Replacement, type Blueprint } from './nodes/definition.js';
export type * from './nodes/extension.js';
export { Withheld } from './nodes/extension.js';
export { Node, upstreamOf } from './nodes/node.js';
export { Scope, createContainer } from './nodes/scope.js';
export { Selection, selectionOf } from './nodes/selection.js';
export type { Subscriber as Listening } from './nodes/subscriber.js';
export { BaseTarget, targetOf } from './nodes/target.js';
export { retryAfter, statusOf } from './platform/http-errors.js';
export { isPageHidden, listen } from './platform/page-events.js';
export { startTimer, startWeakTimer } from './platform/timers.js';
export { WeakList } from './platform/weak.js';
export { family, keyedFamily } from './providers/family.js';
export {
  AsyncNotifier,
  Notifier,
  asyncStateOf,
  buildNotifier,
  defineNotifier,
  nodeOf,
} from './providers/notifier.js';
export { asyncProvider, provider, stateProvider, streamProvider } from './providers/providers.js';
export { StateNode } from './providers/state-node.js';
export { checkCopyable, draftableCopy } from './recipes/instances.js';
export { applyRecipe, type Recipe } from './recipes/recipe.js';
export type { Queued, Scheduler } from './scheduling/scheduler.js';
export type { RunTask } from './scheduling/tasks.js';
export { checkShared, checkSharedLater, homeOf } from './scoping/homes.js';
export { EVERY_MEMBER } from './scoping/provider-map.js';
export { activity } from './tools/activity.js';
export { preload } from './tools/preload.js';
export { refetch } from './tools/refetch.js';
export { settled } from './tools/settled.js';
export { toObservable } from './tools/to-observable.js';
