import { check, type Definition, type Listenable } from '../../graph/index.js';
import type { Group, Id } from '../public-types.js';
import { GroupDefinition } from './group.js';
import { entityFamily } from './watchers.js';

const families = /* @__PURE__ */ new WeakMap<object, (id: Id) => Definition>();

/** `pending` while the entity shows a change that the server has not confirmed. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- groups are invariant, so `unknown` fits none
export function syncState(group: Group<any>, id: Id): Listenable<'confirmed' | 'pending'> {
  check(group instanceof GroupDefinition, "syncState's first argument", 'a group');
  const family =
    families.get(group) ??
    entityFamily(group, 'syncState', ({ overlay }) => (overlay?.isOpen ? 'pending' : 'confirmed'));
  families.set(group, family);
  return family(id) as never;
}
