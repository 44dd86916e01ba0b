import { StateNode, upstreamOf, type Node } from '../../graph/index.js';
import type { BindingSchema, GroupSchema } from '../../groups/extension/snapshots.js';
import { tableOf } from '../../groups/extension/store.js';

/** Whether the provider's value can change other than by what it watches. */
export function isChangeable(node: Node): boolean {
  return node.isAsync || node instanceof StateNode || !!node.notifier;
}

/** Those that it is bound to, or that it watches as `entity` and `all` do. */
function groupsOf({ definition }: Node): GroupSchema[] {
  const { bindings, blueprint } = definition;
  const named: unknown[] = [...bindings, ...(blueprint.options.dependencies ?? [])];
  return named.flatMap((each) => (each as Partial<BindingSchema>).groups ?? []);
}

/** Names all that a provider was built from, directly or not, and that can change by itself. */
export function sourcesOf(node: Node): string[] {
  const names = new Set<string>();
  for (const source of upstreamOf(node).slice(1)) {
    if (isChangeable(source)) names.add(`provider:${source.label}`);
    // The client may never open that provider, and then only its entities tell of a change.
    for (const each of groupsOf(source))
      for (const { group } of tableOf(source.scope, each).reachable) names.add(`group:${group.name}`);
  }
  return [...names];
}
