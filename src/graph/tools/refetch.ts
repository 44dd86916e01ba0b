import type { AnyGroup, AsyncProvider, Family, Target } from '../api/types.js';
import { check, checkFunction } from '../errors.js';
import { AsyncDefinition } from '../loading/async-definition.js';
import { AsyncNode } from '../loading/async-node.js';
import type { Invalidatable } from '../nodes/extension.js';
import type { Node } from '../nodes/node.js';
import type { Scope } from '../nodes/scope.js';
import { targetOf } from '../nodes/target.js';
import type { Member } from '../providers/family.js';
import { untilTasks } from './settled.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- these types are invariant, so `unknown` fits none */
type AnyAsyncProvider = AsyncProvider<any>;
type Fetching = AnyAsyncProvider | Family<any, AnyAsyncProvider> | AnyGroup;
/* eslint-enable @typescript-eslint/no-explicit-any */

const isAsync = (node: Node | undefined): node is AsyncNode => node instanceof AsyncNode;
const fetches = (node: Node): node is AsyncNode => isAsync(node) && node.fetches;
const isReloading = (node: AsyncNode): boolean => node.isUnderWay && node.loaded.isReloading;

/** The nodes of a container and of its descendants, and those of its ancestors that it shares. */
function everyNode(scope: Scope): Node[] {
  const inherited = scope.lineage.slice(1).flatMap(({ nodes }) => nodes.values());
  return [
    ...scope.subtree.flatMap(({ nodes }) => nodes.values()),
    ...inherited.filter((node) => scope.find(node.definition) === node),
  ];
}

/** A stream starts again only if it is named, by itself or by its family. */
function nodesOf(scope: Scope, what: Invalidatable): AsyncNode[] {
  if (what.outdateIn) return [...what.outdateIn(scope)].filter(fetches);
  if (what instanceof AsyncDefinition) scope.root.outdateSeeds?.(what.owner, what.key);
  else scope.root.outdateSeeds?.(what);
  const definitions =
    what instanceof AsyncDefinition
      ? [what]
      : scope.lineage.flatMap(({ nodes }) => nodes.membersOf(what)).map((node) => node.definition);
  return definitions.map((definition) => scope.find(definition)).filter(isAsync);
}

function isFetching(what: unknown): what is Invalidatable {
  const { invalidateIn, outdateIn } = Object(what) as Partial<Invalidatable>;
  return what instanceof AsyncDefinition || !!outdateIn || (typeof what === 'function' && !!invalidateIn);
}

async function untilLoaded(scope: Scope, nodes: readonly AsyncNode[]): Promise<void> {
  // By now the invalidations have been passed on, so several calls have made one load.
  await Promise.resolve();
  const listened = nodes.filter((node) => node.usage.mode === 'listened');
  scope.batch(() => listened.forEach((node) => node.update()));
  // One that has loaded starts again if it watches another that then brings news.
  for (let due = [...listened]; due.length; due = listened.filter(isReloading)) {
    await untilTasks(scope, () => {
      while (due.at(-1)?.isUnderWay === false) due.pop();
      return !due.length;
    });
  }
}

/**
 * Invalidates these, or else all that fetches. A group stands for the providers that show it, through
 * relations too. Resolves when the listened ones have loaded or failed; the rest load at their next use.
 */
export function refetch(target: Target, what?: Fetching | readonly Fetching[]): Promise<void>;
/** The same for the members of a family whose arguments match. */
export function refetch<Args extends unknown[]>(
  target: Target,
  family: Family<Args, AnyAsyncProvider>,
  matches: (...args: Args) => boolean,
): Promise<void>;
export function refetch(
  target: Target,
  what?: unknown,
  matches?: (...args: unknown[]) => boolean,
): Promise<void> {
  const { scope, canWrite } = targetOf(target);
  const subjects = what === undefined ? [] : [what].flat();
  check(subjects.every(isFetching), 'What is refetched', 'async providers, families of them or groups');
  if (matches !== undefined) {
    checkFunction(what, 'What is refetched by its arguments');
    checkFunction(matches, "refetch's third argument");
  }
  if (!canWrite) return Promise.resolve();

  if (what === undefined) scope.root.outdateSeeds?.();
  const found =
    what === undefined ? everyNode(scope).filter(fetches) : subjects.flatMap((each) => nodesOf(scope, each));
  const nodes = matches ? found.filter((node) => matches(...(node.definition as Member).args)) : found;
  scope.batch(() => nodes.forEach((node) => node.invalidate()));
  return untilLoaded(scope, nodes);
}
