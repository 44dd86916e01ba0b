// Ways to look at a container that build, hold and change nothing.
import { Failure, isObject, type AsyncNode, type Node, type Scope } from '../../graph/index.js';
import type { Table } from '../../groups/extension/records.js';
import { Tables } from '../../groups/extension/store.js';
import { preview } from './text.js';

/** The container, the ancestors whose state it shares, and its descendants. Parents come first. */
export function scopesAround(scope: Scope): Scope[] {
  return [...scope.subtree, ...scope.lineage.slice(1)].reverse();
}

export function tablesIn({ services }: Scope): Table[] {
  return [...((services.get(Tables) as Tables | undefined)?.byGroup.values() ?? [])];
}

export function nameOf({ group, scope }: Table): string {
  return scope.parent ? `${group.name} (isolated)` : group.name;
}

export function statusOf(node: Node): string {
  if (!node.ref) return 'unbuilt';
  if (node.isAsync) {
    const state = (node as AsyncNode).state;
    return state.isRefreshing ? 'refreshing' : state.status;
  }
  // A mutation's node knows its latest run, and its state has a status of its own.
  if ('latest' in node && isObject(node.state)) return String(node.state.status);
  return node.state instanceof Failure ? 'error' : 'data';
}

/** A provider's value or error as text. */
export function valueOf(node: Node, length: number): string {
  if (!node.ref) return '';
  if (node.error !== undefined && statusOf(node) === 'error') return preview(node.error, length);
  if (!node.hasValue) return '';
  return preview(node.isAsync && isObject(node.state) ? node.state.value : node.state, length);
}
