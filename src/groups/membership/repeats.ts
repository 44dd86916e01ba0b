import { createRowSpeller } from '../denormalise/row-content.js';
import { isId, toKey } from '../records/ids.js';
import { Wrapper, type Collection, type Shape } from '../records/shape.js';
import { subjectOf } from '../records/walk.js';

/**
 * Drops the rows that a hook has added a second time, as one does that is told of a change which its
 * list has already. The one that is where it was in `earlier` stays, or else the first.
 */
export function dropRepeats(list: Collection, earlier: Collection | undefined): void {
  const { items } = list;
  if (new Set(items.map((item) => subjectOf(item))).size === items.length) return;
  const spell = createRowSpeller();
  const identify = (item: Shape): unknown => {
    const subject = subjectOf(item);
    if (!subject || !(item instanceof Wrapper)) return subject;
    return isId(item.template.id) ? toKey(item.template.id) : spell(item);
  };
  const keys = items.map(identify);
  const kept = new Set<number>();
  const placed = new Set<unknown>();
  let place = keys.length;
  // The server's own repeats stay: each row that was there claims one.
  for (const key of earlier?.items.map(identify).reverse() ?? []) {
    const found = place && key !== undefined ? keys.lastIndexOf(key, place - 1) : -1;
    if (found < 0) continue;
    kept.add((place = found));
    placed.add(key);
  }
  list.items = items.filter((_, index) => {
    const key = keys[index];
    return key === undefined || kept.has(index) || (!placed.has(key) && placed.add(key));
  });
}
