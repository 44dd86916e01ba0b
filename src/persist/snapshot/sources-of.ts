import { StateNode, type Node } from '../../graph/index.js';
import { GroupDefinition, tableOf } from '../../groups/index.js';

/** Whether the provider's value can change other than by what it watches. */
export function isChangeable(node: Node): boolean {
  return node.isAsync || node instanceof StateNode || !!node.notifier;
}

/** Names all that a provider was built from, directly or not, and that can change by itself. */
export function sourcesOf(node: Node): string[] {
  const reached = new Set([node]);
  for (const each of reached) for (const { source } of each.dependencies.live) reached.add(source);
  reached.delete(node);
  const names = new Set<string>();
  for (const source of reached) {
    if (isChangeable(source)) names.add(`provider:${source.label}`);
    // The client may never open that provider, and then only its entities tell of a change.
    for (const need of source.definition.needs) {
      if (!(need instanceof GroupDefinition)) continue;
      for (const { group } of tableOf(source.scope, need).reachable) names.add(`group:${group.name}`);
    }
  }
  return [...names];
}
