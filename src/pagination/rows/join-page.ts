// Adds a page to the rows of a grouped list.
import {
  RowPlaceholder,
  isHidden,
  subjectOf,
  type Collection,
  type End,
} from '../../groups/extension/lists.js';
import type { Key, Shape } from '../../groups/extension/records.js';
import type { RowFinder } from './row-finder.js';
import type { RowIdentity } from './row-identity.js';
import { countAtEnd, joinOutward, splitAtEnd } from './rows.js';
import type { WindowCounts } from './window-counts.js';

interface List {
  readonly list: Collection;
  readonly identity: RowIdentity;
  readonly finder: RowFinder;
  readonly counts: WindowCounts;
}

/** `page` is the shape of `sent`. Returns the rows that were new. */
export function joinPage(target: List, sent: readonly unknown[], page: Collection, end: End): Shape[] {
  const { list, identity, finder, counts } = target;
  const floatingCount = countAtEnd(list.items, end, (row) => counts.isFloating(row, end));
  const overlap = overlapOf(target, sent, end, floatingCount);
  const [from, to] = end === 'end' ? [overlap, sent.length] : [0, sent.length - overlap];

  const seen = new Set<unknown>();
  const added: [Key | undefined, Shape][] = [];
  /** The list's own rows that take their place in the page. */
  const claimed = new Set<Shape>();
  const rows: Shape[] = [];
  for (let index = from; index < to; index++) {
    const item = page.items[index];
    const entity = finder.entityThatIs(item);
    const key = entity ? undefined : identity.keyOf(sent[index]);
    const name = entity ?? key;
    if (name !== undefined && seen.has(name)) continue;
    seen.add(name);
    const twin = finder.twinOf(list, item, key);
    if (!twin) added.push([key, item]);
    else if (isClaimed(target, twin, end)) claimed.add(twin);
    else continue;
    rows.push(twin ?? item);
    counts.sent(twin ?? item, subjectOf(item));
  }

  const { items } = list;
  finder.edit(list, added, () => {
    if (end === 'end' && !floatingCount && !claimed.size) return list.append(rows);
    const { inner, outer } = splitAtEnd(items, end, floatingCount);
    const staying = (run: Shape[]): Shape[] => (claimed.size ? run.filter((row) => !claimed.has(row)) : run);
    list.items = joinOutward(end, staying(inner), rows, staying(outer));
  });
  return added.map(([, row]) => row);
}

/** Any page claims a row that was put at an end. An earlier page claims its repeats too, unless a pending run has moved them. */
function isClaimed({ list, counts }: List, twin: Shape, end: End): boolean {
  if (twin instanceof RowPlaceholder) return false;
  return counts.isFloating(twin, end) || (end === 'start' && !list.edits?.has(subjectOf(twin)!));
}

function overlapOf(
  { list, identity, finder }: List,
  sent: readonly unknown[],
  end: End,
  floatingCount: number,
): number {
  if (!identity.needsAligning(sent)) return 0;
  const { items } = list;
  const { outer } = splitAtEnd(items, end, Math.min(sent.length + floatingCount, items.length));
  const { inner } = splitAtEnd(outer, end, floatingCount);
  const near = inner.filter((row) => !isHidden(row)).map((row) => finder.valueOf(row));
  return end === 'end' ? identity.overlap(near, sent) : identity.overlap(sent, near);
}
