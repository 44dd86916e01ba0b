// A tab that lacks an entity would take the answer to an edit of it for a new one, and put it at the top of lists
// that it has been in all along. So a write keeps what its optimistic step changed the entity from.
import type { Fields, Scope } from '../../graph/index.js';
import type { WriteRecord } from '../records/format.js';
import { fits } from '../records/stored-error.js';
import { isTempId } from '../records/temp-ids.js';
import type { Preview } from './preview.js';

/** Call it as soon as the step has run. */
export function earlierFields(scope: Scope, { touched }: Preview): WriteRecord['earlier'] {
  const edited = [...touched].flatMap(([name, { group, id, before }]): [string, Fields][] => {
    const after = before && !isTempId(id) && group.get(scope, id);
    if (!after) return [];
    const changed = Object.keys({ ...before, ...after }).filter((field) => before[field] !== after[field]);
    const kept = changed.filter((field) => before[field] === undefined || fits(before[field]));
    return [[name, Object.fromEntries(kept.map((field) => [field, before[field]]))]];
  });
  return edited.length ? Object.fromEntries(edited) : undefined;
}
