// For those who know groups and ids only from a call, or from storage.
import type { Fields, Scope } from '../../graph/index.js';
import type { Id } from '../public-types.js';
import type { GroupSchema } from '../records/route.js';
import { Tables } from '../tables.js';
import { idIn } from '../writes/put.js';
import type { GroupDefinition } from './group.js';

/** Gives `undefined` for whatever is no entity of the group. */
export function idOf({ options: { id = 'id' } }: GroupSchema, value: unknown): Id | undefined {
  try {
    return idIn(value, {
      idOf: (fields: Fields) => (typeof id === 'string' ? fields[id] : id(fields)) as Id,
    });
  } catch {
    // The write itself will say what is wrong.
  }
}

/** Among the groups that a container has used. */
export function groupNamed({ lineage }: Scope, name: string): GroupDefinition | undefined {
  const groups = lineage.flatMap((scope) => [...scope.service(Tables).byGroup.keys()]);
  return groups.find((group) => group.name === name) as GroupDefinition | undefined;
}
