import type { AnyProvider, Family } from '../api/types.js';
import { copyArgument, createSpeller } from '../data/argument-keys.js';
import { Definition, Replacement } from '../nodes/definition.js';
import { check, checkFunction } from '../errors.js';
import { EVERY_MEMBER } from '../scoping/provider-map.js';
import type { Scope } from '../nodes/scope.js';

/** A provider that a family made. */
export type Member = Definition & { args: unknown[] };

/** A family whose members are told apart by `keyOf`. */
export function keyedFamily<Args extends unknown[], P>(
  create: (...args: Args) => P,
  name: string | undefined,
  keyOf: (args: Args) => string,
  fallbackLabel: string = 'provider',
): Family<Args, P> {
  checkFunction(create, "A family's first argument");

  function define(make: (...args: Args) => P, args: Args): Definition {
    const made = make(...args);
    check(made instanceof Definition, `What ${name ?? 'a family'} returns`, 'a provider');
    return made;
  }

  function member(...given: Args): P {
    const key = keyOf(given);
    const args = given.map(copyArgument) as Args;
    const made = define(create, args);
    // A copy, because `create` may return a provider that is also used by itself.
    const copy = new (made.constructor as typeof Definition)(made.blueprint, made.bindings) as Member;
    copy.owner = self;
    copy.key = key;
    copy.args = args;
    copy.name ??= name && `${name}(${key})`;
    copy.label = copy.name ?? `${fallbackLabel}(${key})`;
    self.needs ??= new Set();
    // A member stands for its family, which keeps no arguments. The bound is for providers made anew each time.
    for (const need of copy.needs)
      if (self.needs.size < 32) self.needs.add((need as Definition).owner ?? need);
    return copy as P;
  }

  const self = Object.assign(member, {
    familyName: name,
    /** What the members depend on, which only a member can tell. */
    needs: undefined as Set<object> | undefined,
    overrideWith(replace: (...args: Args) => P): Replacement {
      checkFunction(replace, "A family's override");
      return new Replacement(self, EVERY_MEMBER, (each) => {
        const { blueprint } = define(replace, (each as Member).args as Args);
        return { ...blueprint, options: { ...each.blueprint.options, ...blueprint.options } };
      });
    },
    invalidateIn(scope: Scope): void {
      scope.root.outdateSeeds?.(self);
      for (const { nodes } of scope.lineage) {
        for (const node of nodes.membersOf(self)) node.definition.invalidateIn(scope);
      }
    },
  });
  return self;
}

/** The one way to give any kind of provider arguments. Equal arguments mean the same state. */
export function family<Args extends unknown[], P extends AnyProvider>(
  create: (...args: Args) => P,
  options?: { name?: string },
): Family<Args, P> {
  return keyedFamily(create, options?.name, createSpeller());
}
