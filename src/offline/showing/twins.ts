// When the answer to a creation is lost, a load may bring the new row under its real id before the outbox knows
// that the two are one. An edit of that row must not overtake the earlier edits of the temporary one.
import type { Fields } from '../../graph/index.js';
import { isTempId } from '../records/temp-ids.js';
import type { Preview } from './preview.js';

/** A wrong yes only makes a write wait. */
function mayBeSavedFrom(row: Fields, draft: Fields): boolean {
  const texts = Object.entries(draft).filter(([, value]) => typeof value === 'string' && !isTempId(value));
  return texts.length > 0 && texts.every(([name, text]) => row[name] === text);
}

/** The entities, as `group:id`, that these creations may have made into rows which `preview` changes. */
export function twinsOf(preview: Preview, creations: () => readonly Preview[]): string[] {
  const rows = [...preview.touched.values()].filter(({ id, before }) => before && !isTempId(id));
  if (!rows.length) return [];
  return creations().flatMap(({ touched }) =>
    [...touched]
      .filter(
        ([, { group, draft }]) =>
          draft && rows.some((row) => row.group === group && mayBeSavedFrom(row.before!, draft)),
      )
      .map(([name]) => name),
  );
}
