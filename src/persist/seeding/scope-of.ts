import { Scope, check, type Container, type Node } from '../../graph/index.js';

export function scopeOf(container: Container): Scope {
  check(container instanceof Scope, 'The first argument', 'a container');
  container.checkOpen();
  return container;
}

/** The nodes that a container reads, its own and its ancestors'. */
export function nodesOf(scope: Scope): Node[] {
  return scope.lineage
    .flatMap(({ nodes }) => nodes.values())
    .filter((node) => scope.find(node.definition) === node);
}
