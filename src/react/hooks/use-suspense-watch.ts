import {
  Selection,
  check,
  selectionOf,
  type AsyncNode,
  type AsyncProvider,
  type Node,
} from '../../graph/index.js';
import { Suspensions } from '../subscriptions/suspensions.js';
import { useRender } from './use-watch.js';

const PENDING: unique symbol = Symbol();

const readValue = (node: Node) => (): unknown => {
  check(node.isAsync, `${node.label}, given to useSuspenseWatch,`, 'an async provider (or use useWatch)');
  const { state, withheld } = node as AsyncNode;
  if (state.hasValue) return state.value;
  if (withheld?.lastValue !== undefined) return withheld.lastValue;
  if (state.status === 'error' && !state.isLoading) throw state.error;
  return PENDING;
};

/**
 * The provider's value. Suspends while there is none, and throws the load's error only if there is
 * none to show. The last value stays while the removal of its entity is only optimistic.
 */
export function useSuspenseWatch<T>(provider: AsyncProvider<T>): T {
  const render = useRender('useSuspenseWatch');
  const { scope, guard } = render.watcher;
  const { definition, lens } = selectionOf(provider);
  check(!lens, "useSuspenseWatch's argument", 'an async provider itself (give a selection to useWatch)');
  const value = render.watch(new Selection(definition, readValue), true);
  if (value !== PENDING) return value as T;
  throw guard.read(() => Suspensions.of(scope).wait(scope.resolve(definition) as AsyncNode));
}
