// Which container holds a provider's state, when children override providers.
import { Definition } from '../nodes/definition.js';
import { HeadwatersError } from '../errors.js';
import { quiet } from '../loading/future.js';
import type { Node } from '../nodes/node.js';
import { EVERY_MEMBER, type Replacement } from './provider-map.js';
import { isThenable } from '../data/plain-data.js';
import type { Scope } from '../nodes/scope.js';

export function overrideIn({ overrides }: Scope, { owner, key }: Definition): Replacement | undefined {
  return overrides.get(owner, key) ?? overrides.get(owner, EVERY_MEMBER);
}

/** Whether a container overrides a provider, family or group, or something that it needs. */
function affects(scope: Scope, subject: object, visited: Set<object>): boolean {
  if (visited.has(subject)) return false;
  visited.add(subject);
  if (subject instanceof Definition ? overrideIn(scope, subject) : scope.overrides.membersOf(subject)[0]) {
    return true;
  }
  const { needs } = subject as { needs?: Iterable<object> };
  // A family that has made no member yet may need anything, and a state of one's own is never wrong.
  return needs ? [...needs].some((need) => affects(scope, need, visited)) : typeof subject === 'function';
}

/** The nearest container with its own state of a provider or a group; by default the root. */
export function homeOf(scope: Scope, subject: object): Scope {
  while (scope.parent) {
    const hasState = subject instanceof Definition && scope.nodes.get(subject.owner, subject.key);
    if (hasState || (!scope.overrides.isEmpty && affects(scope, subject, new Set()))) break;
    scope = scope.parent;
  }
  return scope;
}

/** Throws if a node that `scope` shares was built from something that `scope` has its own state of. */
export function checkShared(scope: Scope, shared: Node): void {
  // Only overrides between the two containers can make a difference.
  while (scope !== shared.scope && scope.overrides.isEmpty) scope = scope.parent!;
  if (scope === shared.scope) return;
  const nodes = new Set([shared]);
  for (const node of nodes) {
    for (const { source } of node.dependencies.live) {
      if (homeOf(scope, source.definition) !== source.scope) {
        throw new HeadwatersError(
          'missing-dependency',
          `${node.label} watches ${source.label}, which differs in this child container. ` +
            `Add ${source.label} to the dependencies of ${node.label}.`,
        );
      }
      nodes.add(source);
    }
  }
}

/** Checks again when a load ends, because it may have watched more after an `await`. */
export function checkSharedLater<T>(scope: Scope, shared: Node, promise: T): T {
  if (shared.scope === scope || !isThenable(promise)) return promise;
  if (!scope.checkedPromises.has(promise)) {
    scope.checkedPromises.set(
      promise,
      quiet(Promise.resolve(promise).finally(() => checkShared(scope, shared))),
    );
  }
  return scope.checkedPromises.get(promise) as T;
}
