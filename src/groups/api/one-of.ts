import { check, isObject, type Fields } from '../../graph/index.js';
import type { Group, GroupBinding, MemberOf } from '../public-types.js';
import { Binder } from './binding.js';
import { GroupDefinition } from './group.js';

/**
 * Entities of several groups in one place. A field or a function gives each one's key in `groups`.
 * An object of any other kind stays plain data.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- groups are invariant, so `unknown` fits none
export function oneOf<G extends Record<string, Group<any>>>(
  groups: G,
  kind: (keyof MemberOf<G> & string) | ((entity: MemberOf<G>) => string | undefined),
): GroupBinding<MemberOf<G>> & Pick<Group<MemberOf<G>>, 'at' | 'orNull'> {
  const byKind = new Map(isObject(groups) && !Array.isArray(groups) ? Object.entries<unknown>(groups) : []);
  const members = [...new Set(byKind.values())];
  check(
    members.length && members.every((each) => each instanceof GroupDefinition),
    "oneOf's first argument",
    'an object with a group for each kind, as in { post: posts, ad: ads }',
  );
  check(
    typeof kind === 'string' || typeof kind === 'function',
    "oneOf's second argument",
    "a field's name or a function",
  );
  const groupOf = (value: Fields): GroupDefinition | undefined => {
    const key: unknown = typeof kind === 'string' ? value[kind] : kind(value as MemberOf<G>);
    return byKind.get(typeof key === 'number' ? String(key) : (key as string)) as GroupDefinition | undefined;
  };
  const binding = new Binder().with({
    group: { needs: members },
    groups: members as GroupDefinition[],
    groupOf,
  });
  return binding as unknown as Group<MemberOf<G>>;
}
