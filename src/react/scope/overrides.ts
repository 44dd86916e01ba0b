// How the `overrides` of one render compare with those of another.
import {
  EVERY_MEMBER,
  Replacement,
  check,
  type Blueprint,
  type Override,
  type Scope,
} from '../../graph/index.js';
import { isAlike } from './alike.js';

export function replacementsOf(overrides: readonly Override[] = []): readonly Replacement[] {
  const isValid = Array.isArray(overrides) && overrides.every((each) => each instanceof Replacement);
  check(isValid, "A ProviderScope's overrides", 'an array of results of overrideWith… or isolate');
  return overrides as readonly Replacement[];
}

/** The override of a single provider has one blueprint, whoever asks. */
function blueprintOf(override: Replacement): Blueprint | undefined {
  return override.key === EVERY_MEMBER ? undefined : override.blueprintFor?.(undefined as never);
}

/** Whether the container overrides just these providers, families and groups. */
export function hasSameSubjects({ overrides }: Scope, next: readonly Replacement[]): boolean {
  const matched = new Set(next.map(({ owner, key }) => overrides.get(owner, key)));
  return !matched.has(undefined) && matched.size === overrides.values().length;
}

/** Whether two overrides of one subject are sure to give the same. */
export function isSameOverride(a: Replacement, b: Replacement): boolean {
  if (a.blueprintFor === b.blueprintFor) return true;
  const [left, right] = [blueprintOf(a), blueprintOf(b)];
  if (!left || !right) return false;
  if (left.fixed || right.fixed) return isAlike(left.fixed, right.fixed);
  return left.build === right.build && left.createNotifier === right.createNotifier;
}

/** Applies each changed `overrideWithValue`. An inline function is new at every render, so the first stays. */
export function updateOverrides(scope: Scope, overrides: readonly Replacement[]): void {
  // Of two overrides of one provider, the last wins.
  const latest = new Map(overrides.map((next) => [scope.overrides.get(next.owner, next.key)!, next]));
  scope.batch(() => {
    for (const [held, next] of latest) {
      if (!(blueprintOf(held)?.fixed ?? blueprintOf(next)?.fixed) || isSameOverride(held, next)) continue;
      scope.overrides.set(next.owner, next.key, next);
      for (const each of scope.subtree) {
        const node = each.nodes.get(next.owner, next.key);
        if (!node || node.blueprint !== blueprintOf(held)) continue;
        node.blueprint = each.blueprintFor(node.definition);
        node.expire();
      }
    }
  });
}
