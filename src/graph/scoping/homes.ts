// Which container holds a provider's state, when children override providers.
import { isThenable, quiet } from '../data/promises.js';
import { HeadwatersError } from '../errors.js';
import { EVERY_MEMBER, type ProviderMap } from './provider-map.js';

/** A provider, a family or a group. Only a provider has an `owner` and a `key`. */
interface Subject {
  readonly owner?: object;
  readonly key?: string;
  /** What a child container must override to get its own state of it. */
  readonly needs?: Iterable<object> | undefined;
}

/** What scoping knows of a container. */
interface Home<H> {
  readonly parent?: H | undefined;
  readonly nodes: ProviderMap<unknown>;
  readonly overrides: ProviderMap<unknown>;
  /** The promises of shared providers, as this container hands them out. */
  readonly checkedPromises: WeakMap<object, unknown>;
}

/** What scoping knows of a node. */
interface Resident<H> {
  readonly label: string;
  readonly scope: H;
  readonly definition: Subject;
  readonly dependencies: { readonly live: readonly { readonly source: Resident<H> }[] };
}

export function overrideIn<O>(overrides: ProviderMap<O>, { owner, key }: Subject): O | undefined {
  return overrides.get(owner!, key!) ?? overrides.get(owner!, EVERY_MEMBER);
}

/** Whether the overrides cover a subject, or something that it needs. */
function affects(overrides: ProviderMap<unknown>, subject: Subject, visited: Set<object>): boolean {
  if (visited.has(subject)) return false;
  visited.add(subject);
  if (subject.owner ? overrideIn(overrides, subject) : overrides.membersOf(subject)[0]) return true;
  const { needs } = subject;
  // A family that has made no member yet may need anything, and a state of one's own is never wrong.
  return needs ? [...needs].some((need) => affects(overrides, need, visited)) : typeof subject === 'function';
}

/** The nearest container with its own state of a provider or a group; by default the root. */
export function homeOf<H extends Home<H>>(scope: H, subject: object & Subject): H {
  while (scope.parent) {
    const { nodes, overrides } = scope;
    const hasState = subject.owner && nodes.get(subject.owner, subject.key!);
    if (hasState || (!overrides.isEmpty && affects(overrides, subject, new Set()))) break;
    scope = scope.parent;
  }
  return scope;
}

/** Throws if a node that `scope` shares was built from something that `scope` has its own state of. */
export function checkShared<H extends Home<H>>(scope: H, shared: Resident<H>): void {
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
export function checkSharedLater<H extends Home<H>, T>(scope: H, shared: Resident<H>, promise: T): T {
  if (shared.scope === scope || !isThenable(promise)) return promise;
  if (!scope.checkedPromises.has(promise)) {
    scope.checkedPromises.set(
      promise,
      quiet(Promise.resolve(promise).finally(() => checkShared(scope, shared))),
    );
  }
  return scope.checkedPromises.get(promise) as T;
}
