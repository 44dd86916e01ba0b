import type { ObserverEvent } from '../api/types.js';
import type { Node } from './node.js';
import type { Scope } from './scope.js';

type Unnamed<Event> = Event extends unknown ? Omit<Event, 'name'> : never;

export function isObserved({ observers, parent }: Scope): boolean {
  return observers.size > 0 || (!!parent && isObserved(parent));
}

/** Tells the observers of the node's container, and of its ancestors. */
export function notify(node: Node, event: Unnamed<ObserverEvent>): void {
  const { scope, label } = node;
  for (const { observers } of scope.lineage) {
    for (const observer of observers) scope.guard(() => observer({ ...event, name: label }, node));
  }
}
